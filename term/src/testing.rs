//! For tests: a reader of the pure calculus, random terms, all terms of a size, and other programs.

use std::io::{self, ErrorKind, Write};
use std::process::{Child, Command};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{BinaryOp, Builtin, Const, Index, Term};

/// A property test that tries the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1936), failure_persistence: None, ..Config::default() }
}

/// Starts a program that a test needs. If it is not installed the test says that it is skipped,
/// or fails where `LAZYRUN_REQUIRE_TOOLS` is set.
pub fn start_tool(command: &mut Command) -> Option<Child> {
    match command.spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let reason = format!("`{}` is not installed", command.get_program().display());
            assert!(std::env::var_os("LAZYRUN_REQUIRE_TOOLS").is_none(), "{reason}");
            // Unlike `eprintln!`, this gets past the capture of a passing test's output.
            io::stderr().write_all(format!("skipped: {reason}\n").as_bytes()).unwrap();
            None
        }
        child => Some(child.unwrap()),
    }
}

/// Reads `\x y. x (y z)`, with `λ` for `\` if wished. A number is a machine integer.
pub fn term(text: &str) -> Term {
    let spaced = ["\\", "λ", ".", "(", ")"]
        .iter()
        .fold(text.to_owned(), |text, sign| text.replace(sign, &format!(" {sign} ")));
    application(&mut spaced.split_whitespace().rev().collect(), &[])
}

fn application<'a>(tokens: &mut Vec<&'a str>, scope: &[&'a str]) -> Term {
    let mut parts = Vec::new();
    while let Some(token) = tokens.pop_if(|token| *token != ")") {
        parts.push(match token {
            "(" => {
                let inner = application(tokens, scope);
                assert_eq!(tokens.pop(), Some(")"));
                inner
            }
            "\\" | "λ" => {
                let names: Vec<_> =
                    std::iter::from_fn(|| tokens.pop().filter(|name| *name != ".")).collect();
                let body = application(tokens, &[scope, &names].concat());
                names.iter().rfold(body, |body, name| Term::lam(*name, body))
            }
            name => match scope.iter().rev().position(|bound| *bound == name) {
                Some(index) => Term::var(Index(index as u32)),
                None => name.parse::<i64>().map_or_else(|_| Term::free(name), Term::int),
            },
        });
    }
    parts.into_iter().reduce(Term::app).expect("a term")
}

/// What random terms are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// The pure calculus, without free variables.
    Closed,
    /// The pure calculus, with free variables.
    Open,
    /// Free variables and all built-ins, used with no regard to types.
    Builtins,
}

/// Random terms that are rich in redexes and in clashing binder names.
pub fn terms(flavour: Flavour) -> impl Strategy<Value = Term> {
    prop::collection::vec(any::<u8>(), 0..90).prop_map(move |dice| grown(flavour, dice, 40))
}

/// The term of about `size` nodes at most that these dice choose.
pub fn grown(flavour: Flavour, dice: Vec<u8>, size: u32) -> Term {
    Grower { dice: dice.into_iter(), flavour }.grow(0, size)
}

struct Grower {
    dice: std::vec::IntoIter<u8>,
    flavour: Flavour,
}

impl Grower {
    fn roll(&mut self, sides: u32) -> u32 {
        u32::from(self.dice.next().unwrap_or(0)) % sides
    }

    fn grow(&mut self, binders: u32, size: u32) -> Term {
        if size <= 1 {
            return self.leaf(binders);
        }
        let left = 1 + self.roll(size - 1);
        match self.roll(if self.flavour == Flavour::Builtins { 12 } else { 8 }) {
            0 => self.leaf(binders),
            1 | 2 => self.abstraction(binders, size),
            3..=5 => Term::app(self.grow(binders, left), self.grow(binders, size - left)),
            6 | 7 => Term::app(self.abstraction(binders, left), self.grow(binders, size - left)),
            _ => self.builtin(binders, size / 2),
        }
    }

    fn abstraction(&mut self, binders: u32, size: u32) -> Term {
        let hint = ["x", "y", "a", "x'"][self.roll(4) as usize];
        Term::lam(hint, self.grow(binders + 1, size.saturating_sub(1)))
    }

    fn builtin(&mut self, binders: u32, size: u32) -> Term {
        let builtin = match self.roll(8) {
            0 => Builtin::If,
            1 | 2 => Builtin::Cons,
            3 => Builtin::Case,
            4 => return Term::op(Builtin::Fix, [self.abstraction(binders, size)]),
            _ => Builtin::Binary(BinaryOp::ALL[self.roll(11) as usize]),
        };
        let mut parts = vec![self.grow(binders, size), self.grow(binders, size)];
        match builtin {
            Builtin::If => parts.push(self.grow(binders, size)),
            Builtin::Case => parts.push(Term::lam("h", self.abstraction(binders + 1, size))),
            _ => {}
        }
        Term::op(builtin, parts)
    }

    fn leaf(&mut self, binders: u32) -> Term {
        match (self.roll(8), self.flavour) {
            (7, Flavour::Open | Flavour::Builtins) => Term::free(["a", "b"][self.roll(2) as usize]),
            (6, Flavour::Builtins) => match self.roll(3) {
                0 => Term::constant(Const::Nil),
                side => Term::constant(Const::Bool(side == 1)),
            },
            (3..=5, Flavour::Builtins) => Term::int(i64::from(self.roll(6)) - 1),
            _ if binders == 0 => term("\\x. x"),
            _ => Term::var(Index(self.roll(binders))),
        }
    }
}

/// Every pure term of exactly `size` nodes whose loose indices lie below `binders`.
pub fn all_terms(size: u32, binders: u32) -> Vec<Term> {
    if size <= 1 {
        return (0..binders * size).map(|index| Term::var(Index(index))).collect();
    }
    let mut all: Vec<_> =
        all_terms(size - 1, binders + 1).into_iter().map(|body| Term::lam("x", body)).collect();
    for left in 1..size - 1 {
        let arguments = all_terms(size - 1 - left, binders);
        for function in all_terms(left, binders) {
            all.extend(arguments.iter().map(|right| Term::app(function.clone(), right.clone())));
        }
    }
    all
}
