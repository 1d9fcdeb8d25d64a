//! What the words of the heap and the stack mean.
//!
//! An object is a header and at least one field. The header is the offset of the code that runs
//! when the object is entered. A word with its top bit set is raw data; any other is an address.

use lazyrun_term::{BinaryOp, Builtin};

/// The bit that sets raw data apart from addresses.
pub(crate) const RAW: u32 = 1 << 31;
/// A field that holds nothing, such as the mark of a value that no traversal has met.
pub(crate) const BLANK: u32 = u32::MAX;
/// The most parameters of one block. Longer runs of abstractions are split.
pub(crate) const MAX_ARITY: u32 = 12;

/// The address of an object, in words. It is valid until the next collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Ref(pub(crate) u32);

/// The headers that every program has. Those of its own blocks follow them.
pub(crate) mod header {
    use super::{Frame, MAX_ARITY};

    /// The words of code that each of these headers takes.
    pub(crate) const STRIDE: u32 = 12;

    /// `[low, high]`: an integer of 64 bits.
    pub(crate) const INT: u32 = 0;
    /// `[index]`: a larger integer, kept beside the heap.
    pub(crate) const BIG: u32 = STRIDE;
    pub(crate) const TRUE: u32 = 2 * STRIDE;
    pub(crate) const FALSE: u32 = 3 * STRIDE;
    pub(crate) const NIL: u32 = 4 * STRIDE;
    /// A thunk under evaluation.
    pub(crate) const BLACK_HOLE: u32 = 5 * STRIDE;
    /// The part of a stream program's input that is still unread.
    pub(crate) const INPUT: u32 = 6 * STRIDE;
    /// `[number]`: the variable of an opened abstraction.
    pub(crate) const VARIABLE: u32 = 7 * STRIDE;
    /// `[index]`: a free variable or a gap.
    pub(crate) const INERT: u32 = 8 * STRIDE;
    /// `[target]`: an evaluated thunk. From here on, fields may hold addresses.
    pub(crate) const INDIRECTION: u32 = 9 * STRIDE;
    /// `[mark, function]`: a function that a traversal has met.
    pub(crate) const MARKED: u32 = 10 * STRIDE;
    /// `[mark, neutral, argument]`
    pub(crate) const NEUTRAL: u32 = 11 * STRIDE;
    /// `[mark, head, tail]`
    pub(crate) const CONS: u32 = 12 * STRIDE;
    /// `[mark, operator, part, part, part]`: a built-in stuck on a neutral value.
    pub(crate) const STUCK: u32 = 13 * STRIDE;
    /// `[value, parent, jump, depth]`: an entry of a linked environment.
    pub(crate) const LINK: u32 = 14 * STRIDE;
    /// `[count, f, x]`: the thunk of `f (f (… x))`.
    pub(crate) const ITERATE: u32 = 15 * STRIDE;
    /// `[function, argument]`: the thunk of an application.
    pub(crate) const APPLY: u32 = 16 * STRIDE;

    /// `[function, arguments…]`: a function with too few arguments, the last one first.
    pub(crate) const fn partial(arguments: u32) -> u32 {
        APPLY + arguments * STRIDE
    }

    /// `[term, payload]`: the thunk that evaluates a term under a frame.
    pub(crate) const fn deferred(frame: Frame) -> u32 {
        partial(MAX_ARITY) + frame.index() * STRIDE
    }

    /// The first header of a program's own.
    pub(crate) const END: u32 = partial(MAX_ARITY) + Frame::ALL.len() as u32 * STRIDE;
}

/// The words of a small integer.
#[inline(always)]
pub(crate) fn integer_object(value: i64) -> [u32; 3] {
    [header::INT, value as u32, (value >> 32) as u32]
}

/// The small integer that has these fields.
#[inline(always)]
pub(crate) fn integer_value(low: u32, high: u32) -> i64 {
    i64::from(high) << 32 | i64::from(low)
}

