//! Small-step reduction by substitution, which the machines are held against.

use lazyrun_term::delta::{self, Shape};
use lazyrun_term::{Budget, Builtin, Limit, Op, Stop, Term, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    Name,
    Value,
    Head,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contraction {
    Beta,
    Delta,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Reduced {
    pub(crate) result: Term,
    pub(crate) beta: u64,
    pub(crate) delta: u64,
}

impl Strategy {
    pub(crate) fn step(self, term: &Term) -> Result<Option<(Contraction, Term)>, Stop> {
        let budget = Budget::unlimited();
        let by_value = self == Self::Value;
        let weak = if by_value { self } else { Self::Name };
        let (inner, evaluated) = match term.view() {
            View::Lam(..) if self == Self::Head => (self, 1),
            View::App(..) => (weak, if by_value { 2 } else { 1 }),
            View::Op(Op::Builtin(Builtin::Cons), _) if by_value => (weak, 2),
            View::Op(Op::Builtin(builtin), _) => (weak, builtin.tested()),
            _ => (weak, 0),
        };
        for position in 0..evaluated {
            if let Some((contraction, part)) = inner.step(&term.parts()[position])? {
                let mut parts = term.parts().to_vec();
                parts[position] = part;
                return Ok(Some((contraction, term.with_parts(parts))));
            }
            if let View::App(function, _) = term.view()
                && let shape @ (Shape::Const(_) | Shape::Cons) = Shape::of(function)
            {
                return Err(delta::not_a_function(shape));
            }
        }
        Ok(match term.view() {
            View::App(function, argument) if let View::Lam(_, body) = function.view() => {
                Some((Contraction::Beta, body.instantiate(argument, &budget)?))
            }
            View::Op(Op::Builtin(builtin), parts) => {
                delta::contract(builtin, parts, &budget)?.map(|next| (Contraction::Delta, next))
            }
            _ => None,
        })
    }

    /// Reduces for as long as the term stays small and the reduction short.
    pub(crate) fn reduce(self, term: &Term) -> Result<Reduced, Stop> {
        let mut reduced = Reduced { result: term.clone(), beta: 0, delta: 0 };
        while let Some((contraction, next)) = self.step(&reduced.result)? {
            reduced.result = next;
            match contraction {
                Contraction::Beta => reduced.beta += 1,
                Contraction::Delta => reduced.delta += 1,
            }
            if reduced.beta + reduced.delta > 300 || reduced.result.size() > 2000 {
                return Err(Limit::Steps.into());
            }
        }
        Ok(reduced)
    }
}

/// The normal form, if one is near.
pub(crate) fn normal_form(term: &Term) -> Option<Term> {
    fn descend(term: &Term, fuel: &mut u32) -> Option<Term> {
        *fuel = fuel.checked_sub(1)?;
        let outer = Strategy::Name.reduce(term).ok()?.result;
        let parts: Option<Vec<_>> = outer.parts().iter().map(|part| descend(part, fuel)).collect();
        Some(outer.with_parts(parts?))
    }
    descend(term, &mut 200)
}
