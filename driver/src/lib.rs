//! Internal to `lazyrun`: the engine table, running scripts, comparison and reports.
//!
//! Programs use the `lazyrun` crate. This one may change in any release.

#![forbid(unsafe_code)]

pub mod agreement;
mod assertion;
pub mod compare;
pub mod engines;
mod exit;
pub mod outcome;
pub mod pictures;
mod plan;
mod proof;
pub mod quantity;
mod query;
mod reading;
mod record;
mod replay;
pub mod report;
mod runner;
pub mod settings;
mod show;
mod suggest;
pub mod sweep;
mod trace;

pub use exit::Exit;
pub use lazyrun_nbe::{CutPath, Io};
pub use plan::{Plan, Request};
pub use runner::{Context, Host, Runner};
pub use suggest::did_you_mean;
