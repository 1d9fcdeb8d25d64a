//! What the de Bruijn indices of a term stand for: persistent lists, searched in logarithmic time
//! through the jump pointers of Myers's "An applicative random-access stack".

use lazyrun_term::{Budget, Index, Limit};

use super::ir::{BlockId, Var};
use crate::table::append;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Scope(u32);

impl Scope {
    pub(super) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub(super) variable: Var,
    /// The block in which the binder was passed.
    pub(super) block: BlockId,
    parent: Scope,
    jump: Scope,
    depth: u32,
}

pub(super) struct Scopes(Vec<Binder>);

impl Scopes {
    pub(super) fn new() -> Self {
        let (variable, block, parent) = (Var(0), BlockId::TOP, Scope::EMPTY);
        Self(vec![Binder { variable, block, parent, jump: parent, depth: 0 }])
    }

    /// The innermost binder of `scope`.
    pub(super) fn binder(&self, scope: Scope) -> Binder {
        self.0[scope.0 as usize]
    }

    pub(super) fn bind(
        &mut self,
        parent: Scope,
        variable: Var,
        block: BlockId,
        budget: &Budget,
    ) -> Result<Scope, Limit> {
        let near = self.binder(parent);
        let far = self.binder(near.jump);
        let is_even = near.depth - far.depth == far.depth - self.binder(far.jump).depth;
        let jump = if is_even { far.jump } else { parent };
        let binder = Binder { variable, block, parent, jump, depth: near.depth + 1 };
        append(&mut self.0, binder, budget).map(Scope)
    }

    /// The part of `scope` whose innermost binder is that of `index`.
    pub(super) fn find(&self, mut scope: Scope, index: Index) -> Scope {
        let depth = self.binder(scope).depth - index.0;
        loop {
            let binder = self.binder(scope);
            if binder.depth == depth {
                return scope;
            }
            scope =
                if self.binder(binder.jump).depth >= depth { binder.jump } else { binder.parent };
        }
    }
}
