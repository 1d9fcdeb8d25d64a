//! The inner loop as x86-64 code, for runs that have gone on long enough to pay for making it.
//!
//! Each block is translated on its own, by template, and does exactly what the interpreter does
//! with it: the same objects, the same counts, the same exits. What it saves is the decoding, the
//! registers in memory, and the one indirect jump that all blocks share.

#![allow(unsafe_code)]
#![expect(clippy::useless_conversion, reason = "dynasm converts every register number")]

#[macro_use]
mod assembler;
mod arithmetic;
mod block;
mod decode;
mod routines;
mod traversal;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};
use lazyrun_term::Limit;

use super::{Exit, Machine};
use crate::code::{ALIGNMENT, COST};
use assembler::Translator;

/// A program with more words of code than this is left to the interpreter.
const MAX_CODE: usize = 1 << 22;
/// About what the machine code and its making take for each word of code.
const BYTES_PER_WORD: u64 = 40;

pub(super) struct Native {
    /// What `start` and `entries` point into.
    _code: ExecutableBuffer,
    start: Start,
    /// The address of each block's code, at its header divided by the alignment.
    entries: Vec<usize>,
}

type Start = unsafe extern "sysv64" fn(*mut Machine<'_>, *const usize) -> Exit;

impl Native {
    /// Translates the machine's program. Gives `None` if it is not worth it, or the system
    /// refuses executable memory.
    fn translate(machine: &Machine<'_>) -> Result<Option<Self>, Limit> {
        let words = machine.program.code.len();
        let fits = machine.budget.reserve(words as u64 * BYTES_PER_WORD).is_ok();
        if machine.program.is_linked || words > MAX_CODE || !fits {
            return Ok(None);
        }
        let mut translator = Translator::new(&machine.program, &machine.heap);
        let start = translator.routines();
        for block in &machine.program.blocks[1..] {
            machine.budget.spend(16)?;
            translator.block(block.header);
        }
        let (bytes, offsets) = translator.finish();
        let Ok(mut buffer) = MutableBuffer::new(bytes.len()) else { return Ok(None) };
        buffer.set_len(bytes.len());
        buffer.copy_from_slice(&bytes);
        let Ok(code) = buffer.make_exec() else { return Ok(None) };
        let mut entries = vec![0; words / ALIGNMENT + 1];
        for (header, offset) in offsets {
            entries[header as usize / ALIGNMENT] = code.ptr(offset).expose_provenance();
        }
        // SAFETY: the routine at `start` was written to be a function of this type.
        let start = unsafe { std::mem::transmute::<*const u8, Start>(code.ptr(start)) };
        Ok(Some(Self { _code: code, start, entries }))
    }
}

impl Machine<'_> {
    /// Makes machine code once the run has cost about as much as that will.
    pub(super) fn translate_if_warm(&mut self) -> Result<(), Limit> {
        if self.steps() + self.heap.allocated / 4 >= self.warm_at {
            self.warm_at = u64::MAX;
            self.native = Native::translate(self)?;
        }
        Ok(())
    }

    /// Runs until an exit, in machine code if there is some.
    #[inline(always)]
    pub(super) fn run(&mut self) -> Exit {
        let Some(native) = &self.native else { return self.interpret() };
        let (start, entries) = (native.start, native.entries.as_ptr());
        // SAFETY: the code relies on, and keeps, the invariants that the interpreter does. Beyond
        // those it writes output only below the visit's limit, for which there is room.
        let exit = unsafe { start(self, entries) };
        if exit == Exit::Fuel {
            // The code pays first, and then sees that it could not afford the block.
            self.fuel += i64::from(self.program.word(self.heap.header(self.current), COST));
        }
        exit
    }
}
