//! The projections out of `tp`. In a term, each but `tp` itself is a level.

use lazyrun_term::{Const, Level, Term, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Projection {
    /// The term `car(cdrⁿ(tp))`.
    Car(u32),
    /// The stuck co-term `cdrⁿ(tp)`.
    Cdr(u32),
}

impl Projection {
    pub(super) fn of(term: &Term) -> Option<Self> {
        match term.view() {
            View::Const(Const::Top) => Some(Self::Cdr(0)),
            View::Level(level) => Some(level.into()),
            _ => None,
        }
    }

    pub(super) fn to_term(self) -> Term {
        match self {
            Self::Cdr(0) => Term::constant(Const::Top),
            Self::Cdr(depth) => Term::level(Level(2 * depth - 1)),
            Self::Car(depth) => Term::level(Level(2 * depth)),
        }
    }

    /// The `n` of `cdrⁿ(tp)`.
    pub(super) fn as_stuck(self) -> Option<u32> {
        match self {
            Self::Car(_) => None,
            Self::Cdr(depth) => Some(depth),
        }
    }

    /// How often `tp` must be split for it to exist.
    pub(super) fn splits(self) -> u32 {
        match self {
            Self::Car(depth) => depth + 1,
            Self::Cdr(depth) => depth,
        }
    }
}

impl From<Level> for Projection {
    fn from(Level(level): Level) -> Self {
        if level.is_multiple_of(2) { Self::Car(level / 2) } else { Self::Cdr(level / 2 + 1) }
    }
}
