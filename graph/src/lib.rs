//! Internal to `lazyrun`: reduction by rewriting trees and shared graphs, and their pictures.

#![forbid(unsafe_code)]

mod tree;

pub use tree::Strategy;
