//! The one scheme that gives every strategy.
//!
//! For `M N`, evaluate `M` by *function*. If that gives `λx. B`, evaluate `N` by *argument*,
//! contract, and go on in the same mode. If not, evaluate the stuck function by *again* and `N` by
//! *stuck argument*. A part without a mode is left alone.

use lazyrun_term::{Builtin, Op, Region, Term};

/// A strategy, or a sub-strategy that one relies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub(super) enum Mode {
    Innermost,
    WeakRightmost,
    StrongRightmost,
    /// The weak half of Cockett's table 3.
    RightmostFunction,
    WeakByName,
    Normal,
    /// The weak half of Cockett's table 5.
    NormalFunction,
    Head,
    Name,
    Value,
    HeadSpine,
    HybridNormal,
    HybridApplicative,
}

/// The mode in which each part of a term is evaluated.
pub(super) struct Scheme {
    /// The body of an abstraction.
    pub(super) body: Option<Mode>,
    /// A function, and what a built-in tests.
    pub(super) function: Mode,
    pub(super) argument: Option<Mode>,
    pub(super) again: Option<Mode>,
    pub(super) stuck_argument: Option<Mode>,
    /// The fields of `Cons`.
    pub(super) fields: Option<Mode>,
    /// All parts of a stuck built-in.
    pub(super) stuck_parts: Option<Mode>,
    /// Evaluation leaves a term as it is if this region of it holds no redex.
    pub(super) region: Region,
}

#[rustfmt::skip]
static SCHEMES: [Scheme; 13] = {
    use Mode::{
        HeadSpine as HS, HybridApplicative as HA, HybridNormal as HN, Innermost as IN, Name as NA,
        Normal as NO, NormalFunction as NW, RightmostFunction as WS, StrongRightmost as SR,
        Value as VA, WeakByName as WN, WeakRightmost as WR, Head as HE,
    };
    use Region::{Everywhere, Head, OutsideValues, Weak, WeakAndFields, WeakHead};

    const fn row(body: Option<Mode>, function: Mode, rest: [Option<Mode>; 5], region: Region) -> Scheme {
        let [argument, again, stuck_argument, fields, stuck_parts] = rest;
        Scheme { body, function, argument, again, stuck_argument, fields, stuck_parts, region }
    }

    // In the order of `Mode`.
    //      body  function  argument  again     stuck arg fields    stuck parts
    [
        row(Some(IN), IN,  [Some(IN), None,     Some(IN), Some(IN), Some(IN)], Everywhere),
        row(None,     WR,  [Some(WR), None,     Some(WR), Some(WR), None    ], WeakAndFields),
        row(Some(SR), WS,  [Some(WS), None,     Some(SR), Some(SR), Some(SR)], Everywhere),
        row(None,     WS,  [Some(WS), None,     Some(SR), Some(WS), Some(SR)], OutsideValues),
        row(None,     WN,  [None,     None,     Some(WN), None,     None    ], Weak),
        row(Some(NO), NW,  [None,     None,     Some(NO), Some(NO), Some(NO)], Everywhere),
        row(None,     NW,  [None,     None,     Some(NO), None,     Some(NO)], OutsideValues),
        row(Some(HE), NA,  [None,     None,     None,     None,     None    ], Head),
        row(None,     NA,  [None,     None,     None,     None,     None    ], WeakHead),
        row(None,     VA,  [Some(VA), None,     Some(VA), Some(VA), None    ], WeakAndFields),
        row(Some(HS), HS,  [None,     None,     None,     None,     None    ], Head),
        row(Some(HN), HS,  [None,     Some(HN), Some(HN), Some(HN), Some(HN)], Everywhere),
        row(Some(HA), VA,  [Some(HA), Some(HA), Some(HA), Some(HA), Some(HA)], Everywhere),
    ]
};

/// The two rounds in which the parts of a built-in are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Round {
    /// The parts that its rule looks at.
    Tested,
    /// All parts, once it is known that no rule applies.
    Stuck,
}

impl Mode {
    #[inline(always)]
    pub(super) fn scheme(self) -> &'static Scheme {
        &SCHEMES[self as usize]
    }

    /// Whether this mode leaves `term` as it is.
    #[inline(always)]
    pub(super) fn leaves(self, term: &Term) -> bool {
        term.is_settled(self.scheme().region)
    }

    /// Whether this mode substitutes `argument` as it is.
    #[inline(always)]
    pub(super) fn binds(self, argument: &Term) -> bool {
        self.scheme().argument.is_none_or(|mode| mode.leaves(argument))
    }

    /// Whether an argument comes before its function, and a right operand before the left.
    #[inline(always)]
    pub(super) fn is_right_to_left(self) -> bool {
        self == Self::WeakRightmost
    }

    /// The position of the part of `builtin` whose turn it is in `round`, and its mode.
    pub(super) fn part(self, builtin: Builtin, round: Round, turn: u8) -> Option<(usize, Mode)> {
        let scheme = self.scheme();
        let (count, mode) = match round {
            Round::Tested => (builtin.tested(), scheme.function),
            Round::Stuck if builtin == Builtin::Cons => (2, scheme.fields?),
            Round::Stuck => (Op::from(builtin).arity(), scheme.stuck_parts?),
        };
        let from_right = count.checked_sub(usize::from(turn) + 1)?;
        Some((if self.is_right_to_left() { from_right } else { turn.into() }, mode))
    }
}