/// What a frame does with the value that is returned to it.
///
/// On the stack, which grows upwards, it is `[payload, kind, link]`; an update frame is just
/// `[thunk, link]`. The link says where the frame below ends, and whether this is an update frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// `□`: the end of an evaluation.
    Stop,
    /// The same, in reading back.
    Quote,
    /// `□ = payload`, in comparing.
    CompareLeft,
    /// `payload = □`, which ends an evaluation.
    CompareRight,
    /// `if □ …` or `case □ …`; the payload is the selector, which holds the branches.
    Select,
    /// `fix □`
    Fix,
    /// `□ + payload`
    Left(BinaryOp),
    /// `payload + □`
    Right(BinaryOp),
}

const OPERATORS: u32 = BinaryOp::ALL.len() as u32;

impl Frame {
    const PLAIN: [Self; 6] =
        [Self::Stop, Self::Quote, Self::CompareLeft, Self::CompareRight, Self::Select, Self::Fix];
    const FIRST_LEFT: u32 = Self::PLAIN.len() as u32;
    const FIRST_RIGHT: u32 = Self::FIRST_LEFT + OPERATORS;

    /// Every frame, in the order of their numbers.
    pub(crate) const ALL: [Self; (Self::FIRST_RIGHT + OPERATORS) as usize] = {
        let mut all = [Self::Stop; _];
        all.split_at_mut(Self::PLAIN.len()).0.copy_from_slice(&Self::PLAIN);
        let mut index = 0;
        while index < BinaryOp::ALL.len() {
            let (left, right) =
                (Self::Left(BinaryOp::ALL[index]), Self::Right(BinaryOp::ALL[index]));
            (all[left.index() as usize], all[right.index() as usize]) = (left, right);
            index += 1;
        }
        all
    };

    const fn index(self) -> u32 {
        match self {
            Self::Stop => 0,
            Self::Quote => 1,
            Self::CompareLeft => 2,
            Self::CompareRight => 3,
            Self::Select => 4,
            Self::Fix => 5,
            Self::Left(operator) => Self::FIRST_LEFT + operator as u32,
            Self::Right(operator) => Self::FIRST_RIGHT + operator as u32,
        }
    }

    pub(crate) const fn word(self) -> u32 {
        RAW | self.index()
    }

    #[inline(always)]
    pub(crate) fn from_word(word: u32) -> Self {
        Self::ALL[(word & !RAW) as usize]
    }

    /// Whether it belongs to whoever drives the machine, and so is the last of an evaluation.
    pub(crate) fn is_last(self) -> bool {
        self.index() < Self::Select.index()
    }
}

/// The last word of a frame.
#[derive(Clone, Copy)]
pub(crate) struct Link(pub(crate) u32);

impl Link {
    /// The most words that a stack can hold.
    pub(crate) const MAX_STACK: usize = 1 << 29;
    pub(crate) const UPDATE: u32 = RAW | 1 << 30;
    /// Set by a collection: while this frame stands, nothing below it is young.
    pub(crate) const SETTLED: u32 = 1 << 29;

    pub(crate) fn update(below: usize) -> Self {
        Self(Self::UPDATE | below as u32)
    }

    pub(crate) fn other(below: usize) -> Self {
        Self(RAW | below as u32)
    }

    pub(crate) fn is_update(self) -> bool {
        self.0 >= Self::UPDATE
    }

    /// Where the frame below ends.
    pub(crate) fn below(self) -> usize {
        self.0 as usize % Self::MAX_STACK
    }
}

const KEYWORDS: [Builtin; 4] = [Builtin::If, Builtin::Cons, Builtin::Case, Builtin::Fix];

/// A small number that stands for `builtin`.
pub(crate) const fn builtin_index(builtin: Builtin) -> u32 {
    match builtin {
        Builtin::Binary(operator) => operator as u32,
        Builtin::If => OPERATORS,
        Builtin::Cons => OPERATORS + 1,
        Builtin::Case => OPERATORS + 2,
        Builtin::Fix => OPERATORS + 3,
    }
}

/// The inverse of [`builtin_index`].
pub(crate) fn builtin_at(index: u32) -> Builtin {
    match index.checked_sub(OPERATORS) {
        Some(other) => KEYWORDS[other as usize],
        None => Builtin::Binary(BinaryOp::ALL[index as usize]),
    }
}
