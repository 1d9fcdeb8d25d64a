//! The lazy machine: it evaluates an object to weak head normal form, within the budget.
//!
//! Read-back, conversion, Böhm trees and streams drive it. Whatever they hold across an evaluation
//! goes on its stack or among its `held` values, where the collector finds it.

mod builtin;
mod fuel;
mod interpret;
mod linked;
mod loops;
#[cfg(native)]
mod native;
mod room;
mod suspend;
mod value;

use lazyrun_term::{Budget, Divergence, Limit, Stop, Term};

pub(crate) use value::{Value, parts_of};

use crate::code::Program;
use crate::compile::compile;
use crate::heap::{Area, Heap};
use crate::object::{BLANK, Frame, Link, Ref, header};
use crate::tuning::Tuning;
use loops::Watch;

/// Why the inner loop stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
enum Exit {
    /// The current object is the result.
    Value,
    /// The current value has met a built-in's frame, in a case that the loop does not handle.
    Builtin,
    /// The heap or the stack is full.
    Room,
    /// The current block costs more steps than were granted.
    Fuel,
    NotAFunction,
    /// The current object is a black hole, or unread input.
    Trap,
}

/// Why an evaluation hands control back.
pub(crate) enum Pause {
    /// It has ended.
    Value(Ref),
    /// It needs the input that is still unread.
    Input,
    /// It has been running for a while.
    Breath,
}

/// How far reading back or comparing has got. Machine code takes their commonest steps by itself.
#[derive(Default)]
pub(crate) struct Visit {
    /// The nodes written, or the classes made: the mark for the next value.
    pub(crate) count: usize,
    /// The count up to which machine code may go on. In reading back, `output` is that long.
    pub(crate) limit: usize,
    pub(crate) output: Area,
}

pub(crate) struct Machine<'b> {
    pub(crate) program: Program,
    pub(crate) heap: Heap,
    pub(crate) budget: &'b Budget,
    /// Values that are kept alive and up to date, at first the compiled terms.
    pub(crate) held: Vec<u32>,
    /// The steps at which evaluation stops.
    step_limit: u64,
    pub(crate) visit: Visit,
    stack: Area,
    top: usize,
    /// Where the topmost frame ends. What lies above it are arguments.
    frame: usize,
    stack_limit: usize,
    /// The constants, backwards, and then the registers.
    registers: Vec<u32>,
    current: Ref,
    /// The steps that have been granted, and how many of them are left.
    granted: i64,
    fuel: i64,
    delta: u64,
    watch: Watch,
    #[cfg(native)]
    native: Option<native::Native>,
    /// The work after which machine code is made, if it is still to be made.
    #[cfg(native)]
    warm_at: u64,
}

impl<'b> Machine<'b> {
    pub(crate) fn new(terms: &[&Term], tuning: Tuning, budget: &'b Budget) -> Result<Self, Stop> {
        let mut program = compile(terms, tuning.closures, budget)?;
        let heap = Heap::new(&mut program, tuning.nursery, budget)?;
        let mut registers: Vec<_> = program.constants.iter().rev().copied().collect();
        registers.resize(registers.len() + program.registers + 2, 0);
        let mut machine = Self {
            #[cfg(native)]
            warm_at: tuning.warm_up.saturating_mul(program.code.len() as u64),
            held: std::mem::take(&mut program.roots),
            program,
            heap,
            budget,
            step_limit: fuel::run_limit(budget),
            visit: Visit::default(),
            stack: Area::default(),
            top: 0,
            frame: 0,
            stack_limit: 0,
            registers,
            current: Ref(BLANK),
            granted: 0,
            fuel: 0,
            delta: 0,
            watch: Watch::new(),
            #[cfg(native)]
            native: None,
        };
        machine.grow_stack()?;
        #[cfg(native)]
        machine.translate_if_warm()?;
        Ok(machine)
    }

    /// The weak head normal form of `value`.
    pub(crate) fn force(&mut self, value: Ref) -> Result<Ref, Stop> {
        self.begin(value, &[])?;
        self.finish()
    }

    /// Evaluates the next part of a normal form. The machine may write it, and those after it, by
    /// itself; it gives the first that it leaves to the caller.
    #[inline(always)]
    pub(crate) fn next_to_quote(&mut self, value: Ref) -> Result<Ref, Stop> {
        self.begin_under(Frame::Quote, Ref(BLANK), value)?;
        self.finish()
    }

