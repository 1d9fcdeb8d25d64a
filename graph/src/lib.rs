//! Internal to `lazyrun`: reduction by rewriting trees and shared graphs, and their pictures.

#![forbid(unsafe_code)]

pub mod draw;
mod path;
pub mod proof;
mod redex;
mod reductions;
mod sharing;
mod tree;

pub use redex::{Redex, RedexKind, redexes};
pub use reductions::reductions;
pub use sharing::{GRAPH, GraphReduction};
pub use tree::Strategy;
