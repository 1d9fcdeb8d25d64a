//! Fresh variables for the cells of a heap that is watched: `x`, `x1`, `x2`.

use lazyrun_term::{Budget, Limit, Name, Term, Traits, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Location;

#[derive(Clone, Default)]
pub(crate) struct Names {
    names: FxHashMap<Location, Name>,
    oldest_first: Vec<Location>,
    taken: FxHashSet<Name>,
    /// For each hint, the number to try next.
    next: FxHashMap<Name, u64>,
}

impl Names {
    /// Names that differ from the free variables and the definitions that `query` can reach.
    pub(crate) fn apart_from(query: &Term, budget: &Budget) -> Result<Self, Limit> {
        let definitions = query.definitions(budget)?;
        let mut taken: FxHashSet<_> = definitions.iter().map(|found| found.name()).collect();
        for term in definitions.iter().map(|found| found.body(budget)).chain([Ok(query)]) {
            for subterm in term?.subterms_with(Traits::FREE) {
                budget.tick()?;
                if let View::Free(name) = subterm.view() {
                    taken.insert(name);
                }
            }
        }
        Ok(Self { taken, ..Self::default() })
    }

    pub(crate) fn of(&self, location: Location) -> Option<Name> {
        self.names.get(&location).copied()
    }

    pub(crate) fn newest_first(&self) -> impl Iterator<Item = (Name, Location)> {
        self.oldest_first.iter().rev().map(|location| (self.names[location], *location))
    }

    pub(super) fn assign(&mut self, location: Location, hint: Name) {
        let joint =
            if hint.as_str().ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
        let next = self.next.entry(hint).or_default();
        let name = loop {
            let name = if *next == 0 { hint } else { Name::new(&format!("{hint}{joint}{next}")) };
            *next += 1;
            if self.taken.insert(name) {
                break name;
            }
        };
        self.names.insert(location, name);
        self.oldest_first.push(location);
    }

    pub(super) fn retain(&mut self, is_alive: impl Fn(Location) -> bool) {
        self.names.retain(|location, _| is_alive(*location));
        self.oldest_first.retain(|location| is_alive(*location));
    }
}
