//! Making room on the heap and the stack, and telling the collector its roots.

use lazyrun_term::Limit;

use super::Machine;
use crate::object::{Link, Ref};

/// Room for what is pushed between two checks, apart from a block's own arguments.
const SPARE_STACK: usize = 64;

impl Machine<'_> {
    /// Collects if the heap is full, so that a few small objects can be allocated. `values` are
    /// kept alive and up to date.
    #[inline(always)]
    pub(crate) fn make_room(&mut self, values: &mut [Ref]) -> Result<(), Limit> {
        if self.heap.remembered.is_full() {
            self.heap.remembered.make_room(self.budget)?;
        }
        if self.heap.is_full() { self.collect(values) } else { Ok(()) }
    }

    #[cold]
    fn collect(&mut self, values: &mut [Ref]) -> Result<(), Limit> {
        let mut others: Vec<_> =
            values.iter().chain([&self.current]).map(|value| value.0).collect();
        let height = self.settle_frames();
        let (settled, recent) = self.stack[..self.top].split_at_mut(height);
        let roots = &mut [settled, recent, &mut self.held[..], &mut others[..]];
        self.heap.collect(roots, &self.program, self.budget)?;
        for (value, moved) in values.iter_mut().chain([&mut self.current]).zip(others) {
            *value = Ref(moved);
        }
        self.watch.forget();
        Ok(())
    }

    /// Gives the height below which the stack has not changed since the last collection, and marks
    /// the frames above it for the next.
    fn settle_frames(&mut self) -> usize {
        let mut frame = self.frame;
        while frame > 0 && self.stack[frame - 1] & Link::SETTLED == 0 {
            self.stack[frame - 1] |= Link::SETTLED;
            frame = Link(self.stack[frame - 1]).below();
        }
        // The frame's own payload may have changed.
        frame.saturating_sub(3)
    }

    /// Makes room on the stack, and for the thunks that are updated from it. The inner loop sets
    /// the stack's limit to zero when it needs the latter.
    #[cold]
    pub(super) fn grow_stack(&mut self) -> Result<(), Limit> {
        self.heap.remembered.make_room(self.budget)?;
        let spare = self.program.pushes + SPARE_STACK;
        if self.top + 2 * spare >= Link::MAX_STACK {
            return Err(Limit::Memory);
        }
        self.stack.ensure(self.top + 2 * spare, self.budget)?;
        self.stack_limit = self.stack.len().min(Link::MAX_STACK) - spare;
        Ok(())
    }
}
