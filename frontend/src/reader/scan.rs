//! Lexing a file, more than once where its own content decides what starts a comment.

use std::sync::Arc;

use lazyrun_term::{BinaryOp, Budget};

use crate::lexer::{Hash, Signs, lex};
use crate::outline::{Outline, pair_lets};
use crate::place::File;
use crate::token::{Kind, Token};
use crate::{Diagnostics, Syntax};

pub(super) struct Scan<'a> {
    file: &'a Arc<File>,
    pub(super) tokens: Vec<Token>,
    pub(super) outline: Outline<'a>,
}

impl<'a> Scan<'a> {
    pub(super) fn new(file: &'a Arc<File>, budget: &Budget) -> Result<Self, Diagnostics> {
        Self::with(file, Signs::default(), budget)
    }

    fn with(file: &'a Arc<File>, signs: Signs, budget: &Budget) -> Result<Self, Diagnostics> {
        let mut tokens = lex(file, signs, budget)?;
        pair_lets(&mut tokens, budget)?;
        let outline = Outline::of(&tokens, file.text(), budget)?;
        Ok(Self { file, tokens, outline })
    }

    /// Lexes again if `#` or `(*` turns out to start no comment, and tells whether it did.
    pub(super) fn settle_signs(
        &mut self,
        syntax: Syntax,
        is_elsa: bool,
        inherits_star: bool,
        budget: &Budget,
    ) -> Result<bool, Diagnostics> {
        let text = self.file.text();
        let hash = match syntax {
            _ if !text.contains('#') => Hash::Comment,
            Syntax::DeBruijn => Hash::Index,
            _ if is_elsa => Hash::Letter,
            _ => Hash::Comment,
        };
        if text.contains("(*") {
            let without = Self::with(self.file, Signs { star_is_name: true, hash }, budget)?;
            // A comment that is taken for code must not define `*` by the stars down its side.
            let is_unclosed = self.tokens.iter().any(|token| token.kind == Kind::BlockComment);
            if inherits_star
                || self.binds_star(|_| true)
                || without.binds_star(|star| is_unclosed || star.indent == 0)
            {
                *self = without;
                return Ok(true);
            }
        }
        if hash != Hash::Comment {
            *self = Self::with(self.file, Signs { star_is_name: false, hash }, budget)?;
        }
        Ok(hash != Hash::Comment)
    }

    /// Whether a `*` that `counts` is defined, or bound by a `let` or a λ.
    fn binds_star(&self, counts: impl Fn(Token) -> bool) -> bool {
        let tokens = crate::outline::Tokens { list: &self.tokens, source: self.file.text() };
        let stars = (0..self.tokens.len()).filter(|&at| {
            tokens.kind(at) == Kind::Operator(BinaryOp::Mul) && counts(tokens.get(at))
        });
        stars.into_iter().any(|at| {
            let before = at.saturating_sub(1);
            let starts_head = tokens.get(at).starts_line()
                || matches!(tokens.kind(before), Kind::Semicolon | Kind::Let | Kind::LocalLet)
                || tokens.is_word(before, "def");
            let heads = |first| tokens.head(first).is_some_and(|head| head.name == at);
            (starts_head && heads(at))
                || (tokens.kind(before) == Kind::OpenParen
                    && self.outline.defined.contains("*")
                    && heads(before))
                || tokens.kind(before) == Kind::Lambda
                || matches!(tokens.kind(at + 1), Kind::Dot | Kind::Arrow)
        })
    }
}
