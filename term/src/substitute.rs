//! Substitution and shifting. A subterm that they cannot change is shared, not visited.

use rustc_hash::FxHashMap;

use crate::{Budget, Index, Level, Limit, Term, Traits, View};

impl Term {
    /// Replaces each loose variable. `replace` gets its index as seen from outside the term, and
    /// the number of binders above it, which its answer must take into account.
    #[inline]
    pub fn map_loose<E: From<Limit>>(
        &self,
        budget: &Budget,
        mut replace: impl FnMut(Index, u32) -> Result<Term, E>,
    ) -> Result<Term, E> {
        self.rewrite(
            budget,
            #[inline(always)]
            |term, depth| match term.view() {
                _ if term.loose() <= depth => Ok(Some(term.clone())),
                View::Var(index) => replace(Index(index.0 - depth), depth).map(Some),
                _ => Ok(None),
            },
        )
    }

    /// The term as seen from under `by` more binders.
    #[inline]
    pub fn shift(&self, by: u32, budget: &Budget) -> Result<Term, Limit> {
        if by == 0 || self.loose() == 0 {
            return Ok(self.clone());
        }
        self.map_loose(budget, |index, depth| Ok(Term::var(Index(index.0 + depth + by))))
    }

    /// For the body `B` of `λx. B`, the contractum `B[x := argument]`.
    pub fn instantiate(&self, argument: &Term, budget: &Budget) -> Result<Term, Limit> {
        self.instantiate_all(&[argument], budget)
    }

    /// For the body `B` of `λx₁ … xₙ. B`, the term `B[x₁ := a₁, …, xₙ := aₙ]`.
    pub fn instantiate_all(&self, arguments: &[&Term], budget: &Budget) -> Result<Term, Limit> {
        let bound = arguments.len() as u32;
        let mut shifted = FxHashMap::<(Index, u32), Term>::default();
        self.map_loose(budget, |index, depth| {
            let Some(argument) = arguments.iter().rev().nth(index.0 as usize) else {
                return Ok(Term::var(Index(index.0 - bound + depth)));
            };
            if depth == 0 || argument.loose() == 0 || argument.parts().is_empty() {
                return argument.shift(depth, budget);
            }
            if let Some(copy) = shifted.get(&(index, depth)) {
                return Ok(copy.clone());
            }
            let copy = argument.shift(depth, budget)?;
            shifted.insert((index, depth), copy.clone());
            Ok(copy)
        })
    }

    /// Turns every level into the index it has when the term stands under `binders` binders.
    pub fn levels_to_indices(&self, binders: Level, budget: &Budget) -> Result<Term, Limit> {
        self.rewrite(budget, |term, depth| {
            Ok(match term.view() {
                _ if !term.traits().contains(Traits::LEVEL) => Some(term.clone()),
                View::Level(level) => Some(Term::var(level.index_at(Level(binders.0 + depth)))),
                _ => None,
            })
        })
    }
}
