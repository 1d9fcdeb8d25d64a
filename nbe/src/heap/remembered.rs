//! The old thunks that have been updated since the last collection, and so may point to young
//! objects.

use lazyrun_term::{Budget, Limit};

use super::Area;

/// So many more thunks can be recorded once the list is full.
const SPARE_SLOTS: usize = 8;

/// A list that the inner loop can add to without calling out.
#[derive(Default)]
pub(crate) struct Remembered {
    pub(crate) slots: Area,
    pub(crate) next: usize,
    pub(crate) limit: usize,
}

impl Remembered {
    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.next >= self.limit
    }

    /// Records `thunk`. The list must not have been full at the last check.
    #[inline(always)]
    pub(crate) fn push(&mut self, thunk: u32) {
        self.slots[self.next] = thunk;
        self.next += 1;
    }

    pub(crate) fn make_room(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.slots.ensure(self.next + 8 * SPARE_SLOTS, budget)?;
        self.limit = self.slots.len() - SPARE_SLOTS;
        Ok(())
    }

    /// Empties the list, and gives what it held.
    pub(super) fn drain(&mut self) -> &[u32] {
        &self.slots[..std::mem::take(&mut self.next)]
    }
}
