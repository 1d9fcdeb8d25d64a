//! Machine code for one block.

use dynasmrt::{DynasmApi, DynasmLabelApi};
use lazyrun_term::{BinaryOp, Builtin};

use super::assembler::{EAX, ECX, EDX, ESI, Translator, field};
use super::decode::{Body, Object, Place, Push};
use crate::code::{ARITY, BODY, COST, Entry};
use crate::object::{Frame, Ref, builtin_at, header};

/// The registers that keep what a block's pushes would overwrite: `esi` and `r8d` to `r10d`.
/// Beyond them, the processor's stack does.
const KEEPERS: [u8; 4] = [ESI, 8, 9, 10];

impl Translator<'_> {
    pub(super) fn block(&mut self, header: u32) {
        let entry = self.program.entry(header);
        if entry == Entry::Trap {
            return self.selector(header);
        }
        let (body, routines) = (Body::decode(self.program, header), self.routines);
        let doors = (header >= header::END).then(|| self.doors(header));
        self.entry(&[header]);
        doors.inspect(|doors| asm!(self; =>doors.front));
        if body.arity > 0 {
            asm!(self; lea ecx, [BYTE frame + body.arity as i8]; cmp top32, ecx; jb =>routines.wait);
        }
        doors.inspect(|doors| asm!(self; =>doors.called));
        if body.allocation > 0 {
            self.check_heap(routines.exit_for_room);
        }
        if entry == Entry::Thunk || pushed_words(&body.pushes) > body.arity {
            self.check_stack(routines.exit_for_room);
        }
        match self.program.word(header, COST) {
            0 => {}
            cost @ ..128 => asm!(self; sub fuel, BYTE cost as i8; js =>routines.exit_for_fuel),
            cost => asm!(self; sub fuel, cost as i32; js =>routines.exit_for_fuel),
        }
        doors.inspect(|doors| asm!(self; =>doors.admitted));
        for (offset, object) in &body.objects {
            match object {
                Object::Plain(header, fields) => self.allocate(*offset, *header, fields),
                Object::Computed(operator, operands) => {
                    self.speculate(*offset, *operator, *operands)
                }
            }
        }
        if body.delta > 0 {
            self.count_delta(body.delta);
        }
        self.call(&body, entry);
    }

    fn load(&mut self, register: u8, place: Place) {
        match place {
            Place::Field(position) => self.load_field(register, position),
            Place::Argument(position) => self.load_stack(register, -1 - position),
            Place::Local(offset @ ..128) => {
                asm!(self; lea Rd(register), [BYTE next + offset as i8])
            }
            Place::Local(offset) => asm!(self; lea Rd(register), [next + offset]),
            Place::Constant(word) => asm!(self; mov Rd(register), word.cast_signed()),
        }
    }

    fn allocate(&mut self, offset: i32, header: u32, fields: &[Place]) {
        self.store_heap_word(offset, header);
        for (field, offset) in fields.iter().zip(offset + 1..) {
            if let Place::Constant(word) = field {
                self.store_heap_word(offset, *word);
            } else {
                self.load(ECX, *field);
                self.store_heap(offset, ECX);
            }
        }
    }

    fn speculate(&mut self, offset: i32, operator: BinaryOp, operands: [Place; 2]) {
        let (delay, done) = (self.out.new_dynamic_label(), self.out.new_dynamic_label());
        self.load(EDX, operands[0]);
        self.load(ESI, operands[1]);
        for (register, operand) in [EDX, ESI].into_iter().zip(operands) {
            if !matches!(operand, Place::Constant(word) if self.heap.header(Ref(word)) == header::INT)
            {
                self.follow(register);
                asm!(self; cmp ecx, header::INT as i32; jne =>delay);
            }
        }
        self.compute(operator, offset, delay);
        asm!(self; jmp =>done; =>delay);
        self.store_heap_word(offset, header::deferred(Frame::Left(operator)));
        self.store_heap(offset + 1, EDX);
        self.store_heap(offset + 2, ESI);
        asm!(self; =>done);
    }

    /// The header that the object at `place` is sure to have, if it is one of the program's own.
    fn known_header(&self, body: &Body, place: Place) -> Option<u32> {
        let header = match place {
            Place::Local(offset) => body.header_at(offset)?,
            Place::Constant(word) => Some(self.heap.header(Ref(word)))
                .filter(|header| self.program.entry(*header) != Entry::Thunk)?,
            Place::Field(_) | Place::Argument(_) => return None,
        };
        (header >= header::END).then_some(header)
    }

    /// Replaces the block's arguments by its pushes, and enters its head.
    fn call(&mut self, body: &Body, entry: Entry) {
        // A selector that is pushed last gets the head at once, and pushes itself only if need be.
        let (pushes, selector) = match body.pushes.split_last() {
            Some((Push::Frame(Frame::Select, place), others))
                if let Some(header) = self.known_header(body, *place) =>
            {
                (others, Some((*place, header)))
            }
            _ => (body.pushes.as_slice(), None),
        };
        let kept = self.keep(body, pushes, entry);
        if entry == Entry::Thunk {
            self.start_thunk();
        }
        let fetch = |this: &mut Self, register: u8, place: Place| match kept
            .iter()
            .position(|other| *other == place)
        {
            Some(index) if index < KEEPERS.len() => KEEPERS[index],
            Some(index) => {
                asm!(this; mov Rd(register), [rsp + 4 * index as i32]);
                register
            }
            None => {
                this.load(register, place);
                register
            }
        };
        let mut offset = -body.arity;
        for push in pushes {
            let (Push::Argument(place) | Push::Frame(_, place)) = *push;
            match place {
                Place::Argument(position) if offset == -1 - position => {}
                Place::Constant(word) => self.store_stack_word(offset, word),
                _ => {
                    let register = fetch(self, ECX, place);
                    self.store_stack(offset, register);
                }
            }
            if let Push::Frame(frame, _) = push {
                self.complete_frame(offset, *frame);
            }
            offset += pushed_words(&[*push]);
        }
        if let Some((place, _)) = selector {
            self.load(EDX, place);
        }
        let head = fetch(self, EAX, body.head);
        if head != EAX {
            asm!(self; mov eax, Rd(head));
        }
        match offset {
            0 => {}
            -128..128 => asm!(self; add top32, BYTE offset as i8),
            _ => asm!(self; add top32, offset),
        }
        match body.allocation {
            0 => {}
            words @ ..128 => asm!(self; add next32, BYTE words as i8),
            words => asm!(self; add next32, words),
        }
        match (selector, self.known_header(body, body.head)) {
            (Some((_, selector)), _) => {
                let front = self.doors(selector).front;
                asm!(self; jmp =>front);
            }
            (None, Some(header)) => {
                let arguments =
                    pushes.iter().rev().take_while(|push| matches!(push, Push::Argument(_)));
                let is_saturated = arguments.count() >= self.program.word(header, ARITY) as usize;
                let doors = self.doors(header);
                asm!(self; jmp =>if is_saturated { doors.called } else { doors.front });
            }
            (None, None) => self.enter(),
        }
    }

    /// Saves what is needed after it has been overwritten, and gives the places saved, in order.
    fn keep(&mut self, body: &Body, pushes: &[Push], entry: Entry) -> Vec<Place> {
        let mut kept = Vec::new();
        let mut unchanged = Vec::new();
        let mut offset = -body.arity;
        for push in pushes.iter().chain([&Push::Argument(body.head)]) {
            let (Push::Argument(place) | Push::Frame(_, place)) = *push;
            let is_lost = match place {
                Place::Field(position) => entry == Entry::Thunk && position == 0,
                Place::Argument(position) => -1 - position < offset && !unchanged.contains(&place),
                Place::Local(_) | Place::Constant(_) => false,
            };
            if is_lost && !kept.contains(&place) {
                if let Some(keeper) = KEEPERS.get(kept.len()) {
                    self.load(*keeper, place);
                } else {
                    self.load(ECX, place);
                    asm!(self; mov [rsp + 4 * kept.len() as i32], ecx);
                }
                kept.push(place);
            }
            if place == Place::Argument(-1 - offset) {
                unchanged.push(place);
            }
            offset += pushed_words(&[*push]);
        }
        kept
    }

    /// The selector in `edx` tests the object in `eax`. A value that has been returned to its frame
    /// comes in by the table of entries, with room made and the frame popped.
    fn selector(&mut self, header: u32) {
        let (doors, routines) = (self.doors(header), self.routines);
        let is_case = builtin_at(self.program.word(header, ARITY)) == Builtin::Case;
        let tested =
            if is_case { [header::NIL, header::CONS] } else { [header::TRUE, header::FALSE] };
        let (sides, wait) =
            (tested.map(|_| self.out.new_dynamic_label()), self.out.new_dynamic_label());
        let test = |this: &mut Self| {
            for (tested, side) in tested.into_iter().zip(sides) {
                asm!(this; cmp ecx, tested as i32; je =>side);
            }
        };
        let push_frame = |this: &mut Self| {
            this.store_stack(0, EDX);
            this.complete_frame(0, Frame::Select);
            asm!(this; add top32, 3);
        };
        self.entry(&[header]);
        asm!(self; mov ecx, [heap + rax * 4]);
        test(self);
        push_frame(self);
        asm!(self; jmp =>routines.exit_for_builtin; =>doors.front);
        self.check_heap(wait);
        self.check_stack(wait);
        self.follow(EAX);
        test(self);
        asm!(self; =>wait);
        push_frame(self);
        self.enter();
        for (side, label) in sides.into_iter().enumerate() {
            let branch = self.program.word(header, BODY + side);
            let fields = self.program.word(branch, ARITY);
            asm!(self; =>label);
            if fields > 0 {
                for (position, offset) in [(2, 0), (1, 1)] {
                    self.load_field(ECX, position);
                    self.store_stack(offset, ECX);
                }
                asm!(self; add top32, 2);
            }
            let (steps, admitted) =
                (1 + self.program.word(branch, COST) - fields, self.doors(branch).admitted);
            asm!(self
                ; sub fuel, steps as i32
                ; inc QWORD [machine + field::DELTA]
                ; mov eax, edx
                ; jmp =>admitted
            );
        }
    }
}

fn pushed_words(pushes: &[Push]) -> i32 {
    pushes.iter().map(|push| if matches!(push, Push::Frame(..)) { 3 } else { 1 }).sum()
}
