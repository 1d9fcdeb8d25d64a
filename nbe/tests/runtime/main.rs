//! Tests of the lazy runtime.

mod bohm;
mod convert;
mod normalise;
mod reference;
mod scale;
mod stream;

use lazyrun_nbe::Nbe;
use lazyrun_term::testing::term;
use lazyrun_term::{
    Answer, BinaryOp, Budget, Builtin, Const, Counts, Definition, Encoding, Engine, Numeral, Run,
    Stop, Term, View,
};

const ENGINES: [Nbe; 4] = [Nbe::DEFAULT, Nbe::NATIVE, Nbe::TINY_HEAP, Nbe::LINKED];

const OMEGA: &str = r"((\x. x x) (\x. x x))";
/// It grows for ever, and never comes back.
const GROWING: &str = r"((\x. x x x) (\x. x x x))";
const Y: &str = r"(\f. (\x. f (x x)) (\x. f (x x)))";

/// Reads a pure term in which some free names are built-ins, written as functions: `+ a b`,
/// `if c a b`, `case s a (\x xs. b)`, `Cons h t`, `fix f`, `Nil`; `7c` and `7s` are numerals.
/// Each definition may use itself and those before it.
fn script(definitions: &[(&str, &str)], query: &str) -> Term {
    let mut defined = Vec::new();
    for (name, text) in definitions {
        let is_recursive = text.split([' ', '(', ')']).any(|word| word == *name);
        if is_recursive {
            defined.push(Definition::recursive((*name).into()));
            defined[defined.len() - 1].tie(elaborate(&term(text), &defined));
        } else {
            defined
                .push(Definition::abbreviation((*name).into(), elaborate(&term(text), &defined)));
        }
    }
    elaborate(&term(query), &defined)
}

fn elaborate(term: &Term, defined: &[Definition]) -> Term {
    let (head, arguments) = term.spine();
    let mut arguments = arguments.into_iter().map(|argument| elaborate(argument, defined));
    let keywords = [Builtin::If, Builtin::Case, Builtin::Cons, Builtin::Fix];
    let mut builtins = keywords.into_iter().chain(BinaryOp::ALL.map(Builtin::Binary));
    let head = match head.view() {
        View::Free(name) => {
            let number = |suffix| name.as_str().strip_suffix(suffix)?.parse().ok();
            let numeral =
                |encoding, value| Term::def(Definition::numeral(name, Numeral { encoding, value }));
            if let Some(builtin) = builtins.find(|builtin| builtin.symbol() == name.as_str()) {
                Term::op(builtin, arguments.by_ref().take(lazyrun_term::Op::from(builtin).arity()))
            } else if let Some(definition) = defined.iter().find(|found| found.name() == name) {
                Term::def(definition.clone())
            } else if let Some(value) = number('c') {
                numeral(Encoding::Church, value)
            } else if let Some(value) = number('s') {
                numeral(Encoding::Scott, value)
            } else if name.as_str() == "Nil" {
                Term::constant(Const::Nil)
            } else {
                head.clone()
            }
        }
        _ => head.with_parts(head.parts().iter().map(|part| elaborate(part, defined))),
    };
    arguments.fold(head, Term::app)
}

fn read(query: &str) -> Term {
    script(&[], query)
}

fn run(engine: Nbe, term: &Term, budget: &Budget) -> (Result<Answer, Stop>, Counts) {
    let mut run = Run::new(budget);
    (engine.run(term, &mut run), run.counts)
}

fn normalise(engine: Nbe, term: &Term, budget: &Budget) -> Result<Term, Stop> {
    Ok(run(engine, term, budget).0?.to_term(budget)?)
}

fn convertible(engine: Nbe, a: &Term, b: &Term) -> Result<bool, Stop> {
    engine.convertible(a, b, &mut Run::new(&Budget::of_steps(1_000_000)))
}
