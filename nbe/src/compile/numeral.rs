//! Large literals, which count at run time instead of being built as terms.

use std::sync::LazyLock;

use lazyrun_term::{Encoding, Index, Numeral, Stop, Term};

use super::ir::{Kind, Value, Var};
use super::lower::{Lowering, Source};

/// Lends its binders to the large Church numerals.
static CHURCH: LazyLock<Term> =
    LazyLock::new(|| Term::lam("f", Term::lam("x", Term::var(Index(0)))));
static SCOTT_ZERO: LazyLock<Term> =
    LazyLock::new(|| Term::lam("z", Term::lam("s", Term::var(Index(1)))));
static SCOTT_SUCCESSOR: LazyLock<Term> = LazyLock::new(|| {
    let body = Term::app(Term::var(Index(0)), Term::var(Index(2)));
    Term::lam("n", Term::lam("z", Term::lam("s", body)))
});

impl Lowering<'_> {
    pub(super) fn lower_numeral(&mut self, variable: Var, numeral: Numeral) -> Result<(), Stop> {
        let count = self.leaf(&Term::int(numeral.value.cast_signed()))?;
        let (block, mut fields) = match numeral.encoding {
            Encoding::Church => {
                let block = self.closure(variable, Kind::Function)?;
                self.bind(block, Source::closed(&CHURCH), 2)?;
                let first = self.ir.block(block).parameters.start;
                (block, [count, Var(first), Var(first + 1)])
            }
            Encoding::Scott => {
                let (successor, zero) =
                    (self.top_level(&SCOTT_SUCCESSOR)?, self.top_level(&SCOTT_ZERO)?);
                (self.closure(variable, Kind::Thunk)?, [count, successor, zero])
            }
        };
        for field in &mut fields {
            *field = self.refer(*field, block)?;
        }
        let head = self.define(Value::Iterate(fields), block)?;
        self.ir.blocks[block.index()].head = Some(self.refer(head, block)?);
        Ok(())
    }
}
