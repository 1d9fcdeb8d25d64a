//! The three ways to point at a variable: by name, by index and by level.

use std::fmt;

use internment::Intern;

/// An interned name: free to copy and compare.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(Intern<String>);

impl Name {
    /// The name spelled `text`.
    pub fn new(text: &str) -> Self {
        Self(Intern::from_ref(text))
    }

    /// Its spelling.
    pub fn as_str(self) -> &'static str {
        self.0.as_ref()
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

/// A de Bruijn index: the number of binders between a variable and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Index(pub u32);

/// A de Bruijn level: the number of binders outside a variable's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level(pub u32);

impl Level {
    /// The level of the next binder inwards.
    #[must_use]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// The index of this level's variable under `depth` binders.
    pub fn index_at(self, depth: Level) -> Index {
        Index(depth.0 - self.0 - 1)
    }
}
