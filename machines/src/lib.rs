//! Internal to `lazyrun`: abstract machines and big-step evaluators.
//!
//! Programs use the `lazyrun` crate. This one may change in any release.

#![forbid(unsafe_code)]

mod big_step;
mod builtins;
mod cek;
mod ces;
mod closure;
mod driver;
mod env;
mod fresh;
mod head;
mod heap;
mod kam;
mod krivine;
mod milner;
mod need;
mod notation;
mod pen;
mod reader;
mod rknl;
mod rule;
mod stack;
mod watch;

use lazyrun_term::load;

pub use big_step::{BIG_NAME, BIG_NEED, BIG_VALUE, BigStep};
pub use cek::{CEK, Cek};
pub use ces::{CES, Ces};
pub use head::{HEAD_ABS, HEAD_COALESCED, HEAD_PROJ, KRIVINE_SUBST};
pub use kam::{HEAD_ENV, KAM, Kam};
pub use krivine::{KRIVINE, Krivine};
pub use milner::{MILNER, Milner};
pub use need::NEED;
pub use rknl::RKNL;
