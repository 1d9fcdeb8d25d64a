//! α-equality, in time linear in the two terms as graphs.

use std::hash::{Hash, Hasher};
use std::iter;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::{Term, View};

/// Comparing a pair of subterms below this size again is cheaper than remembering it.
const WORTH_REMEMBERING: u64 = 32;

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.is(other) || (self.summary() == other.summary() && same_structure(self, other))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.summary().hash(state);
    }
}

fn same_structure(left: &Term, right: &Term) -> bool {
    let mut pending: SmallVec<[_; 16]> = smallvec![(left, right)];
    let mut seen = FxHashSet::default();
    while let Some((left, right)) = pending.pop() {
        if left.is(right) {
            continue;
        }
        if left.summary() != right.summary() || !same_node(left.view(), right.view()) {
            return false;
        }
        let may_recur = left.size() > WORTH_REMEMBERING && (left.is_shared() || right.is_shared());
        if !may_recur || seen.insert((left.address(), right.address())) {
            pending.extend(iter::zip(left.parts(), right.parts()).rev());
        }
    }
    true
}

fn same_node(left: View<'_>, right: View<'_>) -> bool {
    match (left, right) {
        (View::Lam(..), View::Lam(..)) | (View::App(..), View::App(..)) => true,
        (View::Var(a), View::Var(b)) => a == b,
        (View::Free(a), View::Free(b)) => a == b,
        (View::Level(a), View::Level(b)) => a == b,
        (View::Def(a), View::Def(b)) => a == b,
        (View::Const(a), View::Const(b)) => a == b,
        (View::Op(a, _), View::Op(b, _)) => a == b,
        _ => false,
    }
}
