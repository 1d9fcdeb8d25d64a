//! Seeing that an evaluation never ends.
//!
//! Contracting a redex starts the evaluation of its contractum, which depends on nothing but the
//! redex and the mode. If the same redex comes up in the same mode before that evaluation is over,
//! it always will. At the same depth the whole term has come back; deeper, the redex needs its own
//! result.
//!
//! The first few redexes are all remembered. After them only one is, for a while that grows with
//! the run, as in Brent's cycle detection. What is remembered after a subterm's evaluation depends
//! on nothing but the length of that evaluation, so it may as well take place on another thread.

use std::hash::BuildHasher;

use lazyrun_term::{Divergence, Term};
use rustc_hash::FxBuildHasher;

use super::scheme::Mode;

/// How many redexes are all remembered.
const EARLY: u64 = 32;

struct Sighting {
    fingerprint: u64,
    mode: Mode,
    redex: [Term; 2],
    depth: usize,
}

pub(super) struct LoopWatch {
    /// Redexes whose evaluation is not over, outermost first.
    open: Vec<Sighting>,
    /// The redexes seen so far.
    clock: u64,
    forget_at: u64,
}

impl Default for LoopWatch {
    fn default() -> Self {
        Self { open: Vec::new(), clock: 0, forget_at: EARLY }
    }
}

impl LoopWatch {
    pub(super) fn clock(&self) -> u64 {
        self.clock
    }

    /// Notes that every evaluation deeper than `depth` is over.
    #[inline(always)]
    pub(super) fn close_below(&mut self, depth: usize) {
        while self.open.pop_if(|sighting| sighting.depth > depth).is_some() {}
    }

    /// Sees the next redex, given as any two terms that determine it.
    #[inline]
    pub(super) fn see(
        &mut self,
        mode: Mode,
        redex: [&Term; 2],
        depth: usize,
    ) -> Result<(), Divergence> {
        let fingerprint = FxBuildHasher.hash_one((redex[0], redex[1]));
        for earlier in &self.open {
            if earlier.fingerprint == fingerprint
                && earlier.mode == mode
                && earlier.redex.each_ref() == redex
            {
                let is_cycle = earlier.depth == depth;
                return Err(if is_cycle { Divergence::Cycle } else { Divergence::SelfDependence });
            }
        }
        self.advance(1);
        if self.clock <= EARLY || self.open.is_empty() {
            self.open.push(Sighting { fingerprint, mode, redex: redex.map(Term::clone), depth });
        }
        Ok(())
    }

    /// Lets so many redexes pass.
    #[inline(always)]
    pub(super) fn advance(&mut self, redexes: u64) {
        self.clock += redexes;
        if self.clock > self.forget_at {
            // Four times for each doubling: a short loop is seen at most a quarter of the run late.
            let last = self.clock - 1;
            self.forget_at = (last + 1).next_multiple_of(1 << (last.ilog2() - 2));
            self.open.clear();
        }
    }
}
