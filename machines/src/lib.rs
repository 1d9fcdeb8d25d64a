//! Internal to `lazyrun`: abstract machines and big-step evaluators.
//!
//! Programs use the `lazyrun` crate. This one may change in any release.

#![forbid(unsafe_code)]
#![allow(dead_code, unused_imports, unused_macros)]

mod driver;
mod env;
mod fresh;
mod head;
mod need;
mod rknl;
mod rule;

use lazyrun_term::load;

pub use head::{HEAD_ABS, HEAD_COALESCED, HEAD_PROJ, KRIVINE_SUBST};
pub use need::NEED;
pub use rknl::RKNL;
