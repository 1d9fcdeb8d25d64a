//! The standard notation.

use lazyrun_frontend::{Numerals, Options, Relation, Source, StatementKind};
use lazyrun_term::Traits;

use crate::{check, queries, read, read_source, unfolded};

#[test]
fn every_spelling_of_abstraction() {
    for text in [
        r"\x y. y x",
        "λx y. y x",
        "λ x . λ y . y x",
        r"\x\y. y x",
        r"\x y -> y x",
        "fun x -> fun y -> y x",
        "fun x y -> y x",
        "fn x => fn y => y x",
        "lambda x. lambda y. y x;",
        r"\lambda x. \lambda y. y x",
        "λx,y. y x",
        "λxλy → y x",
    ] {
        check(&[(text, "λx y. y x")]);
    }
}

#[test]
fn every_spelling_of_definition() {
    for text in ["k x y = x", "k := λx y. x", "let k x = λy. x", "def k x y := x;", "k x\n = λy. x"]
    {
        check(&[(&format!("{text}\nk"), "λx y. x"), (&format!("k\n{text}"), "λx y. x")]);
    }
    check(&[("let rec f x = f x;;\nf;;", "f"), ("(+) a b = b\n+", "λa b. b")]);
}

#[test]
fn comments() {
    check(&[
        ("#!/usr/bin/env lazyrun\na -- b\nc # d\ne // f", "a; c; e"),
        ("a {- {- b -} -} c /* /* d */ */ e (* (* f *) *) g (**)", "a c e g"),
        ("{- one {- opening too many -} a", "a"),
        ("(* stars\n * n = down the side\n *)\na", "a"),
        ("(* of kind * -> * *)\na", "a"),
        ("(*) 2 3", "2 * 3"),
    ]);
}

#[test]
fn a_script_that_defines_star_has_no_star_comments() {
    check(&[
        ("* = m\n(* a b)", "m a b"),
        ("(* a b)\n* = m\n(f *)", "m a b; f m"),
        ("let * = m in (* a b)", "(λop. op a b) m"),
        ("λ*. (* a b)", "λop. op a b"),
    ]);
}

#[test]
fn where_a_statement_ends() {
    check(&[
        ("a; b\nc\n\nd", "a; b; c; d"),
        ("a\n  b\n\tc\nd", "a b c; d"),
        ("  a\n  b\n   c", "a; b c"),
        ("(a\nb) [c,\nd]", "a b [c, d]"),
        ("f =\nλx.\nx +\n1\nf", "λx. x + 1"),
        ("if a\nthen b\nelse\nc\nd", "if a then b else c; d"),
        ("case a of\n| Nil -> b\n| Cons x y -> y\nd", "case a of Nil -> b | Cons x y -> y; d"),
        ("let a = s\nin a\nb", "(λa. a) s; b"),
        ("f = a\n  g = b\nf g", "a b"),
        ("p = +\n+ = q\np", "q"),
    ]);
}

#[test]
fn operators() {
    check(&[
        ("(a - b) - (c * d) < (f x) / 2", "a - b - c * d < f x / 2"),
        ("a - (b - c)", "a - (b - c)"),
        ("f -3; f (-3); -7 / 2", "f - 3; f (-3); (-7) / 2"),
        ("2 / -x * 3", "2 / (0 - x) * 3"),
        ("a ≤ b; a ≥ b; a ≠ b; a /= b; a × b", "a <= b; a >= b; a != b; a != b; a * b"),
        ("f λx. x + 1", "f (λx. x + 1)"),
        ("g a b=a>b\ng", "λa b. a > b"),
    ]);
}

#[test]
fn builtins_without_all_their_parts_are_expanded() {
    check(&[
        ("Cons; Cons 1", "λx xs. Cons x xs; (λx xs. Cons x xs) 1"),
        ("Cons 1 []; (+) 1 2; (<)", "[1]; 1 + 2; λa b. a < b"),
        ("fix; fix f a", "λf. fix f; fix f a"),
        ("λz. case z of Cons x y -> x z | Nil -> z", "λz. case z of Nil -> z | Cons x y -> x z"),
    ]);
}

#[test]
fn let_is_a_redex_and_recursive_through_fix() {
    check(&[
        ("let a = s; b = a in b a", "(λa. (λb. b a) a) s"),
        ("let a = s\n    b = t\nin b", "(λa. (λb. b) t) s"),
        ("λz. let f x = z x; in f z", "λz. (λf. f z) (λx. z x)"),
        ("λz. let f x = f z in f z", "λz. (λf. f z) (fix (λf x. f z))"),
        ("let a = let b = s in b; c = a in c", "(λa. (λc. c) a) ((λb. b) s)"),
        ("let a = s\nlet b = a in b", "(λb. b) s"),
    ]);
}

