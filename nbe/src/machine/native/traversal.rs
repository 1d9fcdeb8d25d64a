//! Machine code for the bulk of reading back and comparing: neutral applications that have not
//! been met before. It does what `quote` and `convert` would, and leaves all else to them.
//!
//! The traversal's frame is the only one, and the parts that it has put off lie right below it.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{EAX, ECX, EDX, ESI, Translator, field};
use crate::compact::Node;
use crate::object::{BLANK, Frame, Link, RAW, header};

const PAYLOAD_SHIFT: i8 = (Node::Var(1).encode() - Node::Var(0).encode()).ilog2() as i8;

impl Translator<'_> {
    /// Moves the traversal's frame by so many words, without its payload.
    fn move_frame(&mut self, words: i8, frame: Frame) {
        asm!(self; add top32, BYTE words; mov frame32, top32);
        self.store_stack_word(-2, frame.word());
        self.store_stack_word(-1, Link::other(0).0);
    }

    /// Jumps away unless `register` holds a neutral application without a mark.
    fn expect_new_application(&mut self, register: u8, otherwise: DynamicLabel) {
        asm!(self
            ; cmp DWORD [heap + Rq(register) * 4], header::NEUTRAL as i32
            ; jne =>otherwise
            ; cmp DWORD [heap + Rq(register) * 4 + 4], BLANK.cast_signed()
            ; jne =>otherwise
        );
    }

    /// Writes a node at the position in `r8`, with the raw payload in `ecx`.
    fn write_node(&mut self, node: Node) {
        asm!(self
            ; shl ecx, PAYLOAD_SHIFT
            ; or ecx, node.encode() as i32
            ; mov [r9 + r8 * 4], ecx
            ; inc r8
        );
    }

    pub(super) fn quote(&mut self) {
        let [next_part, other, leave] = [(); 3].map(|()| self.out.new_dynamic_label());
        self.entry(&[Self::return_slot(Frame::Quote)]);
        asm!(self
            ; mov r8, [machine + field::VISITED]
            ; mov r9, [machine + field::OUTPUT]
            ; =>next_part
            ; cmp r8, [machine + field::VISIT_LIMIT]
            ; jae =>leave
        );
        self.expect_new_application(EAX, other);
        self.check_stack(leave);
        self.load_field(EDX, 1);
        self.load_field(ESI, 2);
        asm!(self
            ; lea ecx, [r8 + RAW.cast_signed()]
            ; mov [heap + rax * 4 + 4], ecx
            ; mov QWORD [heap + rax * 4 + 8], BLANK.cast_signed()
        );
        for (head, node) in [(header::VARIABLE, Node::VarApp(0)), (header::INERT, Node::LeafApp(0))]
        {
            asm!(self
                ; cmp DWORD [heap + rdx * 4], head as i32
                ; jne >no
                ; mov ecx, [heap + rdx * 4 + 4]
            );
            self.write_node(node);
            asm!(self; mov [machine + field::VISITED], r8; mov eax, esi);
            self.enter();
            asm!(self; no:);
        }
        asm!(self; mov DWORD [r9 + r8 * 4], Node::App.encode() as i32; inc r8; mov eax, edx);
        self.store_stack(-3, ESI);
        self.move_frame(1, Frame::Quote);
        self.store_stack_word(-3, BLANK);
        asm!(self; jmp =>next_part; =>other; cmp top32, 3; je =>leave);
        for (leaf, node) in [(header::VARIABLE, Node::Var(0)), (header::INERT, Node::Leaf(0))] {
            asm!(self; cmp DWORD [heap + rax * 4], leaf as i32; jne >no);
            self.load_field(ECX, 0);
            self.write_node(node);
            asm!(self; mov [machine + field::VISITED], r8);
            self.load_stack(EAX, -4);
            self.move_frame(-1, Frame::Quote);
            self.store_stack_word(-3, BLANK);
            self.enter();
            asm!(self; no:);
        }
        let exit = self.routines.exit_with_value;
        asm!(self; =>leave; mov [machine + field::VISITED], r8; jmp =>exit);
    }

    pub(super) fn compare(&mut self) {
        let [values, agree, evaluate, leave] = [(); 4].map(|()| self.out.new_dynamic_label());
        self.entry(&[Self::return_slot(Frame::CompareLeft)]);
        self.turn_frame(Frame::CompareRight);

        self.entry(&[Self::return_slot(Frame::CompareRight)]);
        self.load_stack(EDX, -3);
        asm!(self; =>values; cmp eax, edx; je =>agree);
        self.expect_new_application(EAX, leave);
        self.expect_new_application(EDX, leave);
        self.check_stack(leave);
        asm!(self
            ; mov r8, [machine + field::VISITED]
            ; cmp r8, [machine + field::VISIT_LIMIT]
            ; jae =>leave
            ; lea ecx, [r8 + RAW.cast_signed()]
            ; inc r8
            ; mov [machine + field::VISITED], r8
            ; mov esi, [heap + rdx * 4 + 8]
            ; mov r8d, [heap + rax * 4 + 8]
            ; mov r9d, [heap + rdx * 4 + 12]
            ; mov r10d, [heap + rax * 4 + 12]
            ; mov [heap + rax * 4 + 4], ecx
            ; mov [heap + rdx * 4 + 4], ecx
            ; cmp esi, r8d
            ; jne >defer
            ; mov eax, r9d
            ; mov edx, r10d
            // The pair in `eax` and `edx`, left and right, may be the very same thunk.
            ; =>evaluate
        );
        self.follow(EAX);
        self.follow(EDX);
        asm!(self; cmp eax, edx; je =>agree);
        self.store_stack(-3, EDX);
        self.store_stack_word(-2, Frame::CompareLeft.word());
        self.enter();
        asm!(self; defer:; mov edx, esi; mov eax, r8d);
        self.store_stack(-3, 9);
        self.store_stack(-2, 10);
        self.move_frame(2, Frame::CompareRight);
        asm!(self; jmp =>values; =>agree);
        if self.program.has_cycles {
            // The comparisons that end here must be closed, or meeting one again looks like a cycle.
            asm!(self; jmp =>leave);
        }
        asm!(self; cmp top32, 3; je =>leave);
        self.load_stack(EAX, -5);
        self.load_stack(EDX, -4);
        self.move_frame(-2, Frame::CompareRight);
        asm!(self; jmp =>evaluate; =>leave);
        self.store_stack(-3, EDX);
        let exit = self.routines.exit_with_value;
        asm!(self; jmp =>exit);
    }
}
