//! Internal to `lazyrun`: terms, and what all engines share.
//!
//! Programs use the `lazyrun` crate. This one may change in any release.

#![forbid(unsafe_code)]

mod budget;
pub mod calculus;
mod counts;
mod definition;
pub mod delta;
mod derivation;
mod engine;
mod equality;
mod integer;
mod lets;
mod letters;
pub mod load;
mod loose;
pub mod memory;
mod name;
pub mod named;
pub mod notation;
mod observer;
mod op;
pub mod picture;
mod print;
mod rewrite;
mod simple_type;
mod stop;
mod substitute;
mod summary;
mod survey;
mod term;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
mod text;
#[cfg(any(test, feature = "testing"))]
pub mod transcript;
pub mod watch;

pub use budget::{Budget, Interrupt, Limits};
pub use counts::Counts;
pub use definition::{Definition, Encoding, Numeral};
pub use derivation::{Derivation, Inference, InferenceId, RuleSet};
pub use engine::{Answer, Compact, Engine, Form, Run, Supports, Threads};
pub use integer::Integer;
pub use letters::{has_several_letters, letters};
pub use name::{Index, Level, Name};
pub use observer::{Column, Event, Observer, State};
pub use op::{BinaryOp, Builtin, Const, Control, Gap, Notation, Op};
pub use print::{HeadNode, HeadSort, Precedence, Printer};
pub use simple_type::{Arrow, List, Type};
pub use stop::{Divergence, Limit, Stop};
pub use summary::{Region, Traits};
pub use term::{Address, Parts, Term, View};
pub use text::Text;

#[cfg(test)]
mod tests;
