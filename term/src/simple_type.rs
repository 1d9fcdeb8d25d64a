//! Simple types: base names and arrows.

use std::fmt;
use std::sync::Arc;

use crate::{Name, memory};

/// A simple type. Cloning shares it, and no depth overflows the stack.
#[derive(Clone)]
pub enum Type {
    /// A base type or a type variable.
    Base(Name),
    /// The type of functions.
    Arrow(Arc<Arrow>),
}

/// The two sides of `from -> to`.
pub struct Arrow {
    /// The type of the argument.
    pub from: Type,
    /// The type of the result.
    pub to: Type,
}

impl Type {
    /// The base type called `name`.
    pub fn base(name: impl Into<Name>) -> Self {
        Self::Base(name.into())
    }

    /// `from -> to`
    pub fn arrow(from: Type, to: Type) -> Self {
        Self::Arrow(Arc::new(Arrow { from, to }))
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Base(left), Self::Base(right)) => left == right,
            (Self::Arrow(left), Self::Arrow(right)) => {
                Arc::ptr_eq(left, right)
                    || memory::deep(|| left.from == right.from && left.to == right.to)
            }
            _ => false,
        }
    }
}

impl Eq for Type {}

/// `(a -> b) -> a -> b`; the alternate form `{:#}` writes `→`.
impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self;
        loop {
            let arrow = match rest {
                Self::Base(name) => return formatter.write_str(name.as_str()),
                Self::Arrow(arrow) => arrow,
            };
            let (open, close) = match arrow.from {
                Self::Base(_) => ("", ""),
                Self::Arrow(_) => ("(", ")"),
            };
            formatter.write_str(open)?;
            memory::deep(|| arrow.from.fmt(formatter))?;
            formatter.write_str(close)?;
            formatter.write_str(if formatter.alternate() { " → " } else { " -> " })?;
            rest = &arrow.to;
        }
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Drop for Arrow {
    fn drop(&mut self) {
        for side in [&mut self.from, &mut self.to] {
            if matches!(side, Type::Arrow(_)) {
                memory::deep(|| *side = Type::base(""));
            }
        }
    }
}
