//! Machine code for arithmetic on small integers.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};
use lazyrun_term::BinaryOp;

use super::assembler::{ECX, Translator};
use crate::object::{BLANK, header};

impl Translator<'_> {
    /// With the integer objects `edx` and `esi`, writes the object of their sum or its kin at
    /// `offset` and counts the step. Where the interpreter would give up, it jumps to `otherwise`
    /// with `eax`, `edx` and `esi` unchanged.
    pub(super) fn compute(&mut self, operator: BinaryOp, offset: i32, otherwise: DynamicLabel) {
        asm!(self; mov r8, [heap + rdx * 4 + 4]; mov r9, [heap + rsi * 4 + 4]);
        match operator {
            BinaryOp::Add => asm!(self; add r8, r9; jo =>otherwise),
            BinaryOp::Sub => asm!(self; sub r8, r9; jo =>otherwise),
            BinaryOp::Mul => asm!(self; imul r8, r9; jo =>otherwise),
            BinaryOp::Div | BinaryOp::Rem => self.divide(operator, otherwise),
            _ => return self.compute_truth(operator, offset),
        }
        self.store_heap_word(offset, header::INT);
        asm!(self; mov [heap + next * 4 + 4 * (offset + 1)], r8);
        self.count_delta(1);
    }

    /// Divides `r8` by a positive `r9`, rounding down.
    fn divide(&mut self, operator: BinaryOp, otherwise: DynamicLabel) {
        asm!(self
            ; test r9, r9
            ; jle =>otherwise
            ; xchg rax, r8
            ; cqo
            ; idiv r9
            // All ones if the remainder is negative.
            ; mov rcx, rdx
            ; sar rcx, 63
        );
        if operator == BinaryOp::Div {
            asm!(self; add rax, rcx);
        } else {
            asm!(self; and rcx, r9; lea rax, [rdx + rcx]);
        }
        asm!(self; xchg rax, r8);
    }

    fn compute_truth(&mut self, operator: BinaryOp, offset: i32) {
        asm!(self; mov ecx, header::FALSE as i32; mov edx, header::TRUE as i32; cmp r8, r9);
        match operator {
            BinaryOp::Le => asm!(self; cmovle ecx, edx),
            BinaryOp::Lt => asm!(self; cmovl ecx, edx),
            BinaryOp::Ge => asm!(self; cmovge ecx, edx),
            BinaryOp::Gt => asm!(self; cmovg ecx, edx),
            BinaryOp::Eq => asm!(self; cmove ecx, edx),
            _ => asm!(self; cmovne ecx, edx),
        }
        self.store_heap(offset, ECX);
        self.store_heap_word(offset + 1, BLANK);
        self.count_delta(1);
    }
}
