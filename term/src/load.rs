//! What lies outside the papers' calculi: which terms an engine takes, definitions, and `fix` for
//! the engines that have no built-ins.

use crate::{Budget, Definition, Divergence, Index, Stop, Supports, Term, Traits, View};

/// The name in a trace of the unfolding of a definition, which is no step.
pub const UNFOLD: &str = "unfold";

/// Refuses a term that uses, itself or through a definition, what the engine has no rules for.
/// Every engine takes `fix`.
pub fn admit(term: &Term, supports: Supports, budget: &Budget) -> Result<(), Stop> {
    let traits = term.reachable_traits(budget)?;
    if traits.contains(Traits::CONTROL) && !supports.contains(Supports::CONTROL) {
        return Err(Stop::lacks("control operators"));
    }
    if traits.contains(Traits::BUILTIN) && !supports.contains(Supports::BUILTINS) {
        return Err(Stop::lacks("integers, Booleans and lists"));
    }
    Ok(())
}

/// The body of a definition, followed through those that only name another. Unfolding is no step,
/// so no step limit would end `x = x`: it is reported here.
#[inline]
pub fn unfold<'d>(definition: &'d Definition, budget: &Budget) -> Result<&'d Term, Stop> {
    let mut body = definition.body(budget)?;
    let (mut landmark, mut passed) = (definition, 0_u64);
    while let View::Def(next) = body.view() {
        if next == landmark {
            return Err(Divergence::Cycle.into());
        }
        passed += 1;
        if passed.is_power_of_two() {
            landmark = next;
        }
        body = next.body(budget)?;
    }
    Ok(body)
}

/// The combinator that an engine without built-ins takes `fix` for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    /// `λf. (λa. f (a a)) (λa. f (a a))`
    Y,
    /// `λf. (λa. f (λx. a a x)) (λa. f (λx. a a x))`, for call-by-value.
    Z,
}

impl Fixpoint {
    /// The closed term.
    pub fn combinator(self) -> Term {
        let var = |index| Term::var(Index(index));
        let again = match self {
            Self::Y => Term::app(var(0), var(0)),
            Self::Z => Term::lam("x", Term::app(Term::app(var(1), var(1)), var(0))),
        };
        let half = Term::lam("a", Term::app(var(1), again));
        Term::lam("f", Term::app(half.clone(), half))
    }

    /// What `fix function` is read as. Like unfolding a definition, this is no step.
    pub fn applied_to(self, function: &Term) -> Term {
        Term::app(self.combinator(), function.clone())
    }
}
