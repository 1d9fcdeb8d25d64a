//! Drawing a [`Picture`](lazyrun_term::picture::Picture) as DOT or SVG, and laying out Böhm trees.

mod bohm;
mod dot;
mod layout;
mod pen;
mod route;
mod scene;
mod svg;
#[cfg(test)]
mod tests;

pub use bohm::{bohm_outline, picture_of_bohm_tree};
pub use dot::dot;
pub use svg::{svg, svg_fragment};

/// The nodes at which a graph is cut for drawing.
pub const MAX_NODES: usize = 300;

/// The terms at which a graph of reduction paths is cut, since each takes a line of text.
pub const MAX_TERMS: usize = 60;

/// The style sheet of [`svg_fragment`], for light and dark pages. A page needs it once.
pub const SVG_STYLE: &str = include_str!("picture.css");
