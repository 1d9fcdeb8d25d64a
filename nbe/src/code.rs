//! The compiled program: blocks of instructions, and the static objects that they name.
//!
//! A block starts `[entry, object size, arity, β steps, number]`. Its entry copies the fields of
//! the closure and then the arguments into registers; its instructions allocate closures, push
//! arguments and frames, and enter the head. An operand is a register or, if negative, a constant.

use std::ops::Range;
use std::sync::LazyLock;

use lazyrun_term::{Integer, Name, Term};

use crate::object::{Frame, MAX_ARITY, header};

/// Where a block keeps the size of its objects, header included.
pub(crate) const SIZE: usize = 1;
/// Where a block keeps its number of parameters, and a selector its built-in.
pub(crate) const ARITY: usize = 2;
/// Where a block keeps the β steps that running it stands for.
pub(crate) const COST: usize = 3;
/// Where a block keeps its index in [`Program::blocks`].
pub(crate) const NUMBER: usize = 4;
/// Where a block's instructions start, and a selector keeps the headers of its two branches.
pub(crate) const BODY: usize = 5;

/// Blocks start at multiples of this.
pub(crate) const ALIGNMENT: usize = 4;

/// What entering an object does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Entry {
    /// Takes its arguments and runs, or waits for more.
    Function,
    /// Pushes an update frame and runs.
    Thunk,
    /// Goes on to its first field.
    Indirection,
    /// Goes on to the function that it wraps, if there is an argument.
    Marked,
    /// Pushes the arguments it holds, if there is another.
    Partial,
    /// Collects any arguments.
    Neutral,
    /// Takes no arguments.
    Data,
    /// Unrolls one application of a literal.
    Iterate,
    /// Leaves the inner loop: a black hole, or unread input.
    Trap,
}

impl Entry {
    const ALL: [Self; 9] = {
        use Entry::*;
        [Function, Thunk, Indirection, Marked, Partial, Neutral, Data, Iterate, Trap]
    };
}

/// The instructions, each with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Op {
    /// `register, header, fields…`: allocates an object.
    Allocate,
    /// `register, offset`: the address of an object yet to be allocated, for cycles.
    Reserve,
    /// `register, frame, a, b`: `a + b` or its kin, at once if both are small integers already,
    /// else as a thunk.
    Compute,
    /// `register, parent, value`: extends a linked environment.
    Bind,
    /// `register, environment, depth`: reads a linked environment.
    Lookup,
    /// `frame, payload`: pushes a frame.
    Frame,
    /// `count, arguments…`: pushes arguments, the last one first.
    Push,
    /// `steps`: counts δ steps that were carried out by the compiler.
    Count,
    /// `count, arguments…, head`: pushes arguments and enters the head.
    Call,
}

#[cfg(native)]
impl Op {
    pub(crate) const ALL: [Self; 9] = {
        use Op::*;
        [Allocate, Reserve, Compute, Bind, Lookup, Frame, Push, Count, Call]
    };
}

/// What the collector and read-back need to know of a block.
#[derive(Default)]
pub(crate) struct BlockInfo {
    pub(crate) header: u32,
    /// Where the names of its parameters start in [`Program::names`].
    pub(crate) names: u32,
    /// Its part of [`Program::mentions`].
    pub(crate) mentions: Range<u32>,
}

/// Something that a block's code keeps alive.
#[derive(Clone, Copy)]
pub(crate) enum Mention {
    Header(u32),
    Static(u32),
}

/// A compiled query, with all the definitions that it uses.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<u32>,
    pub(crate) blocks: Vec<BlockInfo>,
    pub(crate) mentions: Vec<Mention>,
    pub(crate) names: Vec<Name>,
    /// The values of the operands -1, -2, …
    pub(crate) constants: Vec<u32>,
    /// The objects at the start of the heap, which never move.
    pub(crate) statics: Vec<u32>,
    /// What the static inert objects stand for.
    pub(crate) inert: Vec<Term>,
    /// What the static big integers stand for.
    pub(crate) bigs: Vec<Integer>,
    /// The static objects of the terms that were compiled.
    pub(crate) roots: Vec<u32>,
    /// The most registers that a block uses.
    pub(crate) registers: usize,
    /// The most words that a block allocates.
    pub(crate) allocation: usize,
    /// The most words of one object.
    pub(crate) largest_object: usize,
    /// The most words that a block pushes.
    pub(crate) pushes: usize,
    /// Whether its closures hold linked environments.
    pub(crate) is_linked: bool,
    /// Whether a value may be part of itself.
    pub(crate) has_cycles: bool,
}

impl Program {
    #[inline(always)]
    pub(crate) fn entry(&self, header: u32) -> Entry {
        Entry::ALL[self.code[header as usize] as usize]
    }

    /// The word at `offset` of the block that starts at `header`.
    #[inline(always)]
    pub(crate) fn word(&self, header: u32, offset: usize) -> u32 {
        self.code[header as usize + offset]
    }

    /// The names of a function's parameters, as a part of [`Program::names`].
    #[inline]
    pub(crate) fn parameters(&self, header: u32) -> Range<u32> {
        let first = self.blocks[self.word(header, NUMBER) as usize].names;
        first..first + self.word(header, ARITY)
    }
}

/// The code of the headers that every program has.
pub(crate) static PRELUDE: LazyLock<Vec<u32>> = LazyLock::new(|| {
    use header::*;
    let mut code = vec![0; END as usize];
    let mut define = |header: u32, entry: Entry, fields: u32, body: &[u32]| {
        let block = &mut code[header as usize..][..STRIDE as usize];
        block[..2].copy_from_slice(&[entry as u32, 1 + fields]);
        block[BODY..][..body.len()].copy_from_slice(body);
    };
    for (header, entry, fields) in [
        (INT, Entry::Data, 2),
        (BIG, Entry::Data, 1),
        (TRUE, Entry::Data, 1),
        (FALSE, Entry::Data, 1),
        (NIL, Entry::Data, 1),
        (BLACK_HOLE, Entry::Trap, 1),
        (INPUT, Entry::Trap, 1),
        (VARIABLE, Entry::Neutral, 1),
        (INERT, Entry::Neutral, 1),
        (INDIRECTION, Entry::Indirection, 1),
        (MARKED, Entry::Marked, 2),
        (NEUTRAL, Entry::Neutral, 3),
        (CONS, Entry::Data, 3),
        (STUCK, Entry::Neutral, 5),
        (LINK, Entry::Trap, 4),
        (ITERATE, Entry::Iterate, 3),
    ] {
        define(header, entry, fields, &[]);
    }
    define(APPLY, Entry::Thunk, 2, &[Op::Call as u32, 1, 1, 0]);
    for arguments in 1..MAX_ARITY {
        define(partial(arguments), Entry::Partial, 1 + arguments, &[]);
    }
    for frame in Frame::ALL {
        let body = [Op::Frame as u32, frame.word(), 1, Op::Call as u32, 0, 0];
        define(deferred(frame), Entry::Thunk, 2, &body);
    }
    code
});
