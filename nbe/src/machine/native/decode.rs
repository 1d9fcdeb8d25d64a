//! A block's instructions, with each register replaced by the place that its value comes from.

use lazyrun_term::BinaryOp;

use crate::code::{ARITY, BODY, Op, Program, SIZE};
use crate::object::Frame;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// A field of the closure.
    Field(i32),
    /// An argument: the first is 0.
    Argument(i32),
    /// The object at this offset among those that the block allocates.
    Local(i32),
    Constant(u32),
}

pub(super) enum Object {
    /// A header and its fields.
    Plain(u32, Vec<Place>),
    Computed(BinaryOp, [Place; 2]),
}

#[derive(Clone, Copy)]
pub(super) enum Push {
    Argument(Place),
    Frame(Frame, Place),
}

pub(super) struct Body {
    pub(super) arity: i32,
    /// Each with its offset.
    pub(super) objects: Vec<(i32, Object)>,
    /// The words of all objects.
    pub(super) allocation: i32,
    pub(super) delta: u32,
    pub(super) pushes: Vec<Push>,
    pub(super) head: Place,
}

impl Body {
    pub(super) fn decode(program: &Program, header: u32) -> Self {
        let (fields, arity) =
            (program.word(header, SIZE) as i32 - 1, program.word(header, ARITY) as i32);
        let mut places: Vec<_> =
            (0..fields).map(Place::Field).chain((0..arity).map(Place::Argument)).collect();
        let (objects, pushes, head) = (Vec::new(), Vec::new(), Place::Field(0));
        let mut body = Self { arity, objects, allocation: 0, delta: 0, pushes, head };
        let mut code = &program.code[header as usize + BODY..];
        loop {
            let (op, first, second) = (Op::ALL[code[0] as usize], code[1], code[2]);
            if matches!(op, Op::Allocate | Op::Compute | Op::Reserve) {
                places.resize(places.len().max(first as usize + 1), head);
                let offset = if op == Op::Reserve { second as i32 } else { body.allocation };
                places[first as usize] = Place::Local(offset);
            }
            let place = |operand: &u32| match operand.cast_signed() {
                0.. => places[*operand as usize],
                _ => Place::Constant(program.constants[!operand as usize]),
            };
            let length = match op {
                Op::Allocate => {
                    let size = program.word(second, SIZE) as usize;
                    body.add(
                        size,
                        Object::Plain(second, code[3..2 + size].iter().map(place).collect()),
                    );
                    2 + size
                }
                Op::Compute => {
                    let Frame::Left(operator) = Frame::from_word(second) else {
                        unreachable!("an operator")
                    };
                    body.add(3, Object::Computed(operator, [place(&code[3]), place(&code[4])]));
                    5
                }
                Op::Reserve => 3,
                Op::Frame => {
                    body.pushes.push(Push::Frame(Frame::from_word(first), place(&code[2])));
                    3
                }
                Op::Count => {
                    body.delta = first;
                    2
                }
                Op::Push | Op::Call => {
                    let length = 2 + first as usize;
                    body.pushes.extend(code[2..length].iter().map(place).map(Push::Argument));
                    if op == Op::Call {
                        return Self { head: place(&code[length]), ..body };
                    }
                    length
                }
                Op::Bind | Op::Lookup => unreachable!("linked programs are interpreted"),
            };
            code = &code[length..];
        }
    }

    fn add(&mut self, size: usize, object: Object) {
        self.objects.push((self.allocation, object));
        self.allocation += size as i32;
    }

    /// The header of the object that the block allocates at `offset`, if that is always the same.
    pub(super) fn header_at(&self, offset: i32) -> Option<u32> {
        let index = self.objects.binary_search_by_key(&offset, |(offset, _)| *offset).ok()?;
        if let Object::Plain(header, _) = self.objects[index].1 { Some(header) } else { None }
    }
}
