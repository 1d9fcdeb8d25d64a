//! Linked environments, for programs whose flat closures would take quadratic space. Look-up is
//! logarithmic, through the jump pointers of Myers's "An applicative random-access stack".

use crate::heap::Heap;
use crate::object::{BLANK, RAW, Ref, header};

impl Heap {
    /// The value, parent, jump and depth of an environment. The empty one is raw data.
    fn link(&self, environment: u32) -> [u32; 4] {
        if environment >= RAW {
            return [BLANK, BLANK, BLANK, RAW];
        }
        [0, 1, 2, 3].map(|position| self.field(Ref(environment), position))
    }

    /// The object that extends `parent` by `value`.
    #[cold]
    pub(super) fn new_link(&self, parent: u32, value: u32) -> [u32; 5] {
        let [_, _, near_jump, depth] = self.link(parent);
        let [_, _, far_jump, near_depth] = self.link(near_jump);
        let is_even = depth - near_depth == near_depth - self.link(far_jump)[3];
        [header::LINK, value, parent, if is_even { far_jump } else { parent }, depth + 1]
    }

    /// The value of the entry at the depth `wanted`.
    #[cold]
    pub(super) fn look_up(&self, mut environment: u32, wanted: u32) -> u32 {
        loop {
            let [value, parent, jump, depth] = self.link(environment);
            if depth == RAW | wanted {
                return value;
            }
            environment = if self.link(jump)[3] >= RAW | wanted { jump } else { parent };
        }
    }
}
