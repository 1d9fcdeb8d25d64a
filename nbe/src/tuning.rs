//! The choices that change the runtime's speed, and nothing else.

use crate::Nbe;
use crate::compile::Closures;
use crate::heap::Nursery;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub(crate) nursery: Nursery,
    pub(crate) closures: Closures,
    /// The steps, for each word of code, that are interpreted before machine code is made.
    #[cfg_attr(not(native), expect(dead_code))]
    pub(crate) warm_up: u64,
}

impl Tuning {
    pub(crate) const DEFAULT: Self = Self {
        nursery: Nursery { first: 1 << 10, usual: 1 << 16, largest: 1 << 21 },
        closures: Closures::Flat,
        warm_up: 6,
    };
}

/// Tunings that take small tests down the paths of long runs.
#[doc(hidden)]
impl Nbe {
    /// It never makes machine code.
    pub const INTERPRETED: Self = Self(Tuning { warm_up: u64::MAX, ..Tuning::DEFAULT });

    /// It collects after almost every allocation.
    pub const TINY_HEAP: Self =
        Self(Tuning { nursery: Nursery { first: 4, usual: 4, largest: 4 }, ..Tuning::DEFAULT });

    /// A tiny heap, and machine code from the start where there can be any.
    pub const NATIVE: Self = Self(Tuning { warm_up: 0, ..Self::TINY_HEAP.0 });

    /// A tiny heap, and the linked environments that only huge terms get otherwise.
    pub const LINKED: Self = Self(Tuning { closures: Closures::Linked, ..Self::TINY_HEAP.0 });
}
