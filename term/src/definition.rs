//! Definitions: closed terms that stay folded under a name until an engine needs them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use triomphe::Arc;

use crate::{Budget, Index, Limit, Name, Term, Traits, View, memory};

/// A named term without loose indices. Two are equal when they are the same definition, or
/// literals for the same numeral.
#[derive(Clone)]
pub struct Definition(Arc<Entry>);

struct Entry {
    name: Name,
    kind: Kind,
    body: OnceLock<Term>,
    unfolded: OnceLock<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Abbreviation,
    Recursive,
    Numeral(Numeral),
}

/// A way to write natural numbers as λ-terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// `λf x. f (… (f x))`
    Church,
    /// `λz s. z` for zero, `λz s. s n` for the successor of `n`.
    Scott,
}

/// A natural number in an encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numeral {
    /// How it is written as a term.
    pub encoding: Encoding,
    /// The number.
    pub value: u64,
}

impl Definition {
    fn new(name: Name, kind: Kind, body: OnceLock<Term>) -> Self {
        Self(Arc::new(Entry { name, kind, body, unfolded: OnceLock::new() }))
    }

    /// A definition that does not reach itself.
    pub fn abbreviation(name: Name, body: Term) -> Self {
        Self::new(name, Kind::Abbreviation, body.into())
    }

    /// A definition that reaches itself. It must be [tied](Self::tie) before it is used, and is
    /// then a cycle that lives as long as the process.
    pub fn recursive(name: Name) -> Self {
        Self::new(name, Kind::Recursive, OnceLock::new())
    }

    /// A literal, spelled `name`, whose term is built when an engine first asks for it.
    pub fn numeral(name: Name, numeral: Numeral) -> Self {
        Self::new(name, Kind::Numeral(numeral), OnceLock::new())
    }

    /// Gives a recursive definition its body.
    pub fn tie(&self, body: Term) {
        assert!(self.0.body.set(body).is_ok(), "`{}` is tied once", self.name());
    }

    /// The name it is folded under.
    pub fn name(&self) -> Name {
        self.0.name
    }

    /// Whether it reaches itself, and so stays in results as its name.
    pub fn is_recursive(&self) -> bool {
        self.0.kind == Kind::Recursive
    }

    /// The numeral, if this is a literal.
    pub fn as_numeral(&self) -> Option<Numeral> {
        match self.0.kind {
            Kind::Numeral(numeral) => Some(numeral),
            Kind::Abbreviation | Kind::Recursive => None,
        }
    }

    /// The body as written. Each call costs a tick, so that `x = x` meets the time limit.
    #[inline]
    pub fn body(&self, budget: &Budget) -> Result<&Term, Limit> {
        budget.tick()?;
        if let Some(body) = self.0.body.get() {
            return Ok(body);
        }
        let numeral = self.as_numeral().expect("a recursive definition is tied before its use");
        let body = numeral.to_term(budget)?;
        Ok(self.0.body.get_or_init(|| body))
    }

    fn unfolded(&self, budget: &Budget) -> Result<Term, Limit> {
        if let Some(unfolded) = self.0.unfolded.get() {
            return Ok(unfolded.clone());
        }
        let unfolded = memory::deep(|| self.body(budget)?.unfold(budget))?;
        Ok(self.0.unfolded.get_or_init(|| unfolded).clone())
    }
}

impl Term {
    /// The term with every definition unfolded but the recursive ones. Sharing is kept.
    pub fn unfold(&self, budget: &Budget) -> Result<Term, Limit> {
        self.rewrite_everywhere(budget, |term| match term.view() {
            _ if !term.traits().contains(Traits::ABBREVIATION) => Ok(Some(term.clone())),
            View::Def(definition) => definition.unfolded(budget).map(Some),
            _ => Ok(None),
        })
    }
}

impl Numeral {
    /// The λ-term that encodes the number.
    pub fn to_term(self, budget: &Budget) -> Result<Term, Limit> {
        let (inner, outer) = (Term::var(Index(0)), Term::var(Index(1)));
        let mut successors = (0..self.value).map(|_| budget.tick());
        match self.encoding {
            Encoding::Church => {
                let body = successors
                    .try_fold(inner, |body, tick| tick.map(|()| Term::app(outer.clone(), body)))?;
                Ok(Term::lam("f", Term::lam("x", body)))
            }
            Encoding::Scott => {
                let (z, s) = (Name::new("z"), Name::new("s"));
                let cases = |body| Term::lam(z, Term::lam(s, body));
                successors.try_fold(cases(outer), |number, tick| {
                    tick.map(|()| cases(Term::app(inner.clone(), number)))
                })
            }
        }
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.as_numeral().is_some_and(|numeral| other.as_numeral() == Some(numeral))
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.as_numeral() {
            Some(numeral) => numeral.hash(state),
            None => Arc::as_ptr(&self.0).hash(state),
        }
    }
}

impl fmt::Debug for Definition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Definition({})", self.name())
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        // Each definition of a script may hold the last reference to the one before it.
        memory::deep(|| drop((self.body.take(), self.unfolded.take())));
    }
}
