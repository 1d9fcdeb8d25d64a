//! The nodes of the graph, with edges that can be followed both ways.
//!
//! Only recursive definitions make cycles, and each cycle passes a closed node. So every path to a
//! variable passes its abstraction, and counting parents frees all but those cycles.

use std::{mem, ops};

use lazyrun_term::delta::Shape;
use lazyrun_term::{Budget, Builtin, Definition, Limit, Name, Term};
use slotmap::{Key, SlotMap};
use smallvec::SmallVec;

slotmap::new_key_type! {
    /// A node of the graph. The key of a dead node is never given out again.
    pub(super) struct NodeId;
}

/// The position of an abstraction's body.
pub(super) const BODY: usize = 0;
/// The position of an abstraction's variable, which it holds like a part.
pub(super) const VARIABLE: usize = 1;

/// A graph of fewer nodes is freed in no time.
const LARGE: usize = 1 << 18;
/// Moving so many edges costs no more than exchanging two nodes.
const FEW_PARENTS: usize = 4;

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// Holds the whole term as its one part.
    Root,
    /// `[body, variable]`
    Lam(Name),
    /// `[function, argument]`
    App,
    /// All occurrences of one bound variable.
    Variable(Name),
    /// A free variable or a constant.
    Atom(Term),
    Builtin(Builtin),
    /// A numeral that nobody has needed yet, or a definition such as `x = x`, which is its own part.
    Folded(Definition),
}

/// How far the reducer has come with a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Progress {
    Unevaluated,
    /// On the stack, on its way to weak head normal form.
    Evaluating,
    /// In weak head normal form.
    Evaluated,
    /// On the stack, while its parts are normalised.
    Normalising,
    Normal,
}

/// An edge as its start holds it.
#[derive(Clone, Copy, Default)]
struct Edge {
    to: NodeId,
    /// Where the matching [`Parent`] stands, so that it is removed in constant time.
    backlink: u32,
}

/// An edge as its end holds it.
#[derive(Clone, Copy)]
pub(super) struct Parent {
    pub(super) id: NodeId,
    position: u8,
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) progress: Progress,
    /// The definition that this is the value of.
    pub(super) definition: Option<Definition>,
    /// Whether it is the definition's body itself, and not a reduct.
    pub(super) is_as_written: bool,
    /// Whether it has been an argument or a computed value, and is not just a piece of a body.
    pub(super) is_passed_on: bool,
    /// Its counterpart in the β step under way; null otherwise.
    pub(super) copy: NodeId,
    edges: [Edge; 3],
    parents: SmallVec<[Parent; 1]>,
}

const _: () = assert!(size_of::<Node>() <= 104);

pub(super) type PartIds = SmallVec<[NodeId; 3]>;

impl Node {
    pub(super) fn part(&self, position: usize) -> NodeId {
        self.edges[position].to
    }

    /// Its parts, then null keys.
    pub(super) fn slots(&self) -> [NodeId; 3] {
        self.edges.map(|edge| edge.to)
    }

    /// Its subterms, of which an abstraction's variable is not one.
    pub(super) fn subterms(&self) -> impl Iterator<Item = NodeId> {
        let most = if matches!(self.kind, Kind::Lam(_)) { 1 } else { 3 };
        self.edges[..most].iter().map(|edge| edge.to).take_while(|id| !id.is_null())
    }

    pub(super) fn parents(&self) -> &[Parent] {
        &self.parents
    }

    /// What a built-in rule sees of it, once it is evaluated.
    pub(super) fn shape(&self) -> Shape<'_> {
        match &self.kind {
            Kind::Lam(_) => Shape::Function,
            Kind::Builtin(Builtin::Cons) => Shape::Cons,
            Kind::Atom(atom) => Shape::of(atom),
            _ => Shape::Neutral,
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: SlotMap<NodeId, Node>,
    dead: Vec<NodeId>,
}

impl ops::Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl ops::IndexMut<NodeId> for Graph {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id]
    }
}

impl Graph {
    pub(super) fn is_large(&self) -> bool {
        self.nodes.capacity() >= LARGE
    }

