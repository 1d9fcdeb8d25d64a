//! From terms to a [`Program`], in three passes that each take about linear time: `lower` cuts the
//! terms into blocks, `capture` finds what each closure holds, and `emit` writes the code.

mod capture;
mod emit;
mod ir;
mod lower;
mod numeral;
mod scope;
mod share;
mod simplify;

use lazyrun_term::{Budget, Stop, Term};

use crate::code::Program;

/// When closures stop being flat.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Closures {
    /// Only where flat ones would take quadratic space.
    Flat,
    /// Always, which tests ask for.
    Linked,
}

/// Compiles terms without loose indices into one program, where they share their definitions.
pub(crate) fn compile(
    terms: &[&Term],
    closures: Closures,
    budget: &Budget,
) -> Result<Program, Stop> {
    let ir = lower::lower(terms, budget)?;
    let captures = capture::analyse(&ir, closures, budget)?;
    Ok(emit::emit(&ir, &captures, budget)?)
}
