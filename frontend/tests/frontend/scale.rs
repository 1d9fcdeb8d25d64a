//! Inputs so deep or long that recursion would overflow the stack, and quadratic time hang.

use lazyrun_frontend::{Options, Source, limits};

use crate::{assert_mentions, errors, queries, read, read_source};

const MANY: usize = 100_000;

fn size(before: &str, middle: &str, after: &str) -> usize {
    let text = format!("{}{middle}{}", before.repeat(MANY), after.repeat(MANY));
    queries(&read(&text))[0].size() as usize / MANY
}

#[test]
fn deep_and_long_terms() {
    assert_eq!(size("f (", "z", ")"), 2);
    assert_eq!(size("λx. ", "x", ""), 1);
    assert_eq!(size("fun ", "x", ""), 2);
    assert_eq!(size("[", "", "]"), 1);
    assert_eq!(size("", "1", " + 1"), 2);
    assert_eq!(size("let a = b in ", "a", ""), 3);
    assert_eq!(size("let a = ", "b", " in a"), 3);
    assert_eq!(size("if a then b else ", "c", ""), 3);
    assert_eq!(size("mu a. <", "x", " || a>"), 4);
    assert_eq!(size("λx. Cons (", "x", ")"), 7);
}

#[test]
fn deep_types() {
    let text = format!("f : {}o{}", "(".repeat(MANY), " -> o)".repeat(MANY));
    assert_eq!(read(&text).statements.len(), 1);
}

#[test]
fn long_chains_and_cycles_of_definitions() {
    let chain: String = (0..MANY).map(|n| format!("d{n} = d{}\n", n + 1)).collect();
    assert_eq!(crate::unfolded(&read(&format!("{chain}d{MANY} = 1 + 1\nd0"))), "1 + 1");
    assert_eq!(crate::unfolded(&read(&format!("{chain}d{MANY} = d0\nd7"))), "d7");
}

#[test]
fn a_large_numeral_stays_folded() {
    assert_eq!(queries(&read(&limits::NUMERAL.to_string()))[0].size(), 1);
}

#[test]
fn beyond_the_limits() {
    assert_mentions(errors(&"(".repeat(limits::NESTING + 1)), "limit");
    assert_mentions(errors(&format!("1 + {}", "9".repeat(limits::INTEGER_DIGITS + 1))), "limit");
    let source = Source::bytes("big", vec![0; limits::FILE_BYTES + 1]);
    assert_mentions(read_source(&source, &Options::default()).unwrap_err(), "limit");
}
