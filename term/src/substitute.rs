//! Substitution and shifting. A subterm that they cannot change is shared, not visited.

use std::borrow::Borrow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::{Address, Budget, Index, Level, Limit, Term, Traits, View};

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
    #[inline]
    pub fn instantiate_all(
        &self,
        arguments: &[impl Borrow<Term>],
        budget: &Budget,
    ) -> Result<Term, Limit> {
        let argument =
            |index: Index| arguments.iter().rev().nth(index.0 as usize).map(Borrow::borrow);
        match self.view() {
            _ if self.loose() == 0 => return Ok(self.clone()),
            View::Var(index) if let Some(argument) = argument(index) => return Ok(argument.clone()),
            _ => {}
        }
        let bound = arguments.len() as u32;
        let mut shifted = FxHashMap::default();
        self.map_loose(
            budget,
            #[inline(always)]
            |index, depth| match argument(index) {
                None => Ok(Term::var(Index(index.0 - bound + depth))),
                Some(argument) if depth == 0 || argument.loose() == 0 => Ok(argument.clone()),
                Some(argument) => argument.shift_once(depth, &mut shifted, budget),
            },
        )
    }

    /// Shifts an argument, and shares the copy between its occurrences at one depth.
    #[inline(never)]
    fn shift_once(
        &self,
        by: u32,
        shifted: &mut FxHashMap<(Address, u32), Term>,
        budget: &Budget,
    ) -> Result<Term, Limit> {
        if let View::Var(index) = self.view() {
            return Ok(Term::var(Index(index.0 + by)));
        }
        match shifted.entry((self.address(), by)) {
            Entry::Occupied(copy) => Ok(copy.get().clone()),
            Entry::Vacant(entry) => Ok(entry.insert(self.shift(by, budget)?).clone()),
        }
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
