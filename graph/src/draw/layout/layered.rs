//! Positions for a graph whose edges have no order, from `rust-sugiyama`, which lessens crossings.

use lazyrun_term::picture::Picture;
use rust_sugiyama::configure::{Config, RankingType};

use super::{LANE, Layout};

/// The library takes more than quadratic time, and cannot be stopped.
const MAX_SLOTS: usize = 400;

/// Whether the graph is small enough, and no tree.
pub(super) fn suits(layout: &Layout, picture: &Picture) -> bool {
    picture.edges.len() >= picture.nodes.len()
        && layout.slots.len() + picture.edges.len() <= MAX_SLOTS
}

pub(super) fn place(layout: &mut Layout, picture: &Picture) {
    // Lanes go in as vertices, since the library does not tell where it leads long edges.
    let mut links = Vec::new();
    for (position, edge) in picture.edges.iter().enumerate().filter(|(_, e)| e.from != e.to) {
        let (mut top, mut bottom) = (edge.from.0, edge.to.0);
        if layout.courses[position].is_back {
            let turn = layout.add_slot(layout.slots[top].row + 1, LANE);
            links.push((top as u32, turn as u32));
            (top, bottom) = (bottom, turn);
        }
        let chain = [&[top], &layout.courses[position].lanes[..], &[bottom]].concat();
        links.extend(chain.windows(2).map(|pair| (pair[0] as u32, pair[1] as u32)));
    }
    let widths = layout.slots.iter().map(|slot| (slot.extent.left + slot.extent.right, 1.0));
    let vertices: Vec<_> = (0..).zip(widths).collect();
    let config = Config { vertex_spacing: 0.0, ranking_type: RankingType::Up, ..Config::default() };
    let mut taken = 0.0_f64;
    for (component, ..) in rust_sugiyama::from_vertices_and_edges(&vertices, &links, &config) {
        let lefts = component.iter().map(|&(slot, (x, _))| x - vertices[slot].1.0 / 2.0);
        let shift = taken - lefts.clone().fold(f64::MAX, f64::min);
        for (&(slot, _), left) in component.iter().zip(lefts) {
            let slot = &mut layout.slots[slot];
            slot.x = shift + left + slot.extent.left;
            taken = taken.max(slot.x + slot.extent.right);
        }
    }
}
