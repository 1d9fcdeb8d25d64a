//! Closures and environments as the papers with named variables write them.

use lazyrun_term::{Budget, Limit, Precedence, Term, View};

use crate::builtins::Test;
use crate::closure::{Bound, Closure, Direct};
use crate::env::{Binding, Env};
use crate::pen::{Pen, Written};
use crate::reader::{Scope, read};

/// The term of a closure, with its variables under their written names. An assembled value has no
/// such names, and is given whole.
fn named<B: Binding + Clone>(
    scope: &dyn Scope<B>,
    closure: &Closure<B>,
    budget: &Budget,
) -> Result<Term, Limit> {
    if closure.is_assembled() {
        return read(scope, closure, budget);
    }
    closure.with_written_names(budget)
}

/// How a paper writes environments.
pub(crate) trait Notation {
    type Binding: Binding + Clone;

    /// The empty environment.
    const EMPTY: &'static str = "•";

    fn scope(&self) -> &dyn Scope<Self::Binding>;

    /// What stands to the right of `↦`.
    fn binding(&self, pen: &mut Pen<'_>, binding: &Self::Binding) -> Written;

    /// `[x ↦ c] : [y ↦ d]`
    fn env(&self, pen: &mut Pen<'_>, env: &Env<Self::Binding>) -> Written {
        pen.list(env.iter(), Self::EMPTY, |pen, (name, binding)| {
            pen.sign(&format!("[{name} ↦ "))?;
            self.binding(pen, binding)?;
            pen.sign("]")
        })
    }

    /// The `t` of `(t, e)`.
    fn term_of(&self, pen: &mut Pen<'_>, closure: &Closure<Self::Binding>) -> Written {
        pen.term(&named(self.scope(), closure, pen.budget)?, Precedence::Open)
    }

    /// The `e` of `(t, e)`.
    fn env_of(&self, pen: &mut Pen<'_>, closure: &Closure<Self::Binding>) -> Written {
        if closure.is_assembled() { pen.sign(Self::EMPTY) } else { self.env(pen, &closure.env) }
    }

    /// `(t, e)`
    fn pair(&self, pen: &mut Pen<'_>, closure: &Closure<Self::Binding>) -> Written {
        pen.sign("(")?;
        self.term_of(pen, closure)?;
        pen.sign(", ")?;
        if closure.env.is_empty() || closure.is_assembled() {
            pen.sign(Self::EMPTY)?;
        } else {
            pen.nested(|pen| self.env(pen, &closure.env))?;
        }
        pen.sign(")")
    }

    /// `(t, e)`, or just the term of a value that the papers lack and that needs no environment.
    fn closure(&self, pen: &mut Pen<'_>, closure: &Closure<Self::Binding>) -> Written {
        if closure.is_assembled() || matches!(closure.term.view(), View::Const(_) | View::Free(_)) {
            return pen.term(&named(self.scope(), closure, pen.budget)?, Precedence::Application);
        }
        self.pair(pen, closure)
    }

    /// `(□ + t, e)`
    fn test(&self, pen: &mut Pen<'_>, test: &Test<Self::Binding>) -> Written {
        let mut frame = test.outline(|known| read(self.scope(), known, pen.budget))?;
        if frame.term.loose() == 0 {
            frame.env = Env::EMPTY;
        }
        self.pair(pen, &frame)
    }
}

/// The notation of labandalambda's "Weak evaluation strategies in the λ-calculus".
impl Notation for Direct {
    type Binding = Bound;

    fn scope(&self) -> &dyn Scope<Bound> {
        self
    }

    fn binding(&self, pen: &mut Pen<'_>, binding: &Bound) -> Written {
        self.closure(pen, &binding.0)
    }
}
