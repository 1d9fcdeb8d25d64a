//! Checking each engine's result against the query itself.
//!
//! Engines stop at different forms, so a result agrees when it is β-convertible with the query.

use std::iter;
use std::sync::OnceLock;

use lazyrun_nbe::{BohmCut, Nbe};
use lazyrun_term::{
    Budget, Const, Form, Gap, Interrupt, Limit, Limits, Run, Supports, Term, Traits, View,
};
use rayon::prelude::*;

use crate::Plan;
use crate::engines::Row;
use crate::outcome::{self, Outcome};

/// How deep the Böhm trees of terms without a normal form are compared.
const BOHM_DEPTH: u32 = 8;

/// Sets [`Outcome::agrees`] for every outcome that has a result.
pub fn check(query: &Term, outcomes: &mut [&mut Outcome], limits: Limits, interrupt: &Interrupt) {
    // A low step limit is meant for the engines, and no limit at all would never give up.
    let steps = limits.steps.map(|steps| steps.max(Plan::COMPARED.steps.unwrap_or(steps)));
    let limits = Limits { steps, time: limits.time.or(Plan::SINGLE.time), ..limits };
    let budget = outcome::start(limits, interrupt);

    let mut distinct: Vec<Term> = Vec::new();
    let judge = Judge { query, normal_form: OnceLock::new() };
    let positions: Vec<Option<usize>> = (outcomes.iter())
        .map(|outcome| {
            let result = outcome.result.as_ref().ok()?.to_term(&budget).ok()?;
            if outcome.row == Row::builtin("nbe") {
                judge.normal_form.get_or_init(|| Some(result.clone()));
            }
            Some(distinct.iter().position(|earlier| *earlier == result).unwrap_or_else(|| {
                distinct.push(result);
                distinct.len() - 1
            }))
        })
        .collect();
    let has_fix = query.reachable_traits(&budget).is_ok_and(|traits| traits.contains(Traits::FIX));
    let verdicts: Vec<_> = (distinct.par_iter().with_max_len(1))
        .map_with(budget, |budget, result| judge.verdict(result, budget))
        .collect();
    for (outcome, position) in iter::zip(outcomes, positions) {
        let verdict = position.and_then(|position| verdicts[position]);
        // Z, which stands in for `fix` there, is a fixed point only up to η.
        let takes_z = has_fix
            && outcome.row.engine.form() == Form::WeakNormal
            && !outcome.row.supports(Supports::BUILTINS);
        outcome.agrees = verdict.filter(|agrees| *agrees || !takes_z);
    }
}

struct Judge<'a> {
    query: &'a Term,
    normal_form: OnceLock<Option<Term>>,
}

impl Judge<'_> {
    fn verdict(&self, result: &Term, budget: &Budget) -> Option<bool> {
        if result.is_normal()
            && let Some(normal_form) = self.normal_form(budget)
        {
            return Some(result == normal_form);
        }
        outcome::admit(Row::builtin("nbe"), self.query, budget).ok()?;
        // Half of the time is kept for the Böhm trees, in case there is no normal form.
        let half = budget.part(budget.limits().steps, budget.time_left().map(|time| time / 2));
        let convertible = Nbe::DEFAULT.convertible(self.query, result, &mut Run::new(&half));
        convertible.ok().or_else(|| {
            let cut = BohmCut { depth: BOHM_DEPTH, paths: Vec::new() };
            let tree = |term| Nbe::DEFAULT.bohm(term, &cut, &mut Run::new(budget)).ok();
            same_trees(&tree(self.query)?, &tree(result)?, budget).ok()?
        })
    }

    fn normal_form(&self, budget: &Budget) -> Option<&Term> {
        let normalise = || {
            let outcome = Outcome::of(Row::builtin("nbe"), self.query, Run::new(budget));
            outcome.result.ok()?.to_term(budget).ok()
        };
        self.normal_form.get_or_init(normalise).as_ref()
    }
}

/// Whether two Böhm trees are equal; `None` if that depends on a branch that is unknown.
fn same_trees(left: &Term, right: &Term, budget: &Budget) -> Result<Option<bool>, Limit> {
    let is_unknown = |tree: &Term| matches!(tree.view(), View::Const(Const::Gap(Gap::Unknown)));
    let mut verdict = Some(true);
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        budget.tick()?;
        let has_gaps = (left.traits() | right.traits()).contains(Traits::GAP);
        let same = match (left.view(), right.view()) {
            _ if is_unknown(left) || is_unknown(right) => {
                verdict = None;
                continue;
            }
            (View::Lam(..), View::Lam(..)) | (View::App(..), View::App(..)) if has_gaps => true,
            (View::Op(a, _), View::Op(b, _)) if has_gaps => a == b,
            _ if left == right => continue,
            _ => false,
        };
        if !same {
            return Ok(Some(false));
        }
        pending.extend(iter::zip(left.parts(), right.parts()));
    }
    Ok(verdict)
}

#[cfg(test)]
mod tests {
    use lazyrun_term::testing::term;

    use super::*;

    fn verdict(query: &str, result: &str) -> Option<bool> {
        let mut outcome =
            Outcome::of(Row::builtin("name"), &term("a"), Run::new(&Budget::unlimited()));
        outcome.result = Ok(term(result).into());
        check(&term(query), &mut [&mut outcome], Plan::COMPARED, &Interrupt::default());
        outcome.agrees
    }

    #[test]
    fn a_wrong_result_is_caught() {
        assert_eq!(verdict("(λx y. x) a b", "b"), Some(false));
        assert_eq!(verdict("(λx y. x) a b", "(λy. b) a"), Some(false));
        assert_eq!(verdict("(λx y. x) a b", "(λy. a) b"), Some(true));
    }

    #[test]
    fn terms_without_a_normal_form_are_compared_by_their_bohm_trees() {
        let endless = "(λx. f (x x)) (λx. f (x x))";
        assert_eq!(verdict(endless, &format!("f ({endless})")), Some(true));
        assert_eq!(verdict(endless, &format!("f (g ({endless}))")), Some(false));
    }

    #[test]
    fn a_branch_that_runs_out_of_budget_leaves_the_question_open() {
        let growing = "(λx. x x x) (λx. x x x)";
        assert_eq!(verdict(&format!("f ({growing})"), &format!("f ({growing} a)")), None);
    }
}
