//! The conventions of the machine code, and the short sequences that all of it is made of.
//!
//! `eax` is the object being entered and `ecx` is scratch. `next`, `top` and `frame` count words,
//! as in the [`Machine`], whose other fields are reached through `machine`.

use std::mem::offset_of;

use dynasmrt::x64::X64Relocation;
use dynasmrt::{AssemblyOffset, DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use crate::code::{ALIGNMENT, NUMBER, Program};
use crate::heap::{Area, Heap};
use crate::machine::Machine;
use crate::object::{Frame, Link, RAW, header};

macro_rules! asm {
    ($translator:expr; $($code:tt)*) => {{
        let out = &mut $translator.out;
        dynasmrt::dynasm!(out
            ; .arch x64
            ; .alias heap, r15; .alias next, r14; .alias next32, r14d
            ; .alias stack, r13; .alias top, rbx; .alias top32, ebx; .alias frame32, r12d
            ; .alias frame, r12; .alias fuel, rbp; .alias machine, rdi; .alias entries, r11
            ; $($code)*
        )
    }};
}

/// An instruction with one memory operand, whose displacement takes one byte if it can.
macro_rules! asm_near {
    ($translator:expr; $words:expr; $($before:ident $(($number:expr))?)+, [$($base:tt)*]) => {
        match (4 * $words, i8::try_from(4 * $words)) {
            (_, Ok(near)) => asm!($translator; $($before $(($number))?)+, [BYTE $($base)* + near]),
            (far, _) => asm!($translator; $($before $(($number))?)+, [$($base)* + far]),
        }
    };
    ($translator:expr; $words:expr; mov [$($base:tt)*], $($source:tt)*) => {
        match (4 * $words, i8::try_from(4 * $words)) {
            (_, Ok(near)) => asm!($translator; mov DWORD [BYTE $($base)* + near], $($source)*),
            (far, _) => asm!($translator; mov DWORD [$($base)* + far], $($source)*),
        }
    };
}

/// Where the fields of a [`Machine`] lie.
pub(super) mod field {
    use super::{Area, Machine, offset_of};

    pub(crate) const HEAP: i32 = (offset_of!(Machine, heap.words) + Area::START) as i32;
    pub(crate) const NEXT: i32 = offset_of!(Machine, heap.next) as i32;
    pub(crate) const HEAP_LIMIT: i32 = offset_of!(Machine, heap.limit) as i32;
    pub(crate) const YOUNG: i32 = offset_of!(Machine, heap.young) as i32;
    pub(crate) const REMEMBERED: i32 = offset_of!(Machine, heap.remembered.next) as i32;
    pub(crate) const REMEMBERED_SLOTS: i32 =
        (offset_of!(Machine, heap.remembered.slots) + Area::START) as i32;
    pub(crate) const REMEMBERED_LIMIT: i32 = offset_of!(Machine, heap.remembered.limit) as i32;
    pub(crate) const STACK: i32 = (offset_of!(Machine, stack) + Area::START) as i32;
    pub(crate) const TOP: i32 = offset_of!(Machine, top) as i32;
    pub(crate) const FRAME: i32 = offset_of!(Machine, frame) as i32;
    pub(crate) const STACK_LIMIT: i32 = offset_of!(Machine, stack_limit) as i32;
    pub(crate) const CURRENT: i32 = offset_of!(Machine, current) as i32;
    pub(crate) const OUTPUT: i32 = (offset_of!(Machine, visit.output) + Area::START) as i32;
    pub(crate) const VISITED: i32 = offset_of!(Machine, visit.count) as i32;
    pub(crate) const VISIT_LIMIT: i32 = offset_of!(Machine, visit.limit) as i32;
    pub(crate) const FUEL: i32 = offset_of!(Machine, fuel) as i32;
    pub(crate) const DELTA: i32 = offset_of!(Machine, delta) as i32;
}

pub(super) const EAX: u8 = 0;
pub(super) const ECX: u8 = 1;
pub(super) const EDX: u8 = 2;
pub(super) const ESI: u8 = 6;

/// The labels of the routines that all blocks share.
#[derive(Clone, Copy)]
pub(super) struct Routines {
    pub(super) exit_with_value: DynamicLabel,
    pub(super) exit_for_room: DynamicLabel,
    pub(super) exit_for_fuel: DynamicLabel,
    pub(super) exit_for_builtin: DynamicLabel,
    /// Returns the function in `eax`, with the arguments that there are.
    pub(super) wait: DynamicLabel,
    /// Returns the value in `eax`, which has no arguments.
    pub(super) give_value: DynamicLabel,
    /// A subroutine that records the old thunk in `ecx`, and changes no other register.
    pub(super) remember: DynamicLabel,
}

/// The ways into a block.
#[derive(Clone, Copy)]
pub(super) struct Doors {
    /// For any stack. A selector is entered here with itself in `edx`, and in `eax` what it tests.
    pub(super) front: DynamicLabel,
    /// For a function whose arguments are known to be there.
    pub(super) called: DynamicLabel,
    /// For a branch that has been paid for, and has room.
    pub(super) admitted: DynamicLabel,
}

pub(super) struct Translator<'a> {
    pub(super) out: VecAssembler<X64Relocation>,
    pub(super) program: &'a Program,
    pub(super) heap: &'a Heap,
    pub(super) routines: Routines,
    doors: Vec<Doors>,
    entries: Vec<(u32, AssemblyOffset)>,
}

const _: () = assert!(ALIGNMENT * 2 == size_of::<usize>(), "`enter` scales a header by two");