    /// Adds a node without parents. It lives until it has had one and lost it.
    pub(super) fn add(
        &mut self,
        kind: Kind,
        parts: &[NodeId],
        budget: &Budget,
    ) -> Result<NodeId, Limit> {
        budget.tick()?;
        if self.nodes.len() == self.nodes.capacity() && self.is_large() {
            budget.reserve((self.nodes.len() * size_of::<Node>()) as u64)?;
        }
        let id = self.nodes.insert(Node {
            kind,
            progress: Progress::Unevaluated,
            definition: None,
            is_as_written: false,
            is_passed_on: false,
            copy: NodeId::null(),
            edges: Default::default(),
            parents: SmallVec::new(),
        });
        for (position, &part) in parts.iter().enumerate() {
            self.link(id, position, part);
        }
        Ok(id)
    }

    /// Makes `to` the part of `from` at a position that holds no live edge.
    pub(super) fn link(&mut self, from: NodeId, position: usize, to: NodeId) {
        let parents = &mut self[to].parents;
        let backlink = parents.len() as u32;
        parents.push(Parent { id: from, position: position as u8 });
        self[from].edges[position] = Edge { to, backlink };
    }

    /// Overwrites `old` with `new` for all its parents, collects what dies of that, and gives the
    /// node's key from now on. Of the two, the one with far more parents keeps its key, so that no
    /// edge moves more than a logarithmic number of times.
    pub(super) fn overwrite(&mut self, mut old: NodeId, mut new: NodeId) -> NodeId {
        let is_on_stack =
            matches!(self[new].progress, Progress::Evaluating | Progress::Normalising);
        if !is_on_stack && self[old].parents.len() > self[new].parents.len() + FEW_PARENTS {
            self.exchange(old, new);
            mem::swap(&mut old, &mut new);
        }
        self.redirect(old, new);
        new
    }

    /// Hands all parents of `old` to another node, which keeps its key, and collects `old`.
    pub(super) fn redirect(&mut self, old: NodeId, new: NodeId) {
        self.move_parents(old, new, |_| true);
        if let Some(definition) = self[old].definition.take() {
            self[new].definition.get_or_insert(definition);
        }
        self.collect(old);
    }

    /// Makes the parents of `old` that `moves` picks point to `new` instead.
    pub(super) fn move_parents(&mut self, old: NodeId, new: NodeId, moves: impl Fn(&Node) -> bool) {
        for Parent { id, position } in mem::take(&mut self[old].parents) {
            self.link(id, position.into(), if moves(&self[id]) { new } else { old });
        }
    }

    /// Exchanges all but the keys and parents of two nodes.
    fn exchange(&mut self, first: NodeId, second: NodeId) {
        let [a, b] = self.nodes.get_disjoint_mut([first, second]).expect("two live nodes");
        mem::swap(a, b);
        mem::swap(&mut a.parents, &mut b.parents);
        for id in [first, second] {
            for Edge { to, backlink } in self[id].edges {
                if !to.is_null() {
                    self[to].parents[backlink as usize].id = id;
                }
            }
        }
    }

    /// Frees a node without parents, and all that only it kept alive.
    fn collect(&mut self, id: NodeId) {
        self.dead.push(id);
        while let Some(id) = self.dead.pop() {
            for position in 0..3 {
                let Edge { to, backlink } = self[id].edges[position];
                if to.is_null() {
                    break;
                }
                let parents = &mut self.nodes[to].parents;
                parents.swap_remove(backlink as usize);
                if let Some(&moved) = parents.get(backlink as usize) {
                    self[moved.id].edges[usize::from(moved.position)].backlink = backlink;
                } else if parents.is_empty() {
                    self.dead.push(to);
                }
            }
            self.nodes.remove(id);
        }
    }
}

#[cfg(test)]
impl Graph {
    /// The most nodes that were ever alive at once, rounded up.
    pub(super) fn capacity(&self) -> usize {
        self.nodes.capacity()
    }

    /// Panics unless edges and parents match, and no node but the root lacks a parent.
    pub(super) fn assert_consistent(&self) {
        for (id, node) in &self.nodes {
            assert_eq!(node.parents.is_empty(), matches!(node.kind, Kind::Root));
            assert!(node.copy.is_null());
            for (backlink, parent) in node.parents.iter().enumerate() {
                let edge = self[parent.id].edges[usize::from(parent.position)];
                assert_eq!((edge.to, edge.backlink as usize), (id, backlink));
            }
        }
    }
}
