//! From terms to a [`Program`], in three passes that each take about linear time: `lower` cuts the
//! terms into blocks, `capture` finds what each closure holds, and `emit` writes the code.

mod capture;
mod emit;
mod ir;
mod lower;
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

/// Pushes onto a table that may grow large, asking leave before it doubles.
#[inline]
fn append<T>(table: &mut Vec<T>, item: T, budget: &Budget) -> Result<u32, lazyrun_term::Limit> {
    if table.len() == table.capacity() && table.len() >= 1 << 16 {
        budget.reserve(size_of_val(table.as_slice()) as u64)?;
    }
    table.push(item);
    budget.tick()?;
    Ok(table.len() as u32 - 1)
}
