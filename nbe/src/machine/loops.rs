//! Seeing that an evaluation never ends, at no cost to the inner loop.
//!
//! Now and then the machine is granted one block at a time, and its state at each call is compared
//! with that at the first. If the same function meets the same arguments over the same pending
//! thunk, the term has come back by head reduction, and so has no head normal form.

use lazyrun_term::Divergence;

use super::Machine;
use crate::code::{ARITY, Entry, SIZE};
use crate::object::{Frame, Link, RAW, Ref, header};

/// The steps before the first look. Later gaps are as long as the run so far, up to the longest.
const FIRST_GAP: u64 = 100;
const LONGEST_GAP: u64 = 1 << 22;
/// The blocks watched in one look, which bounds the length of the loops that are seen.
const SHORTEST_LOOK: u64 = 24;
const LONGEST_LOOK: u64 = 1024;
/// Objects are described by their contents up to this depth and length, and then by address.
const DEPTH: u32 = 6;
const LENGTH: usize = 256;

pub(super) struct Watch {
    /// The step at which the next look starts.
    next_look: u64,
    /// The blocks left in this look.
    blocks_left: u64,
    /// The first state of this look; empty if it has none, or its addresses are out of date.
    first: Vec<u32>,
    latest: Vec<u32>,
}

impl Watch {
    pub(super) fn new() -> Self {
        Self {
            next_look: FIRST_GAP,
            blocks_left: SHORTEST_LOOK,
            first: Vec::new(),
            latest: Vec::new(),
        }
    }

    /// To be called when objects move, and when another evaluation starts.
    #[inline(always)]
    pub(super) fn forget(&mut self) {
        self.first.clear();
    }
}

impl Machine<'_> {
    /// Looks at the state if it is time to, and gives the steps that may now pass unwatched.
    pub(super) fn look_for_loop(&mut self) -> Result<u64, Divergence> {
        let steps = self.steps();
        if steps < self.watch.next_look {
            return Ok(self.watch.next_look - steps);
        }
        let header = self.heap.header(self.current);
        let is_call =
            self.program.entry(header) == Entry::Function && self.program.word(header, ARITY) > 0;
        let outline = [header, self.top as u32, self.frame as u32, self.visit.count as u32];
        // The first state may lie before the loop starts, so a later one takes over now and then.
        if self.watch.blocks_left.is_power_of_two() && self.watch.blocks_left >= SHORTEST_LOOK / 2 {
            self.watch.forget();
        }
        if is_call && (self.watch.first.is_empty() || self.watch.first.starts_with(&outline)) {
            let mut state = std::mem::take(&mut self.watch.latest);
            state.clear();
            state.extend(outline);
            if self.describe_state(&mut state) {
                if state == self.watch.first {
                    return Err(Divergence::Cycle);
                }
                if self.watch.first.is_empty() {
                    std::mem::swap(&mut state, &mut self.watch.first);
                }
            }
            self.watch.latest = state;
        }
        self.watch.blocks_left -= 1;
        if self.watch.blocks_left == 0 {
            self.watch.next_look = steps + steps.min(LONGEST_GAP);
            self.watch.blocks_left = (steps / 64).clamp(SHORTEST_LOOK, LONGEST_LOOK);
            self.watch.forget();
        }
        Ok(0)
    }

    /// Looks for a loop soon, because a new question is being asked.
    pub(crate) fn watch_afresh(&mut self) {
        self.watch.next_look = self.steps() + FIRST_GAP;
        self.watch.blocks_left = 2 * SHORTEST_LOOK;
    }

    /// Describes the current object and the stack, down to the first thunk that waits for them.
    /// Gives `false` if that is too far.
    fn describe_state(&self, state: &mut Vec<u32>) -> bool {
        self.describe(self.current.0, DEPTH, state);
        let mut frame = self.frame;
        for height in (1..=self.top).rev().take(LENGTH) {
            let word = self.stack[height - 1];
            if height == frame {
                let below = self.stack[height - 2];
                if Link(word).is_update() || Frame::from_word(below).is_last() {
                    state.push(below);
                    return true;
                }
                frame = Link(word).below();
            }
            self.describe(word, DEPTH, state);
        }
        false
    }

    /// Equal descriptions stand for equal terms, as long as no object has moved in between.
    fn describe(&self, word: u32, depth: u32, state: &mut Vec<u32>) {
        if word >= RAW {
            return state.push(word);
        }
        let object = self.heap.follow(Ref(word));
        let header = self.heap.header(object);
        let has_identity = (header::BLACK_HOLE..=header::INERT).contains(&header);
        if header == header::INT {
            state.extend([0, header, self.heap.field(object, 0), self.heap.field(object, 1)]);
        } else if has_identity || depth == 0 || state.len() > LENGTH || self.heap.is_static(object)
        {
            state.extend([1, object.0]);
        } else {
            state.extend([0, header]);
            for position in 0..self.program.word(header, SIZE) as usize - 1 {
                self.describe(self.heap.field(object, position), depth - 1, state);
            }
        }
    }
}
