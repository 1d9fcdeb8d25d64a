//! Finding the loose variables of a term, and making one of a level.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::{Budget, Index, Level, Limit, Term, Traits, View};

/// Visiting a subterm below this size again is cheaper than remembering it.
const WORTH_REMEMBERING: u64 = 32;

impl Term {
    /// Visits each loose variable at least once, left to right, by its index outside the term.
    pub fn for_each_loose(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(Index),
    ) -> Result<(), Limit> {
        let mut pending: SmallVec<[_; 16]> = smallvec![(self, 0)];
        let mut seen = FxHashSet::default();
        while let Some((term, depth)) = pending.pop() {
            budget.tick()?;
            let may_recur = term.size() > WORTH_REMEMBERING && term.is_shared();
            match term.view() {
                _ if term.loose() <= depth => {}
                _ if may_recur && !seen.insert((term.address(), depth)) => {}
                View::Var(index) => visit(Index(index.0 - depth)),
                View::Lam(_, body) => pending.push((body, depth + 1)),
                _ => pending.extend(term.parts().iter().rev().map(|part| (part, depth))),
            }
        }
        Ok(())
    }

    /// Whether the loose variable `index` occurs.
    pub fn mentions(&self, index: Index, budget: &Budget) -> Result<bool, Limit> {
        let mut pending = vec![(self, index.0)];
        let mut seen = FxHashSet::default();
        while let Some((term, index)) = pending.pop() {
            budget.tick()?;
            if term.loose() == index + 1 {
                return Ok(true);
            }
            if term.loose() > index && (!term.is_shared() || seen.insert((term.address(), index))) {
                let inner = index + u32::from(matches!(term.view(), View::Lam(..)));
                pending.extend(term.parts().iter().map(|part| (part, inner)));
            }
        }
        Ok(false)
    }

    /// The body of an abstraction over `level`, for a term without loose indices.
    pub fn bind_level(&self, level: Level, budget: &Budget) -> Result<Term, Limit> {
        self.rewrite(budget, |term, depth| {
            Ok(match term.view() {
                _ if !term.traits().contains(Traits::LEVEL) => Some(term.clone()),
                View::Level(found) if found == level => Some(Term::var(Index(depth))),
                _ => None,
            })
        })
    }
}
