//! Choosing names for binders that neither capture nor shadow.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Budget, Index, Limit, Name, Term, Traits, View};

/// The words that [`Layout`](super::layout::Layout) writes, which a binder must not hide.
const KEYWORDS: [&str; 14] = [
    "if", "then", "else", "case", "of", "True", "False", "Nil", "Cons", "fix", "let", "in", "mu",
    "tp",
];

pub(super) struct Scope<'a> {
    context: &'a [Name],
    binders: Vec<Binder>,
    taken: FxHashSet<Name>,
    /// For each hint, the variant to try first, so that a million nested `x` cost linear time.
    next_variant: FxHashMap<Name, u32>,
    /// Whether the term prints keywords or numbers of its own.
    has_keywords: bool,
}

struct Binder {
    hint: Name,
    name: Name,
    first_tried: u32,
}

impl<'a> Scope<'a> {
    pub(super) fn around(term: &Term, context: &'a [Name], budget: &Budget) -> Result<Self, Limit> {
        let mut taken: FxHashSet<Name> =
            context.iter().rev().take(term.loose() as usize).copied().collect();
        for subterm in term.subterms_with(Traits::FREE | Traits::DEFINITION) {
            budget.tick()?;
            match subterm.view() {
                View::Free(name) => taken.insert(name),
                View::Def(definition) => taken.insert(definition.name()),
                _ => continue,
            };
        }
        let keywords = Traits::BUILTIN | Traits::FIX | Traits::CONTROL | Traits::NOTATION;
        Ok(Self {
            context,
            binders: Vec::new(),
            taken,
            next_variant: FxHashMap::default(),
            has_keywords: term.traits().intersects(keywords),
        })
    }

    /// Enters a binder, and gives its name: `x`, or else `x'`, `x''`, `x1`, `x2` and so on.
    pub(super) fn bind(&mut self, hint: Name) -> Name {
        let hint = self.printable(hint);
        let next = self.next_variant.entry(hint).or_default();
        let first_tried = *next;
        let name = loop {
            let name = variant(hint, *next);
            *next += 1;
            if self.taken.insert(name) {
                break name;
            }
        };
        self.binders.push(Binder { hint, name, first_tried });
        name
    }

    /// Leaves the innermost binder.
    pub(super) fn unbind(&mut self) {
        if let Some(Binder { hint, name, first_tried }) = self.binders.pop() {
            self.taken.remove(&name);
            self.next_variant.insert(hint, first_tried);
        }
    }

    pub(super) fn name_of(&self, index: Index) -> Option<Name> {
        let index = index.0 as usize;
        match index.checked_sub(self.binders.len()) {
            None => Some(self.binders[self.binders.len() - 1 - index].name),
            Some(outside) => self.context.iter().rev().nth(outside).copied(),
        }
    }

    /// A script may bind operators, numbers and keywords. An operator takes no suffix, and the
    /// others would hide the built-ins that the term goes on to use.
    fn printable(&self, hint: Name) -> Name {
        let text = hint.as_str();
        let starts = |test: fn(char) -> bool| text.starts_with(test);
        if text.is_empty() || starts(|first| first.is_ascii_punctuation() && first != '_') {
            Name::new("op")
        } else if self.has_keywords && starts(|first| first.is_ascii_digit()) {
            Name::new(&format!("n{text}"))
        } else if self.has_keywords && (KEYWORDS.contains(&text) || text == "μ") {
            variant(hint, 1)
        } else {
            hint
        }
    }
}

fn variant(hint: Name, number: u32) -> Name {
    match number {
        0 => hint,
        1 => Name::new(&format!("{hint}'")),
        2 => Name::new(&format!("{hint}''")),
        _ => Name::new(&format!("{hint}{}", number - 2)),
    }
}
