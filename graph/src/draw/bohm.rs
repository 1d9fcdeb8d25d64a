//! Böhm trees as trees: one node for each head normal form, with its arguments below.

use lazyrun_term::picture::{EdgeKind, NodeKind, Picture};
use lazyrun_term::{Budget, HeadNode, HeadSort, Limit, Term, Text};

/// The picture of a Böhm tree, as far as the `max_nodes` nodes nearest to its root.
pub fn picture_of_bohm_tree(tree: &Term, max_nodes: usize) -> Picture {
    let nodes = tree.head_tree(max_nodes, &Budget::unlimited()).expect("there is no limit to meet");
    let (mut picture, mut ancestors) = (Picture::default(), Vec::new());
    for HeadNode { depth, label, sort, .. } in nodes {
        let kind = if sort == HeadSort::Head { NodeKind::Abstraction } else { NodeKind::Gap };
        let id = picture.add_node(kind, label);
        ancestors.truncate(depth);
        if let Some(&parent) = ancestors.last() {
            picture.add_edge(parent, id, EdgeKind::Part);
        }
        ancestors.push(id);
        if sort == HeadSort::Omitted {
            picture.cut_at = Some(max_nodes);
        }
    }
    picture
}

/// A Böhm tree as text, one line for each node.
pub fn bohm_outline(tree: &Term, budget: &Budget) -> Result<Vec<Text>, Limit> {
    // What stands below each ancestor's branch: a line, if it has siblings still to come.
    let mut margin = Vec::new();
    let line = |HeadNode { depth, label, is_last, .. }| {
        budget.spend(1 + depth as u64)?;
        if depth == 0 {
            return Ok(label.into());
        }
        margin.truncate(depth - 1);
        let (branch, below) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        let line = format!("{}{branch}{label}", margin.concat());
        margin.push(below);
        Ok(line.into())
    };
    tree.head_tree(usize::MAX, budget)?.into_iter().map(line).collect()
}
