//! Simple types: base names, arrows and lists.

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
    /// `[element]`, the type of built-in lists.
    List(Arc<List>),
}

/// What is inside `[element]`.
pub struct List {
    /// The type of the elements.
    pub element: Type,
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

    /// `[element]`
    pub fn list(element: Type) -> Self {
        Self::List(Arc::new(List { element }))
    }

    /// Drops its parts on a stack that grows as needed.
    fn release(&mut self) {
        if !matches!(self, Self::Base(_)) {
            memory::deep(|| *self = Self::base(""));
        }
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
            (Self::List(left), Self::List(right)) => memory::deep(|| left.element == right.element),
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
                Self::List(list) => {
                    formatter.write_str("[")?;
                    memory::deep(|| list.element.fmt(formatter))?;
                    return formatter.write_str("]");
                }
                Self::Arrow(arrow) => arrow,
            };
            let (open, close) = match arrow.from {
                Self::Base(_) | Self::List(_) => ("", ""),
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
        self.from.release();
        self.to.release();
    }
}

impl Drop for List {
    fn drop(&mut self) {
        self.element.release();
    }
}
