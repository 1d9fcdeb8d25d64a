//! Internal to `lazyrun`: normalisation by evaluation.

mod eta;
mod two_level;
mod types;

pub use eta::{eta_long, eta_reduce};
pub use two_level::TWO_LEVEL;
pub use types::{Clash, TypeError, principal_type};
