//! Positions that keep the order of each node's parts, which general graph layouts do not.
//!
//! Each node hangs under one of its parents in the row above, and each other edge hangs as a chain
//! of lanes in that part's place. This tree is packed as in Reingold and Tilford's "Tidier drawings
//! of trees".

use lazyrun_term::picture::{EdgeKind, Picture};

use super::{Extent, Layout};

/// The room on each side of the place where a part would be, had it not hung elsewhere.
const VACANCY: f64 = 10.0;

#[derive(Clone, Default)]
struct Family {
    /// The slots that a parent is centred over.
    parts: Vec<usize>,
    /// The lanes of edges that climb back to it, which pass to the right of those.
    returns: Vec<usize>,
}

pub(super) fn place(layout: &mut Layout, picture: &Picture) {
    let families = spanning_tree(layout, picture);
    let mut downwards: Vec<_> = (0..layout.slots.len()).collect();
    downwards.sort_by_key(|&slot| layout.slots[slot].row);

    // The extent of each subtree in each of its rows, lowest first; `x` is relative to the parent.
    let mut outlines = vec![Vec::<Extent>::new(); layout.slots.len()];
    for &slot in downwards.iter().rev() {
        let Family { parts, returns } = &families[slot];
        let mut outline = Vec::new();
        for &child in parts.iter().chain(returns) {
            layout.slots[child].x = append(&mut outline, &std::mem::take(&mut outlines[child]));
        }
        let centre = parts.last().map_or(0.0, |&last| layout.slots[last].x / 2.0);
        parts.iter().chain(returns).for_each(|&child| layout.slots[child].x -= centre);
        outline.iter_mut().for_each(|extent| *extent = extent.moved(-centre));
        outline.push(layout.slots[slot].extent);
        outlines[slot] = outline;
    }
    let mut forest = Vec::new();
    for &slot in &downwards {
        if layout.slots[slot].row == 0 {
            layout.slots[slot].x = append(&mut forest, &outlines[slot]);
        }
        for &child in families[slot].parts.iter().chain(&families[slot].returns) {
            layout.slots[child].x += layout.slots[slot].x;
        }
    }
    lean_lanes(layout, picture, downwards);
}

fn spanning_tree(layout: &mut Layout, picture: &Picture) -> Vec<Family> {
    let edges = || picture.edges.iter().enumerate().filter(|(_, e)| e.kind != EdgeKind::Binder);
    let mut owners = vec![None; picture.nodes.len()];
    let mut families = vec![Family::default(); layout.slots.len()];
    for (position, edge) in edges() {
        let (from, to, course) = (edge.from.0, edge.to.0, layout.courses[position].clone());
        let below = layout.slots[from].row + 1;
        course.lanes.windows(2).for_each(|pair| families[pair[0]].parts.push(pair[1]));
        let part = if course.is_back {
            families[to].returns.extend(course.lanes.first());
            None
        } else if layout.slots[to].row != below {
            course.lanes.first().copied()
        } else if owners[to] == Some(from) {
            continue;
        } else {
            (*owners[to].get_or_insert(from) == from).then_some(to)
        };
        // Only parts have sides to keep.
        let keeps_side = edge.kind == EdgeKind::Part;
        families[from]
            .parts
            .extend(part.or_else(|| keeps_side.then(|| layout.add_slot(below, VACANCY))));
    }
    families.resize(layout.slots.len(), Family::default());
    families
}

/// Adds a subtree as closely as it fits to the right of `outline`, and gives its position.
fn append(outline: &mut Vec<Extent>, subtree: &[Extent]) -> f64 {
    let rows = outline.iter().rev().zip(subtree.iter().rev());
    let x = rows.map(|(before, own)| before.right + own.left).fold(0.0, f64::max);
    for (before, own) in outline.iter_mut().rev().zip(subtree.iter().rev()) {
        before.right = own.right + x;
    }
    let deeper = &subtree[..subtree.len().saturating_sub(outline.len())];
    outline.splice(0..0, deeper.iter().map(|extent| extent.moved(x)));
    x
}

impl Extent {
    fn moved(self, right: f64) -> Self {
        Self { left: self.left - right, right: self.right + right }
    }
}

/// Moves lanes towards the straight line of their edge, as far as their neighbours allow.
fn lean_lanes(layout: &mut Layout, picture: &Picture, mut order: Vec<usize>) {
    let slots = &mut layout.slots;
    let mut ends = vec![None; slots.len()];
    for (edge, course) in picture.edges.iter().zip(&layout.courses).filter(|(_, c)| !c.is_back) {
        let chain = [&[edge.from.0], &course.lanes[..], &[edge.to.0]].concat();
        chain.windows(3).for_each(|three| ends[three[1]] = Some((three[0], three[2])));
    }
    order.sort_by(|&a, &b| slots[a].row.cmp(&slots[b].row).then(slots[a].x.total_cmp(&slots[b].x)));
    for _ in 0..LEANING_ROUNDS {
        for (position, &lane) in order.iter().enumerate() {
            let Some((above, below)) = ends[lane] else { continue };
            let neighbour =
                |at: usize| order.get(at).map(|&n| &slots[n]).filter(|n| n.row == slots[lane].row);
            let least =
                neighbour(position.wrapping_sub(1)).map_or(f64::MIN, |n| n.x + n.extent.right);
            let most = neighbour(position + 1).map_or(f64::MAX, |n| n.x - n.extent.left);
            let wish = (slots[above].x + slots[below].x) / 2.0;
            let Extent { left, right } = slots[lane].extent;
            slots[lane].x = wish.max(least + left).min(most - right);
        }
    }
}

const LEANING_ROUNDS: usize = 12;
