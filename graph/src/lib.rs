//! Internal to `lazyrun`: reduction by rewriting trees and shared graphs, and their pictures.