impl<'a> Translator<'a> {
    pub(super) fn new(program: &'a Program, heap: &'a Heap) -> Self {
        let mut out = VecAssembler::new(0);
        let mut label = || out.new_dynamic_label();
        let routines = Routines {
            exit_with_value: label(),
            exit_for_room: label(),
            exit_for_fuel: label(),
            exit_for_builtin: label(),
            wait: label(),
            give_value: label(),
            remember: label(),
        };
        let doors = program
            .blocks
            .iter()
            .map(|_| Doors { front: label(), called: label(), admitted: label() })
            .collect();
        Self { out, program, heap, routines, doors, entries: Vec::new() }
    }

    /// The code, and where in it each header's entry lies.
    pub(super) fn finish(self) -> (Vec<u8>, Vec<(u32, AssemblyOffset)>) {
        (self.out.finalize().expect("every label that is used is defined"), self.entries)
    }

    /// The ways into one of the program's own blocks.
    pub(super) fn doors(&self, header: u32) -> Doors {
        self.doors[self.program.word(header, NUMBER) as usize]
    }

    /// Makes the code that follows the entry of all `headers`.
    pub(super) fn entry(&mut self, headers: &[u32]) {
        asm!(self; .align 16);
        self.entries.extend(headers.iter().map(|header| (*header, self.out.offset())));
    }

    /// The slot of the entries, unused by any header, for returning a value to `frame`.
    pub(super) const fn return_slot(frame: Frame) -> u32 {
        header::deferred(frame) + ALIGNMENT as u32
    }

    /// Enters the object in `eax`.
    pub(super) fn enter(&mut self) {
        asm!(self; mov ecx, [heap + rax * 4]; jmp QWORD [entries + rcx * 2]);
    }

    pub(super) fn check_heap(&mut self, full: DynamicLabel) {
        asm!(self; cmp next32, [machine + field::HEAP_LIMIT]; ja =>full);
    }

    pub(super) fn check_stack(&mut self, full: DynamicLabel) {
        asm!(self; cmp top32, [machine + field::STACK_LIMIT]; ja =>full);
    }

    pub(super) fn count_delta(&mut self, steps: u32) {
        asm!(self; sub fuel, steps as i32; add QWORD [machine + field::DELTA], steps as i32);
    }

    /// Loads field `position` of the object in `eax`.
    pub(super) fn load_field(&mut self, register: u8, position: i32) {
        asm_near!(self; 1 + position; mov Rd(register), [heap + rax * 4]);
    }

    /// Loads the word that lies `offset` above the top of the stack.
    pub(super) fn load_stack(&mut self, register: u8, offset: i32) {
        asm_near!(self; offset; mov Rd(register), [stack + top * 4]);
    }

    pub(super) fn store_stack(&mut self, offset: i32, register: u8) {
        asm_near!(self; offset; mov [stack + top * 4], Rd(register));
    }

    pub(super) fn store_stack_word(&mut self, offset: i32, word: u32) {
        asm_near!(self; offset; mov [stack + top * 4], word.cast_signed());
    }

    /// Writes the word that lies `offset` beyond the objects allocated so far.
    pub(super) fn store_heap(&mut self, offset: i32, register: u8) {
        asm_near!(self; offset; mov [heap + next * 4], Rd(register));
    }

    pub(super) fn store_heap_word(&mut self, offset: i32, word: u32) {
        asm_near!(self; offset; mov [heap + next * 4], word.cast_signed());
    }

    /// Writes a frame's kind and link above its payload, which is at `offset`.
    pub(super) fn complete_frame(&mut self, offset: i32, frame: Frame) {
        self.store_stack_word(offset + 1, frame.word());
        asm!(self; lea ecx, [frame + RAW.cast_signed()]; lea frame32, [top + offset + 3]);
        self.store_stack(offset + 2, ECX);
    }

    /// Pops a frame of so many words.
    pub(super) fn pop_frame(&mut self, words: i8) {
        asm!(self
            ; mov frame32, [stack + top * 4 - 4]
            ; and frame32, Link::MAX_STACK as i32 - 1
            ; sub top32, BYTE words
        );
    }

    /// Leaves in `register` the object past any indirections, and its header in `ecx`.
    pub(super) fn follow(&mut self, register: u8) {
        asm!(self
            ; mov ecx, [heap + Rq(register) * 4]
            ; cmp ecx, header::INDIRECTION as i32
            ; jne BYTE >found
            ; again:
            ; mov Rd(register), [heap + Rq(register) * 4 + 4]
            ; mov ecx, [heap + Rq(register) * 4]
            ; cmp ecx, header::INDIRECTION as i32
            ; je BYTE <again
            ; found:
        );
    }

    /// Arranges for the thunk in `eax` to be updated, and overwrites its header and first field.
    pub(super) fn start_thunk(&mut self) {
        let remember = self.routines.remember;
        asm!(self
            ; cmp top32, frame32
            ; jne BYTE >push
            ; cmp DWORD [stack + top * 4 - 4], Link::UPDATE.cast_signed()
            ; jb BYTE >push
            // It has the same value as the thunk that is waiting already.
            ; mov ecx, [stack + top * 4 - 8]
            ; mov DWORD [heap + rax * 4], header::INDIRECTION as i32
            ; mov [heap + rax * 4 + 4], ecx
            ; cmp eax, [machine + field::YOUNG]
            ; jae BYTE >started
            ; mov ecx, eax
            ; call =>remember
            ; jmp BYTE >started
            ; push:
            ; mov DWORD [heap + rax * 4], header::BLACK_HOLE as i32
            ; lea ecx, [frame + Link::UPDATE.cast_signed()]
            ; mov [stack + top * 4], eax
            ; mov [stack + top * 4 + 4], ecx
            ; add top32, 2
            ; mov frame32, top32
            ; started:
        );
    }
}
