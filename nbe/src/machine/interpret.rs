//! The inner loop. It enters one object after another, and leaves whatever is rare to its caller.
//!
//! At every exit the whole state is the stack and the object about to be entered. Registers live
//! only within one block, so the collector never sees them.
//!
//! All of it is sound because of what the compiler and the collector keep true: an address is that
//! of an object, a header is the offset of a block, an operand is a register or a constant, and
//! while heap and stack are within their limits they have room for any one block.

#![allow(unsafe_code)]

use std::mem::transmute;

use super::builtin::small_arithmetic;
use super::{Exit, Machine};
use crate::code::{ARITY, BODY, COST, Entry, Op, SIZE};
use crate::object::{BLANK, Frame, Link, Ref, header, integer_object, integer_value};

/// The state of a running machine, in a form that fits the processor's registers.
struct Core<'m, 'b> {
    heap: *mut u32,
    next: usize,
    stack: *mut u32,
    top: *mut u32,
    frame: *mut u32,
    code: *const u32,
    registers: *mut u32,
    fuel: i64,
    current: u32,
    machine: &'m mut Machine<'b>,
}

impl Machine<'_> {
    /// Runs until something happens that the inner loop leaves to others.
    pub(super) fn interpret(&mut self) -> Exit {
        let stack = self.stack.start();
        let mut core = Core {
            heap: self.heap.words.start(),
            next: self.heap.next,
            stack,
            top: stack.wrapping_add(self.top),
            frame: stack.wrapping_add(self.frame),
            code: self.program.code.as_ptr(),
            registers: self.registers.as_mut_ptr().wrapping_add(self.program.constants.len()),
            fuel: self.fuel,
            current: self.current.0,
            machine: self,
        };
        let exit = loop {
            // SAFETY: the invariants at the top of this file hold between any two steps.
            if let Err(exit) = unsafe { core.step() } {
                break exit;
            }
        };
        let (top, frame) = (core.height(core.top), core.height(core.frame));
        let Core { next, fuel, current, .. } = core;
        (self.top, self.frame, self.heap.next) = (top, frame, next);
        (self.fuel, self.current) = (fuel, Ref(current));
        exit
    }
}