    /// Evaluates the next pair of a comparison. The machine may compare it, and those after it, by
    /// itself; it gives the first that it leaves to the caller.
    #[inline(always)]
    pub(crate) fn next_to_compare(&mut self, left: Ref, right: Ref) -> Result<[Ref; 2], Stop> {
        self.begin_under(Frame::CompareLeft, right, left)?;
        let right = self.finish()?;
        Ok([Ref(self.stack[self.top]), right])
    }

    #[inline(always)]
    fn begin_under(&mut self, frame: Frame, payload: Ref, value: Ref) -> Result<(), Limit> {
        if self.top > self.stack_limit {
            self.grow_stack()?;
        }
        let frame = [payload.0, frame.word(), Link::other(0).0];
        self.stack[self.top..][..3].copy_from_slice(&frame);
        self.top += 3;
        (self.frame, self.current) = (self.top, value);
        self.watch.forget();
        Ok(())
    }

    /// Starts to evaluate `function` on `arguments`.
    #[inline(always)]
    pub(crate) fn begin(&mut self, function: Ref, arguments: &[Ref]) -> Result<(), Limit> {
        self.begin_under(Frame::Stop, Ref(BLANK), function)?;
        for argument in arguments.iter().rev() {
            self.stack[self.top] = argument.0;
            self.top += 1;
        }
        Ok(())
    }

    /// Evaluates to the end.
    #[inline(always)]
    pub(crate) fn finish(&mut self) -> Result<Ref, Stop> {
        loop {
            if let Pause::Value(value) = self.resume()? {
                return Ok(value);
            }
        }
    }

    /// Evaluates until there is something to tell.
    #[inline(always)]
    pub(crate) fn resume(&mut self) -> Result<Pause, Stop> {
        loop {
            match self.run() {
                Exit::Value => {
                    (self.top, self.frame) = (self.top - 3, 0);
                    return Ok(Pause::Value(self.current));
                }
                exit => {
                    if let Some(pause) = self.handle(exit)? {
                        return Ok(pause);
                    }
                }
            }
        }
    }

    #[cfg(not(native))]
    #[inline(always)]
    fn run(&mut self) -> Exit {
        self.interpret()
    }

    #[inline(never)]
    fn handle(&mut self, exit: Exit) -> Result<Option<Pause>, Stop> {
        #[cfg(native)]
        self.translate_if_warm()?;
        match exit {
            Exit::Value => unreachable!("`resume` returns values itself"),
            Exit::Builtin => self.apply_builtin()?,
            Exit::Room => {
                self.grow_stack()?;
                self.make_room(&mut [])?;
                return Ok(Some(Pause::Breath));
            }
            Exit::Fuel => {
                self.refuel()?;
                return Ok(Some(Pause::Breath));
            }
            Exit::NotAFunction => return Err(self.not_a_function()),
            Exit::Trap if self.heap.header(self.current) == header::INPUT => {
                return Ok(Some(Pause::Input));
            }
            Exit::Trap => return Err(Divergence::SelfDependence.into()),
        }
        Ok(None)
    }

    /// Keeps a value, or raw data, on the stack between evaluations.
    #[inline(always)]
    pub(crate) fn push(&mut self, word: u32) -> Result<(), Limit> {
        if self.top > self.stack_limit {
            self.grow_stack()?;
        }
        self.stack[self.top] = word;
        self.top += 1;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<Ref> {
        self.top = self.top.checked_sub(1)?;
        Some(Ref(self.stack[self.top]))
    }

    /// The words on the stack.
    pub(crate) fn height(&self) -> usize {
        self.top
    }

    /// Pops a frame other than an update frame, and gives its kind and payload.
    #[inline(always)]
    fn pop_frame(&mut self) -> (Frame, Ref) {
        self.top -= 3;
        let &[payload, kind, link] = &self.stack[self.top..][..3] else {
            unreachable!("three words")
        };
        self.frame = Link(link).below();
        (Frame::from_word(kind), Ref(payload))
    }

    /// Puts `list` in the place of the unread input that evaluation has paused for.
    pub(crate) fn supply(&mut self, list: Ref) {
        self.heap.redirect(self.current, list);
        self.watch.forget();
    }
}
