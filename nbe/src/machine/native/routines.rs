//! Machine code for what all programs share: starting and stopping, returning values to frames,
//! and the objects that have no block.

use dynasmrt::{AssemblyOffset, DynamicLabel, DynasmApi, DynasmLabelApi};
use lazyrun_term::BinaryOp;

use super::assembler::{EAX, ECX, EDX, ESI, Translator, field};
use crate::machine::Exit;
use crate::object::{BLANK, Frame, Link, MAX_ARITY, header};

/// Room on the processor's stack for the arguments that a block has to keep.
const SPILL_BYTES: i32 = 4 * MAX_ARITY as i32 + 8;

impl Translator<'_> {
    /// Writes the routines, and gives the offset of the one that starts the machine.
    pub(super) fn routines(&mut self) -> AssemblyOffset {
        let start = self.out.offset();
        let leave = self.start_and_stop();
        self.values(leave);
        self.partial_applications();
        self.returns();
        self.iterate();
        self.block(header::APPLY);
        for frame in Frame::ALL.into_iter().filter(|frame| !frame.is_last()) {
            self.block(header::deferred(frame));
        }
        self.quote();
        self.compare();
        start
    }

    /// Gives the label that leaves with the exit in `ecx`.
    fn start_and_stop(&mut self) -> DynamicLabel {
        let (routines, leave) = (self.routines, self.out.new_dynamic_label());
        asm!(self
            ; push rbx; push rbp; push r12; push r13; push r14; push r15
            ; sub rsp, SPILL_BYTES
            ; mov entries, rsi
            ; mov heap, [machine + field::HEAP]
            ; mov next, [machine + field::NEXT]
            ; mov stack, [machine + field::STACK]
            ; mov top, [machine + field::TOP]
            ; mov frame, [machine + field::FRAME]
            ; mov fuel, [machine + field::FUEL]
            ; mov eax, [machine + field::CURRENT]
        );
        self.enter();
        self.entry(&[Self::return_slot(Frame::Stop)]);
        asm!(self
            ; =>routines.exit_with_value
            ; mov ecx, Exit::Value as i32
            ; =>leave
            ; mov [machine + field::CURRENT], eax
            ; mov [machine + field::FUEL], fuel
            ; mov [machine + field::FRAME], frame
            ; mov [machine + field::TOP], top
            ; mov [machine + field::NEXT], next
            ; mov eax, ecx
            ; add rsp, SPILL_BYTES
            ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
            ; ret
            ; =>routines.exit_for_room; mov ecx, Exit::Room as i32; jmp =>leave
            ; =>routines.exit_for_fuel; mov ecx, Exit::Fuel as i32; jmp =>leave
        );
        self.entry(&[Self::return_slot(Frame::Fix)]);
        asm!(self; =>routines.exit_for_builtin; mov ecx, Exit::Builtin as i32; jmp =>leave);
        self.entry(&[header::BLACK_HOLE, header::INPUT]);
        asm!(self
            ; mov ecx, Exit::Trap as i32
            ; jmp =>leave
            // When the list is full, the next check of the stack fails.
            ; =>routines.remember
            ; push rax; push rdx
            ; mov rax, [machine + field::REMEMBERED_SLOTS]
            ; mov rdx, [machine + field::REMEMBERED]
            ; mov [rax + rdx * 4], ecx
            ; inc rdx
            ; mov [machine + field::REMEMBERED], rdx
            ; cmp rdx, [machine + field::REMEMBERED_LIMIT]
            ; jb >done
            ; mov QWORD [machine + field::STACK_LIMIT], 0
            ; done:
            ; pop rdx; pop rax
            ; ret
        );
        leave
    }

    fn values(&mut self, leave: DynamicLabel) {
        use header::*;
        let routines = self.routines;
        self.entry(&[INDIRECTION]);
        self.load_field(EAX, 0);
        self.enter();

        self.entry(&[MARKED]);
        asm!(self; cmp top32, frame32; je =>routines.give_value);
        self.load_field(EAX, 1);
        self.enter();

        self.entry(&[INT, BIG, TRUE, FALSE, NIL, CONS]);
        asm!(self; cmp top32, frame32; jne >applied);
        self.give_value();
        asm!(self; applied:; mov ecx, Exit::NotAFunction as i32; jmp =>leave);

        self.entry(&[VARIABLE, INERT, NEUTRAL, STUCK]);
        asm!(self; cmp top32, frame32; je >collected; collect:);
        self.check_heap(routines.exit_for_room);
        self.load_stack(ECX, -1);
        self.store_heap_word(0, NEUTRAL);
        self.store_heap_word(1, BLANK);
        self.store_heap(2, EAX);
        self.store_heap(3, ECX);
        asm!(self
            ; mov eax, next32
            ; add next32, 4
            ; dec top32
            ; cmp top32, frame32
            ; jne <collect
            ; collected:
        );
        self.give_value();
    }

    fn partial_applications(&mut self) {
        let routines = self.routines;
        for arguments in 1..MAX_ARITY as i32 {
            self.entry(&[header::partial(arguments as u32)]);
            asm!(self; cmp top32, frame32; je =>routines.give_value);
            self.check_stack(routines.exit_for_room);
            for argument in 0..arguments {
                self.load_field(ECX, 1 + argument);
                self.store_stack(argument, ECX);
            }
            asm!(self; add top32, arguments; add fuel, arguments);
            self.load_field(EAX, 0);
            self.enter();
        }
        asm!(self; .align 16; =>routines.wait; cmp top32, frame32; jne >partial; =>routines.give_value);
        self.give_value();
        asm!(self; partial:);
        self.check_heap(routines.exit_for_room);
        asm!(self
            ; mov edx, top32
            ; sub edx, frame32
            ; sub fuel, rdx
            ; imul ecx, edx, header::STRIDE as i32
            ; add ecx, header::partial(0) as i32
            ; mov [heap + next * 4], ecx
            ; mov [heap + next * 4 + 4], eax
            ; mov eax, next32
            ; add next32, 2
            ; mov edx, frame32
            ; copy:
            ; mov ecx, [stack + rdx * 4]
            ; mov [heap + next * 4], ecx
            ; inc next32
            ; inc edx
            ; cmp edx, top32
            ; jne <copy
            ; mov top32, frame32
        );
        self.give_value();
    }

    /// Returns the value in `eax` to the frames below it. Each kind of value has a copy of this,
    /// so that their jumps are predicted apart.
    fn give_value(&mut self) {
        let routines = self.routines;
        asm!(self
            ; cmp DWORD [stack + top * 4 - 4], Link::UPDATE.cast_signed()
            ; jb >other
            ; mov ecx, [stack + top * 4 - 8]
            ; cmp ecx, [machine + field::YOUNG]
            ; jb >old
            ; update:
            ; mov DWORD [heap + rcx * 4], header::INDIRECTION as i32
            ; mov [heap + rcx * 4 + 4], eax
        );
        self.pop_frame(2);
        // Update frames are merged, so with no argument another kind of frame comes next.
        asm!(self; cmp top32, frame32; je >other);
        self.enter();
        asm!(self
            ; other:
            ; movzx ecx, BYTE [stack + top * 4 - 8]
            ; imul ecx, ecx, 2 * header::STRIDE as i32
            ; jmp QWORD [entries + rcx + 2 * Self::return_slot(Frame::Stop) as i32]
            ; old:
        );
        self.check_stack(routines.exit_for_room);
        asm!(self; call =>routines.remember; jmp <update);
    }

    /// Swaps the value with the frame's payload, which is evaluated next.
    pub(super) fn turn_frame(&mut self, frame: Frame) {
        self.load_stack(EDX, -3);
        self.store_stack(-3, EAX);
        self.store_stack_word(-2, frame.word());
        asm!(self; mov eax, edx);
        self.enter();
    }

    fn returns(&mut self) {
        let routines = self.routines;
        self.entry(&[Self::return_slot(Frame::Select)]);
        self.check_heap(routines.exit_for_room);
        self.check_stack(routines.exit_for_room);
        self.load_stack(EDX, -3);
        self.pop_frame(3);
        asm!(self; mov ecx, [heap + rdx * 4]; jmp QWORD [entries + rcx * 2]);

        for operator in BinaryOp::ALL {
            self.entry(&[Self::return_slot(Frame::Left(operator))]);
            self.turn_frame(Frame::Right(operator));

            self.entry(&[Self::return_slot(Frame::Right(operator))]);
            self.check_heap(routines.exit_for_room);
            self.load_stack(EDX, -3);
            asm!(self; mov esi, eax);
            for register in [EDX, ESI] {
                asm!(self; cmp DWORD [heap + Rq(register) * 4], header::INT as i32; jne =>routines.exit_for_builtin);
            }
            self.compute(operator, 0, routines.exit_for_builtin);
            self.pop_frame(3);
            asm!(self; mov eax, next32; add next32, 3; cmp top32, frame32; jne >applied);
            self.give_value();
            asm!(self; applied:);
            self.enter();
        }
    }

    fn iterate(&mut self) {
        self.entry(&[header::ITERATE]);
        self.check_heap(self.routines.exit_for_room);
        self.check_stack(self.routines.exit_for_room);
        self.load_field(ECX, 0);
        self.load_field(EDX, 1);
        self.load_field(ESI, 2);
        asm!(self; mov r8, [heap + rcx * 4 + 4]);
        self.start_thunk();
        asm!(self; dec r8; jz >last; mov [heap + next * 4 + 4], r8);
        self.store_heap_word(0, header::INT);
        self.store_heap_word(3, header::ITERATE);
        asm!(self; mov [heap + next * 4 + 16], next32);
        self.store_heap(5, EDX);
        self.store_heap(6, ESI);
        asm!(self; lea esi, [next + 3]; add next32, 7; last:);
        self.store_stack(0, ESI);
        asm!(self; inc top32; mov eax, edx);
        self.enter();
    }
}
