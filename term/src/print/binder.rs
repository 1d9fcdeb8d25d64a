//! The name under which a binder is printed, for whoever goes on to print its body alone.

use super::Printer;
use super::scope::Scope;
use crate::{Limit, Name, Term};

impl Printer<'_> {
    /// The name that printing `abstraction` gives to its variable, whose hint is `hint`.
    pub fn binder_name(&self, hint: Name, abstraction: &Term) -> Result<Name, Limit> {
        Ok(Scope::around(abstraction, self.context, self.budget)?.bind(hint))
    }
}
