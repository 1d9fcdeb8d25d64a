//! Which static thunks are still needed. One is alive while some live closure's code can reach it,
//! so a definition is evaluated once, and yet a stream that it names is freed as it is consumed.

use crate::code::{Mention, NUMBER, Program};
use crate::object::header;

pub(super) struct Reached {
    blocks: Vec<bool>,
    statics: Vec<bool>,
    /// What has been reached but not yet looked into.
    pending: Vec<Mention>,
}

impl Reached {
    pub(super) fn new(program: &Program, statics_end: usize) -> Self {
        let (blocks, statics) = (vec![false; program.blocks.len()], vec![false; statics_end / 2]);
        Self { blocks, statics, pending: Vec::new() }
    }

    /// For a minor collection, which takes all old objects to be alive.
    pub(super) fn ignored() -> Self {
        Self { blocks: Vec::new(), statics: Vec::new(), pending: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn reach_header(&mut self, header: u32, program: &Program) {
        let number = program.word(header, NUMBER) as usize;
        if !self.blocks[number] {
            self.blocks[number] = true;
            let range = &program.blocks[number].mentions;
            self.pending.extend(&program.mentions[range.start as usize..range.end as usize]);
        }
    }

    #[inline(always)]
    pub(super) fn reach_static(&mut self, address: u32) {
        if !self.statics[address as usize / 2] {
            self.pending.push(Mention::Static(address));
        }
    }

    /// The next evaluated static thunk that turns out to be alive.
    pub(super) fn next_thunk(&mut self, statics: &[u32], program: &Program) -> Option<usize> {
        while let Some(mention) = self.pending.pop() {
            match mention {
                Mention::Header(header) => self.reach_header(header, program),
                Mention::Static(address) => {
                    let address = address as usize;
                    if !std::mem::replace(&mut self.statics[address / 2], true) {
                        if statics[address] == header::INDIRECTION {
                            return Some(address);
                        }
                        self.reach_header(statics[address], program);
                    }
                }
            }
        }
        None
    }
}