#[test]
fn own_names_win() {
    check(&[
        ("if c a b = c a b\nif x y z", "(λc a b. c a b) x y z"),
        ("λif then else. if then else", "λif then else. if then else"),
        ("True = t; fix = y; Cons = c; 2 = w; 4k = k\nTrue fix Cons 2 4k", "t y c w k"),
        ("+ = p; < = l; || = o; ∧ = n; ^ = e\n+ < || ∧ ^", "p l o n e"),
        ("(λ+. + a) (1 + 2)", "(λop. op a) (1 + 2)"),
        ("eval x = x; use = u; mu = m; fun = f\nuse eval\nfun mu", "u (λx. x); f m"),
        ("let main = λin. in\nmain", "λin'. in'"),
        ("null? x₁ x' = x'\nnull?", "λx₁ x'. x'"),
    ]);
}

#[test]
fn a_literal_means_what_its_query_needs() {
    check(&[
        ("n = 2\nn; n + 1; fix n", "λf x. f (f x); 2 + 1; fix (λf x. f (f x))"),
        ("inc x = x + y\ng = inc\ng 1", "(λx. x + y) 1"),
        ("1c (+) 1", "(λf x. f x) (λa b. a + b) 1"),
        ("0\n:set numerals scott\n0\n:set numerals int\n0", "λf x. x; λz s. z; 0"),
        ("100000000000000000000 + 1", "100000000000000000000 + 1"),
    ]);
    let options = Options { numerals: Numerals::Int, ..Options::default() };
    let script = read_source(&Source::text("s", ":set numerals scott\n0"), &options).unwrap();
    assert_eq!(unfolded(&script), "0");
}

#[test]
fn the_sides_of_an_assertion_are_one_query() {
    let script = read("assert 2\n  /= 1 + 1 -- no");
    let StatementKind::Assert { left, relation, .. } = &script.statements[0].kind else { panic!() };
    assert_eq!((left.traits(), *relation), (Traits::BUILTIN, Relation::Different));
    assert_eq!(script.statements[0].text, "assert 2 /= 1 + 1");
    assert_eq!(read("assert f\n  x = y\nassert\n  a = b\nx a").statements.len(), 3);
}

#[test]
fn only_members_of_a_cycle_are_recursive() {
    let script = read("a = b\nb = c a\nc = d\nd = d\ne = a\nc; a; e; d");
    let recursive =
        queries(&script).into_iter().map(|term| term.traits().contains(Traits::RECURSION));
    assert_eq!(recursive.collect::<Vec<_>>(), [false, true, false, true]);
}

#[test]
fn control() {
    check(&[
        ("mu a. <f || (λx. x) :: y :: a>", "μa. ⟨f ‖ (λx. x) · y · a⟩"),
        ("mu [(x :: a). <x + 1 || tp>]", "μ[(x · a). ⟨x + 1 ‖ tp⟩]"),
        ("f μ a. ⟨μb. ⟨x ‖ a⟩ ‖ a⟩", "f (μa. ⟨μb. ⟨x ‖ a⟩ ‖ a⟩)"),
        ("<f || x :: tp>", "μ_. ⟨f ‖ x · tp⟩"),
        ("λμ μx. μ μx", "λμ μx. μ μx"),
    ]);
}

#[test]
fn types_settings_and_places() {
    let script = read("x/;\n\n  f : ((o -> o)) → (a -> b) -> c\n:set max-steps 10 # ten");
    let [query, setting] = &script.statements[..] else { panic!() };
    let StatementKind::Query { at_type: Some(at_type), .. } = &query.kind else { panic!() };
    assert_eq!(at_type.to_string(), "(o -> o) -> (a -> b) -> c");
    assert_eq!(query.place.to_string(), "s.lam:3:3");
    let StatementKind::Set { option, value } = &setting.kind else { panic!() };
    assert_eq!([option, value], ["max-steps", "10"]);
}

#[test]
fn a_printed_type_reads_back() {
    for written in ["[Int]", "(a -> b) -> [a] -> [b]", "[[a] -> [[b]]] -> a"] {
        let script = read(&format!("f : {written}"));
        let StatementKind::Query { at_type: Some(found), .. } = &script.statements[0].kind else {
            panic!("`{written}` gave no typed query")
        };
        assert_eq!(found.to_string(), written);
    }
}
