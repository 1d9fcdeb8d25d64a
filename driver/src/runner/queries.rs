//! Running and reporting queries, once or for each value of a sweep.

use std::io;

use lazyrun_frontend::{Diagnostics, Source, Statement, StatementKind};
use lazyrun_term::{Form, Limit, Stop, Term, View};

use super::{Context, Runner, heading};
use crate::compare::side_by_side;
use crate::outcome::Status;
use crate::plan::Showing;
use crate::query::{Finding, Query};
use crate::reading::Glossary;
use crate::record::{Entry, QueryRecord, SweepRecord};
use crate::sweep::Sweep;
use crate::{Exit, Plan};

/// A query's record, and what it means for the exit code.
type Answered = (QueryRecord, Exit, Diagnostics);

impl Runner<'_> {
    pub(super) fn query(
        &mut self,
        statement: &Statement,
        plan: &Plan,
        glossary: &Glossary<'_>,
        context: &mut Context,
    ) -> io::Result<Exit> {
        if let Some(objection) = plan.objection(self.request) {
            self.host.diagnose(&Diagnostics::error(&statement.place, objection));
            return Ok(Exit::Failed);
        }
        self.queries += 1;
        let drawn = self.draw_reductions(statement, plan)?;
        if let Some(exit) = drawn.filter(|_| self.only_draws()) {
            return Ok(exit);
        }
        self.tell(Entry::Begin(&heading(statement)))?;
        let Some((record, exit, error)) = self.answer(statement, plan, glossary, context)? else {
            return Ok(Exit::Success);
        };
        self.tell(Entry::Query(&record))?;
        self.host.echo(&error);
        Ok(exit.max(drawn.unwrap_or_default()))
    }

    /// Runs each query of a script for each value. Its checks are about one value, and are left.
    pub(super) fn sweep(
        &mut self,
        sweep: &Sweep,
        source: &Source,
        context: &mut Context,
    ) -> io::Result<Exit> {
        let (before, mut scripts) = (context.clone(), Vec::new());
        for value in sweep.values.clone() {
            let mut options = self.request.reading.clone();
            options.overrides.push((sweep.name, value));
            *context = before.clone();
            match self.read(source, &options, context) {
                Ok(script) => scripts.push((value, script)),
                Err(exit) => return Ok(exit),
            }
        }
        let Some((_, first)) = scripts.first() else { return Ok(Exit::Success) };
        self.host.diagnose(&first.notes);
        let glossary = Glossary::default();
        let mut exit = Exit::Success;
        for (position, statement) in first.statements.iter().enumerate() {
            context.obey(statement);
            if !matches!(statement.kind, StatementKind::Query { .. }) {
                continue;
            }
            let plan =
                Plan { showing: Showing::Result, ..Plan::new(self.request, &context.choices) };
            self.tell(Entry::Begin(&heading(statement)))?;
            let (mut points, mut first_error) = (Vec::new(), None);
            for (value, script) in &scripts {
                let answered =
                    self.answer(&script.statements[position], &plan, &glossary, context)?;
                let Some((record, point_exit, error)) = answered else { break };
                points.push((*value, record));
                exit = exit.max(point_exit);
                first_error = first_error.or((!error.is_empty()).then_some(error));
            }
            self.tell(Entry::Sweep(&SweepRecord {
                heading: heading(statement),
                name: sweep.name,
                points,
            }))?;
            self.host.echo(&first_error.unwrap_or_default());
            if self.interrupt.is_raised() {
                return Ok(Exit::Interrupted);
            }
        }
        Ok(exit)
    }

    /// `None` if the run was cut short, by the user or because only its picture was wanted.
    fn answer(
        &mut self,
        statement: &Statement,
        plan: &Plan,
        glossary: &Glossary<'_>,
        context: &mut Context,
    ) -> io::Result<Option<Answered>> {
        let StatementKind::Query { term, at_type } = &statement.kind else { return Ok(None) };
        let mut query = Query::new(term, plan, self.request, self.interrupt);
        let rows = plan.engines.rows();
        let typing = query.find_types(at_type.as_ref());
        let findings = match &typing {
            Err(stop) => rows.iter().map(|row| Finding::refused(row, stop.clone())).collect(),
            Ok(()) if plan.showing == Showing::Trace || self.request.draws_states() => {
                self.watch(statement, &query)?
            }
            Ok(()) => side_by_side(rows, plan.limits, self.interrupt, |row, budget| {
                query.run(row, budget, None)
            }),
        };
        let interrupted = Some(&Stop::Limit(Limit::Interrupted));
        if findings.iter().any(|finding| finding.as_ref().stop() == interrupted) {
            return Ok(None);
        }
        let mut exit = Exit::Success;
        if let Some(result) = findings.iter().find_map(Finding::result) {
            exit = self.draw_result(statement, plan, result)?;
            context.last_result = Some(result.clone());
        }
        let record = query.record(heading(statement), findings, glossary);
        if self.interrupt.is_raised() {
            return Ok(None);
        }

        let error = |message| Diagnostics::error(&statement.place, message);
        let wrong: Vec<_> = record.runs.iter().filter(|run| run.agrees == Some(false)).collect();
        if !wrong.is_empty() {
            let names: Vec<_> = wrong.iter().map(|run| run.row.name).collect();
            let message =
                format!("the result of {} is not convertible with the query", names.join(", "));
            self.host
                .diagnose(&error(message).with_note("this is a bug in lazyrun: please report it"));
            exit = exit.max(Exit::Failed);
        }
        let failure = record.runs.first().filter(|_| !record.is_comparison || typing.is_err());
        let (status, error) = match failure.and_then(|run| Some((run.status(), run.message()?))) {
            Some((Status::Diverges, message)) => {
                (Status::Diverges, error(format!("diverges: {message}")))
            }
            Some((Status::Limit, message)) if unfolds_for_ever(term, plan) => {
                let note = "a recursive function has no normal form until it is given its arguments; \
                            --bohm 3 shows how one begins, and --engine name stops at its λ";
                (Status::Limit, error(message).with_note(note))
            }
            Some((status, message)) => (status, error(message)),
            None => (Status::Done, Diagnostics::default()),
        };
        Ok(Some((record, exit.max(status.exit()), error)))
    }
}

/// Whether a strong engine was asked for a recursive function by its bare name.
fn unfolds_for_ever(term: &Term, plan: &Plan) -> bool {
    matches!(term.view(), View::Def(definition) if definition.is_recursive())
        && plan.engines.rows().iter().all(|row| row.engine.form() == Form::Normal)
}
