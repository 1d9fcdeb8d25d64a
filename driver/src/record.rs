//! What a script found, ready for any report: a format only lays these out.

use std::time::Duration;

use lazyrun_term::{Column, Counts, Derivation, Event, Limits, Name, Stop, Term, Text};

use crate::engines::Row;
use crate::outcome::{Status, explain};
use crate::settings::Notation;

/// What a report is told, in script order.
#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    /// The script of this name begins, and is one of several.
    Script(&'a str),
    /// Work on a query begins. Its steps and its record follow.
    Begin(&'a Heading),
    /// What is known of the query before it runs. Its record has this too.
    Preface(&'a Preface),
    /// A line of a trace.
    Step(&'a StepRecord<'a>),
    /// A query was answered.
    Query(&'a QueryRecord),
    /// A query was answered for each value of a name.
    Sweep(&'a SweepRecord),
    /// An assertion or a written reduction was checked.
    Check(&'a CheckRecord),
}

/// A statement.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    /// The name of its script.
    pub(crate) file: String,
    /// The line on which it starts.
    pub(crate) line: usize,
    /// Its text, on one line.
    pub(crate) text: String,
}

/// What is known of a query before any engine runs it.
#[derive(Default)]
pub(crate) struct Preface {
    /// Its principal type, if that was asked for.
    pub(crate) principal_type: Option<String>,
    /// The lines of each engine's compiled code, if that was asked for.
    pub(crate) code: Vec<(&'static Row, Vec<Text>)>,
}

/// A state in a trace.
pub(crate) struct StepRecord<'a> {
    /// The query.
    pub(crate) heading: &'a Heading,
    /// The engine.
    pub(crate) row: &'static Row,
    /// What led to the state; never [`Event::End`].
    pub(crate) event: Event,
    /// The steps so far.
    pub(crate) steps: u64,
    /// The state, in its paper's notation.
    pub(crate) columns: Vec<Column>,
    /// The term that it stands for, if that was asked for.
    pub(crate) decoded: Option<Text>,
}

/// A query, and what each engine made of it.
pub(crate) struct QueryRecord {
    /// The statement.
    pub(crate) heading: Heading,
    /// The term.
    pub(crate) term: Term,
    /// Its principal type, if that was asked for.
    pub(crate) principal_type: Option<String>,
    /// Whether the runs are a comparison. If not, there is one.
    pub(crate) is_comparison: bool,
    /// The runs, in the order asked for.
    pub(crate) runs: Vec<RunRecord>,
}

/// One engine's run.
pub(crate) struct RunRecord {
    /// The engine.
    pub(crate) row: &'static Row,
    /// Its steps.
    pub(crate) counts: Counts,
    /// Its time.
    pub(crate) elapsed: Duration,
    /// Its limits.
    pub(crate) limits: Limits,
    /// Its result, or why there is none.
    pub(crate) result: Result<Shown, Stop>,
    /// Whether the result is convertible with the query, if that was asked and could be told.
    pub(crate) agrees: Option<bool>,
    /// Its compiled code, if that was asked for.
    pub(crate) code: Vec<Text>,
    /// Its derivation, if that was asked for.
    pub(crate) derivation: Option<Derivation>,
}

impl RunRecord {
    /// How it ended.
    pub(crate) fn status(&self) -> Status {
        Status::of(self.result.as_ref().err())
    }

    /// Why it has no result.
    pub(crate) fn message(&self) -> Option<String> {
        let stop = self.result.as_ref().err()?;
        Some(explain(stop, Some(self.counts.steps()), self.limits))
    }
}

/// A result, written out.
#[derive(Clone, Debug)]
pub(crate) struct Shown {
    /// The result, which may be cut. Only a diagram has several lines.
    pub(crate) text: Text,
    /// The notation of `text`.
    pub(crate) notation: Notation,
    /// Its nodes as a tree.
    pub(crate) size: u64,
    /// What it encodes or equals.
    pub(crate) reading: Option<String>,
    /// A Böhm tree laid out as a tree, a line for each node.
    pub(crate) outline: Vec<Text>,
    /// The same for the equal results of one query, counted from 0.
    pub(crate) class: usize,
}

/// A query, for each value of a name.
pub(crate) struct SweepRecord {
    /// The statement.
    pub(crate) heading: Heading,
    /// The name.
    pub(crate) name: Name,
    /// Each value and the runs for it, which are of the same engines in the same order.
    pub(crate) points: Vec<(u64, QueryRecord)>,
}

/// An assertion or a written reduction.
pub(crate) struct CheckRecord {
    /// The statement.
    pub(crate) heading: Heading,
    /// Which of the two.
    pub(crate) kind: CheckKind,
    /// Whether it was decided.
    pub(crate) status: Status,
    /// Whether it holds, if it was.
    pub(crate) holds: Option<bool>,
    /// Why it fails or is undecided. It may have several lines.
    pub(crate) message: Option<String>,
}

/// The statements that hold or fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum CheckKind {
    /// `assert`
    Assert,
    /// An `eval` or `conf` block.
    Proof,
}
