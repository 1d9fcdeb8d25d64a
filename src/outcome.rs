//! What a run comes to.

use std::fmt;
use std::time::Duration;

use crate::{Engine, Error, Term};

/// One engine's run on one term. It has its counts however it ended.
#[derive(Clone)]
#[must_use]
pub struct Outcome(pub(crate) lazyrun_driver::outcome::Outcome);

impl Outcome {
    /// The engine that ran.
    pub fn engine(&self) -> Engine {
        Engine(self.0.row)
    }

    /// The term at which it stopped, or why there is none.
    pub fn result(&self) -> Result<Term, Error> {
        self.0.result.clone().map(Term).map_err(Error::of_stop)
    }

    /// Its β contractions; for a machine, the transitions that bind an argument.
    pub fn beta(&self) -> u64 {
        self.0.counts.beta
    }

    /// The built-in rules that it fired.
    pub fn delta(&self) -> u64 {
        self.0.counts.delta
    }

    /// All the rules that it fired, if it is a machine.
    pub fn transitions(&self) -> Option<u64> {
        self.0.counts.transitions
    }

    /// The time that it took.
    pub fn elapsed(&self) -> Duration {
        self.0.elapsed
    }

    /// After [`compare`](crate::compare), whether the result is convertible with the term. It is
    /// `None` otherwise, and where the budget cannot tell.
    pub fn agrees(&self) -> Option<bool> {
        self.0.agrees
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Outcome");
        fields.field("engine", &self.engine()).field("result", &self.result());
        fields.field("counts", &self.0.counts).finish_non_exhaustive()
    }
}
