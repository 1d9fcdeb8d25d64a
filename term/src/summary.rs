//! What each node caches about its whole subterm, so that traversals skip it in constant time.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::delta::Shape;
use crate::{Builtin, Const, Op, Term, View};

bitflags::bitflags! {
    /// What occurs somewhere in a term.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Traits: u16 {
        /// A redex, a run-time error, or a definition to unfold.
        const REDUCIBLE = 1;
        /// A definition that is not recursive.
        const ABBREVIATION = 1 << 1;
        /// A recursive definition.
        const RECURSION = 1 << 2;
        /// `fix`.
        const FIX = 1 << 3;
        /// A built-in operator or constant other than `fix`.
        const BUILTIN = 1 << 4;
        /// `μ`, a command or a co-term.
        const CONTROL = 1 << 5;
        /// A free variable.
        const FREE = 1 << 6;
        /// A variable known by its level.
        const LEVEL = 1 << 7;
        /// A gap of a Böhm tree.
        const GAP = 1 << 8;
        /// An [`Op::Notation`].
        const NOTATION = 1 << 9;
        /// A definition of either kind.
        const DEFINITION = Self::ABBREVIATION.bits() | Self::RECURSION.bits();
    }
}

/// α-equal terms have equal summaries.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Summary {
    pub(crate) size: u64,
    pub(crate) loose: u32,
    hash: u16,
    pub(crate) traits: Traits,
}

impl Summary {
    #[inline(always)]
    pub(crate) fn of(view: View<'_>) -> Self {
        let hash = FxBuildHasher;
        match view {
            View::Var(index) => {
                Self { loose: index.0 + 1, ..Self::leaf(index.0.into(), Traits::empty()) }
            }
            View::Free(name) => Self::leaf(hash.hash_one(name), Traits::FREE),
            View::Level(level) => Self::leaf(level.0.into(), Traits::LEVEL),
            View::Const(constant) => Self::leaf(hash.hash_one(constant), constant_traits(constant)),
            View::Def(definition) => {
                let is_recursive = definition.is_recursive();
                let kind = if is_recursive { Traits::RECURSION } else { Traits::ABBREVIATION };
                Self::leaf(hash.hash_one(definition), kind | Traits::REDUCIBLE)
            }
            View::Lam(_, body) => {
                let summary = Self::leaf(0x5bd1, Traits::empty()).over(body);
                Self { loose: summary.loose.saturating_sub(1), ..summary }
            }
            View::App(function, argument) => {
                Self::leaf(0x2545, reducible_if(is_value(function))).over(function).over(argument)
            }
            View::Op(op, parts) => {
                parts.iter().fold(Self::leaf(hash.hash_one(op), op_traits(op, parts)), Self::over)
            }
        }
    }

    #[inline(always)]
    fn leaf(seed: u64, traits: Traits) -> Self {
        Self { size: 1, loose: 0, hash: mix(seed), traits }
    }

    #[inline(always)]
    fn over(self, part: &Term) -> Self {
        let part = part.summary();
        Self {
            size: self.size.saturating_add(part.size),
            loose: self.loose.max(part.loose),
            hash: mix((part.size << 32) ^ (u64::from(self.hash) << 16) ^ u64::from(part.hash)),
            traits: self.traits | part.traits,
        }
    }
}

#[inline(always)]
fn mix(bits: u64) -> u16 {
    (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as u16
}

#[inline(always)]
fn is_value(term: &Term) -> bool {
    !matches!(Shape::of(term), Shape::Neutral)
}

#[inline(always)]
fn reducible_if(condition: bool) -> Traits {
    if condition { Traits::REDUCIBLE } else { Traits::empty() }
}

fn constant_traits(constant: &Const) -> Traits {
    match constant {
        Const::Int(_) | Const::Bool(_) | Const::Nil => Traits::BUILTIN,
        Const::Top => Traits::CONTROL,
        Const::Gap(_) => Traits::GAP,
    }
}

fn op_traits(op: Op, parts: &[Term]) -> Traits {
    match op {
        Op::Builtin(Builtin::Cons) => Traits::BUILTIN,
        Op::Builtin(builtin) => {
            let kind = if builtin == Builtin::Fix { Traits::FIX } else { Traits::BUILTIN };
            kind | reducible_if(parts[..builtin.tested()].iter().all(is_value))
        }
        Op::Control(_) => Traits::CONTROL | Traits::REDUCIBLE,
        Op::Notation(_) => Traits::NOTATION | Traits::REDUCIBLE,
    }
}