// Each method is one part of `step`, and relies on the invariants at the top of this file.
#[allow(unsafe_op_in_unsafe_fn)]
impl Core<'_, '_> {
    #[inline(always)]
    unsafe fn step(&mut self) -> Result<(), Exit> {
        let object = self.object(self.current);
        let block = self.code.add(*object as usize);
        let has_arguments = self.top != self.frame;
        match transmute::<u32, Entry>(*block) {
            Entry::Function => {
                let arity = *block.add(ARITY) as usize;
                if self.top.wrapping_sub(arity) < self.frame {
                    return self.wait_for_arguments();
                }
                self.admit(block)?;
                let mut register = self.load_fields(object, block);
                for _ in 0..arity {
                    register.write_volatile(self.pop());
                    register = register.add(1);
                }
                self.execute(block.add(BODY));
            }
            Entry::Thunk => {
                self.admit(block)?;
                self.load_fields(object, block);
                self.start_thunk(object);
                self.execute(block.add(BODY));
            }
            Entry::Indirection => self.current = *object.add(1),
            Entry::Marked if has_arguments => self.current = *object.add(2),
            Entry::Partial if has_arguments => {
                self.check_room()?;
                let size = *block.add(SIZE) as usize;
                for field in 2..size {
                    self.push(*object.add(field));
                }
                // These were counted when they were taken, and the function counts them again.
                self.fuel += size as i64 - 2;
                self.current = *object.add(1);
            }
            Entry::Neutral => {
                while self.top != self.frame {
                    self.check_room()?;
                    let argument = self.pop();
                    self.current = self.allocate([header::NEUTRAL, BLANK, self.current, argument]);
                }
                return self.give_value();
            }
            Entry::Data if has_arguments => return Err(Exit::NotAFunction),
            Entry::Marked | Entry::Partial | Entry::Data => return self.give_value(),
            Entry::Iterate => {
                self.check_room()?;
                self.iterate(object);
            }
            Entry::Trap => return Err(Exit::Trap),
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn execute(&mut self, mut at: *const u32) {
        loop {
            let (first, second) = (*at.add(1), *at.add(2));
            let op = transmute::<u32, Op>(*at);
            if op == Op::Allocate {
                let size = *self.code.add(second as usize + SIZE) as usize;
                let object = self.heap.add(self.next);
                *self.registers.add(first as usize) = self.next as u32;
                *object = second;
                for field in 1..size {
                    object.add(field).write_volatile(self.operand(at.add(2 + field)));
                }
                self.next += size;
                at = at.add(2 + size);
            } else if op == Op::Call {
                let head = self.push_arguments(at);
                self.current = self.operand(head);
                return;
            } else {
                at = self.execute_other(op, at);
            }
        }
    }

    #[inline(always)]
    unsafe fn execute_other(&mut self, op: Op, at: *const u32) -> *const u32 {
        let (first, second) = (*at.add(1), *at.add(2));
        let (value, length) = match op {
            Op::Allocate | Op::Call | Op::Push => return self.push_arguments(at),
            Op::Frame => {
                self.push_frame(first, self.operand(at.add(2)));
                return at.add(3);
            }
            Op::Count => {
                self.count_delta(first);
                return at.add(2);
            }
            Op::Reserve => (self.next as u32 + second, 3),
            Op::Compute => {
                let (a, b) =
                    (self.follow(self.operand(at.add(3))), self.follow(self.operand(at.add(4))));
                let frame = Frame::from_word(second);
                let result = self.compute(frame, a, b);
                (self.allocate(result.unwrap_or([header::deferred(frame), a, b])), 5)
            }
            Op::Bind => {
                let link =
                    self.machine.heap.new_link(self.operand(at.add(2)), self.operand(at.add(3)));
                (self.allocate(link), 4)
            }
            Op::Lookup => (self.machine.heap.look_up(self.operand(at.add(2)), *at.add(3)), 4),
        };
        *self.registers.add(first as usize) = value;
        at.add(length)
    }

    /// Returns the current object, which is a value without arguments, to the frames below it.
    #[inline(always)]
    unsafe fn give_value(&mut self) -> Result<(), Exit> {
        // Update frames are merged, so there is at most one.
        if Link(*self.top.sub(1)).is_update() {
            self.check_room()?;
            self.update(*self.top.sub(2), self.current);
            self.pop_frame(2);
            if self.top != self.frame {
                return Ok(());
            }
        }
        let (frame, payload) = (Frame::from_word(*self.top.sub(2)), *self.top.sub(3));
        match frame {
            Frame::Stop | Frame::Quote | Frame::CompareRight => return Err(Exit::Value),
            Frame::Fix => return Err(Exit::Builtin),
            Frame::Select => return self.select(payload),
            Frame::CompareLeft => self.turn_frame(Frame::CompareRight, payload),
            Frame::Left(operator) => self.turn_frame(Frame::Right(operator), payload),
            Frame::Right(_) => {
                self.check_room()?;
                let result = self.compute(frame, payload, self.current).ok_or(Exit::Builtin)?;
                self.pop_frame(3);
                self.current = self.allocate(result);
            }
        }
        Ok(())
    }

    /// Swaps the current value with the frame's payload, which is evaluated next.
    #[inline(always)]
    unsafe fn turn_frame(&mut self, frame: Frame, payload: u32) {
        (*self.top.sub(2), *self.top.sub(3)) = (frame.word(), self.current);
        self.current = payload;
    }

    /// Runs the branch of `selector` that the current value chooses.
    #[inline(always)]
    unsafe fn select(&mut self, selector: u32) -> Result<(), Exit> {
        let (value, selector) = (self.object(self.current), self.object(selector));
        let branches = self.code.add(*selector as usize + BODY);
        let is_case = *self.code.add(*branches.add(1) as usize + ARITY) != 0;
        let (branch, fields) = match (*value, is_case) {
            (header::TRUE, false) | (header::NIL, true) => (*branches, 0),
            (header::FALSE, false) => (*branches.add(1), 0),
            (header::CONS, true) => (*branches.add(1), 2),
            _ => return Err(Exit::Builtin),
        };
        self.check_room()?;
        let block = self.code.add(branch as usize);
        self.count_delta(1);
        // Binding the fields is part of that δ step.
        self.fuel -= i64::from(*block.add(COST)) - fields as i64;
        self.pop_frame(3);
        let register = self.load_fields(selector, block);
        register.copy_from_nonoverlapping(value.add(2), 2);
        self.execute(block.add(BODY));
        Ok(())
    }

    /// The object for `a + b` or its kin, if both are small integers and the result is small.
    #[inline(always)]
    unsafe fn compute(&mut self, frame: Frame, a: u32, b: u32) -> Option<[u32; 3]> {
        let (a, b) = (self.object(a), self.object(b));
        let (Frame::Left(operator) | Frame::Right(operator)) = frame else { return None };
        if *a != header::INT || *b != header::INT {
            return None;
        }
        let read = |object: *mut u32| integer_value(*object.add(1), *object.add(2));
        let result = small_arithmetic(operator, read(a), read(b))?;
        self.count_delta(1);
        Some(result)
    }

    #[inline(always)]
    unsafe fn iterate(&mut self, object: *mut u32) {
        let (count, function, start) =
            (self.object(*object.add(1)), *object.add(2), *object.add(3));
        let left = integer_value(*count.add(1), *count.add(2)).wrapping_sub(1);
        self.start_thunk(object);
        let mut argument = start;
        if left != 0 {
            let count = self.allocate(integer_object(left));
            argument = self.allocate([header::ITERATE, count, function, start]);
        }
        self.push(argument);
        self.current = function;
    }

    /// Returns the current function, with the arguments that there are.
    #[inline(always)]
    unsafe fn wait_for_arguments(&mut self) -> Result<(), Exit> {
        let arguments = self.top.offset_from_unsigned(self.frame);
        if arguments > 0 {
            self.check_room()?;
            self.current = self.allocate([header::partial(arguments as u32), self.current]);
            for argument in 0..arguments {
                self.allocate([self.frame.add(argument).read_volatile()]);
            }
            self.top = self.frame;
            self.fuel -= arguments as i64;
        }
        self.give_value()
    }

    /// Arranges for the current thunk to be updated. Until then it holds nothing.
    #[inline(always)]
    unsafe fn start_thunk(&mut self, thunk: *mut u32) {
        if self.top == self.frame && Link(*self.top.sub(1)).is_update() {
            // It has the same value as the thunk that is waiting already.
            return self.update(self.current, *self.top.sub(2));
        }
        *thunk = header::BLACK_HOLE;
        self.push(self.current);
        self.push(Link::update(self.height(self.frame)).0);
        self.frame = self.top;
    }

    #[inline(always)]
    unsafe fn update(&mut self, thunk: u32, value: u32) {
        self.object(thunk).cast::<[u32; 2]>().write([header::INDIRECTION, value]);
        if (thunk as usize) < self.machine.heap.young {
            self.machine.heap.remembered.push(thunk);
            if self.machine.heap.remembered.is_full() {
                self.machine.stack_limit = 0;
            }
        }
    }

    /// Pays for running `block`.
    #[inline(always)]
    unsafe fn admit(&mut self, block: *const u32) -> Result<(), Exit> {
        self.check_room()?;
        let left = self.fuel - i64::from(*block.add(COST));
        if left < 0 {
            return Err(Exit::Fuel);
        }
        self.fuel = left;
        Ok(())
    }

    #[inline(always)]
    fn check_room(&self) -> Result<(), Exit> {
        let is_full =
            self.next > self.machine.heap.limit || self.height(self.top) > self.machine.stack_limit;
        if is_full { Err(Exit::Room) } else { Ok(()) }
    }

    /// Copies a closure's fields to the first registers, and gives the register after them.
    #[inline(always)]
    unsafe fn load_fields(&mut self, object: *mut u32, block: *const u32) -> *mut u32 {
        let fields = *block.add(SIZE) as usize - 1;
        // Volatile, here and in the other short loops, so that they are not vectorised.
        for field in 0..fields {
            self.registers.add(field).write_volatile(*object.add(1 + field));
        }
        self.registers.add(fields)
    }

    /// Pushes the arguments of the instruction `at`, and gives the place after them.
    #[inline(always)]
    unsafe fn push_arguments(&mut self, at: *const u32) -> *const u32 {
        let count = *at.add(1) as usize;
        for argument in 0..count {
            self.push(self.operand(at.add(2 + argument)));
        }
        at.add(2 + count)
    }

    #[inline(always)]
    unsafe fn push_frame(&mut self, kind: u32, payload: u32) {
        self.push(payload);
        self.push(kind);
        self.push(Link::other(self.height(self.frame)).0);
        self.frame = self.top;
    }

    #[inline(always)]
    unsafe fn pop_frame(&mut self, words: usize) {
        self.frame = self.stack.add(Link(*self.top.sub(1)).below());
        self.top = self.top.sub(words);
    }

    #[inline(always)]
    unsafe fn push(&mut self, word: u32) {
        self.top.write_volatile(word);
        self.top = self.top.add(1);
    }

    #[inline(always)]
    unsafe fn pop(&mut self) -> u32 {
        self.top = self.top.sub(1);
        *self.top
    }

    #[inline(always)]
    unsafe fn allocate<const N: usize>(&mut self, words: [u32; N]) -> u32 {
        self.heap.add(self.next).cast::<[u32; N]>().write(words);
        self.next += N;
        (self.next - N) as u32
    }

    #[inline(always)]
    unsafe fn follow(&self, mut address: u32) -> u32 {
        while *self.object(address) == header::INDIRECTION {
            address = *self.object(address).add(1);
        }
        address
    }

    #[inline(always)]
    unsafe fn operand(&self, at: *const u32) -> u32 {
        *self.registers.offset(*at as i32 as isize)
    }

    #[inline(always)]
    unsafe fn object(&self, address: u32) -> *mut u32 {
        self.heap.add(address as usize)
    }

    #[inline(always)]
    fn height(&self, place: *mut u32) -> usize {
        (place.addr() - self.stack.addr()) / size_of::<u32>()
    }

    #[inline(always)]
    fn count_delta(&mut self, steps: u32) {
        self.fuel -= i64::from(steps);
        self.machine.delta += u64::from(steps);
    }
}
