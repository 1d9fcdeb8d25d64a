//! Simple types: names, arrows and brackets.

use lazyrun_term::Type;

use super::{Parse, Parser};
use crate::token::Kind;

impl Parser<'_> {
    pub(super) fn simple_type(&mut self) -> Parse<Type> {
        // The types before an arrow, and for each open bracket how many of them lie outside it.
        let mut arguments = Vec::new();
        let mut brackets = Vec::new();
        loop {
            while self.eat(Kind::OpenParen) {
                brackets.push(arguments.len());
            }
            let name = self.text();
            self.expect(Kind::Word, "a type")?;
            let mut last = Type::base(name);
            while !self.eat(Kind::Arrow) {
                let outside = brackets.pop();
                for from in arguments.drain(outside.unwrap_or(0)..).rev() {
                    self.context.budget.tick()?;
                    last = Type::arrow(from, last);
                }
                match outside {
                    Some(_) => self.expect(Kind::CloseParen, "`->` or `)`")?,
                    None => return Ok(last),
                }
            }
            self.context.budget.tick()?;
            arguments.push(last);
        }
    }
}
