//! Built-ins and definitions under each strategy.

use lazyrun_graph::Strategy;
use lazyrun_term::{Control, Stop, Term};

use crate::{STRATEGIES, define, define_recursive, evaluate, read};

/// The strategies under which `text` gives `expected`.
fn giving(text: &str, expected: &str) -> Vec<&'static str> {
    let gives =
        |strategy| evaluate(strategy, &read(text, &[]), 100).result == Ok(read(expected, &[]));
    STRATEGIES.into_iter().filter(|(_, strategy)| gives(*strategy)).map(|(name, _)| name).collect()
}

const STRONG: [&str; 5] =
    ["innermost", "strong-rightmost", "normal", "hybrid-normal", "hybrid-applicative"];

#[test]
fn by_name_repeats_what_by_value_does_once() {
    let term = read("square (square 2)", &[&define("square", r"\x. * x x", &[])]);
    for (strategy, steps) in [(Strategy::INNERMOST, 2), (Strategy::WEAK_BY_NAME, 3)] {
        let outcome = evaluate(strategy, &term, 100);
        assert_eq!(
            (outcome.result, outcome.beta, outcome.delta),
            (Ok(Term::int(16)), steps, steps)
        );
    }
}

#[test]
fn lazy_weak_strategies_leave_fields_alone() {
    let cell = "Cons (+ 1 2) Nil";
    assert_eq!(giving(cell, cell), ["weak-by-name", "head", "name", "head-spine"]);
    assert_eq!(giving(cell, "Cons 3 Nil").len(), 7);
}

#[test]
fn only_by_value_strategies_evaluate_a_field_that_is_not_used() {
    let lazy = ["weak-by-name", "normal", "head", "name", "head-spine", "hybrid-normal"];
    assert_eq!(giving(r"case (Cons 1 (/ 1 0)) 0 (\x xs. x)", "1"), lazy);
}

#[test]
fn only_strong_strategies_enter_the_branches_of_a_stuck_test() {
    let stuck = "if (< a (+ 1 1)) (+ 1 2) b";
    assert_eq!(giving(stuck, "if (< a 2) 3 b"), STRONG);
    assert_eq!(giving(stuck, "if (< a 2) (+ 1 2) b").len(), 6);
}

#[test]
fn a_branch_that_is_not_taken_is_never_evaluated() {
    assert_eq!(giving("if (< 1 2) 7 (/ 1 0)", "7").len(), 11);
}

#[test]
fn recursion_ends_unless_a_function_is_normalised_before_it_is_applied() {
    let by_name = define_recursive("fact", r"\n. if (<= n 0) 1 (* n (fact (- n 1)))");
    let by_fix = read(r"fix (\f n. if (<= n 0) 1 (* n (f (- n 1)))) 5", &[]);
    for term in [read("fact 5", &[&by_name]), by_fix] {
        for (name, strategy) in STRATEGIES {
            match evaluate(strategy, &term, 1000).result {
                Err(Stop::Limit(_)) => assert_eq!(name, "innermost"),
                result => assert_eq!(result, Ok(Term::int(120)), "{name}"),
            }
        }
    }
}

#[test]
fn errors_name_their_cause() {
    for (text, cause) in
        [("/ 1 0", "division by zero"), ("3 a", "3c"), (r"+ 1 (\x. x)", "integers")]
    {
        for (name, strategy) in STRATEGIES {
            let result = evaluate(strategy, &read(text, &[]), 10).result;
            assert!(
                matches!(&result, Err(Stop::Error(why)) if why.contains(cause)),
                "{name}: {result:?}"
            );
        }
    }
}

#[test]
fn control_is_unsupported_even_where_it_is_not_reached() {
    let term = Term::app(read(r"\x y. y", &[]), Term::op(Control::Mu, [read(r"\a. a", &[])]));
    assert!(matches!(evaluate(Strategy::NAME, &term, 10).result, Err(Stop::Unsupported(_))));
}
