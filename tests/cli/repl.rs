//! The REPL, its stepper and the progress line, on a terminal.

use std::fs;

use crate::pty::{ENDLESS, Pty};
use crate::support::{Folder, assert_has};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";

/// Enters each line, and looks for a text in its answer.
#[track_caller]
fn converse(repl: &mut Pty, exchanges: &[(&str, &str)]) {
    for (line, wanted) in exchanges {
        assert_has(&repl.enter(line), wanted);
    }
}

#[test]
fn definitions_keep_their_meaning_and_it_is_the_last_result() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &[]);
    converse(
        &mut repl,
        &[
            ("base = 20", "defined `base`"),
            ("next = base + 1", "defined `next`"),
            ("base = 100", "`base` has its old meaning in `next`"),
            ("next * 2", "42"),
            ("it + base", "142"),
            ("1 / 0", "error"),
            (") (", "error"),
            ("it", "142"),
            (":defs", "base = 100"),
        ],
    );
    repl.press(CTRL_D);
    assert_eq!(repl.exit_code(), 0);
}

#[test]
fn an_unfinished_line_goes_on_and_ctrl_c_drops_it() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &[]);
    converse(&mut repl, &[("(1 +", ""), ("2) * 5", "15"), ("(7 +", "")]);
    repl.press(CTRL_C);
    repl.prompt();
    converse(
        &mut repl,
        &[
            (":{", ""),
            ("ev n = if n == 0 then True else od (n - 1)", ""),
            ("od n = if n == 0 then False else ev (n - 1)", ""),
            (":}", "defined `ev`, `od`"),
            ("ev 7", "False"),
            ("sq =", ""),
            ("let a = 3", ""),
            ("b = a * a", ""),
            ("in b * b", "defined `sq`"),
            ("sq", "81"),
        ],
    );
}

#[test]
fn lines_typed_ahead_are_not_lost() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &[]);
    repl.press("a = 6\rb = 7\ra * b\r");
    repl.expect("42");
}

#[test]
fn commands_show_a_term_in_other_ways() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &[]);
    converse(
        &mut repl,
        &[
            (r":type \f x. f (f x)", "(a -> a) -> a -> a"),
            (r":tr kam (\x. x) (\y. y)", "trace of kam"),
            (r":c name,need (\x. x x) ((\y. y) (\z. z))", "need takes 3, name 4"),
            (r":bohm 2 \f. (\x. f (x x)) (\x. f (x x))", "λf. f (f …)"),
            (r":graph @1 (\x. x x) ((\y. y) z)", "let s1 = «(λy. y) z» in s1 s1"),
            (r":graph @0 (\x. x x) z > g.dot", "drawn in g.dot"),
            (":t x", ":trace, :type"),
            (":lod x", "did you mean `:load`?"),
            (":engine krivin", "did you mean `krivine`?"),
            (":step", "as in `:step"),
            (":h", ":reload"),
            (r"(\x. x) y", "nbe: 1 β"),
        ],
    );
    assert_has(&folder.read("g.dot"), "digraph");
    repl.press(":q\r");
    assert_eq!(repl.exit_code(), 0);
}

#[test]
fn flags_are_only_the_starting_settings() {
    let folder = Folder::with(&[("s.lam", "two = 2")]);
    let flags = ["-i", "s.lam", "--engine", "normal", "--max-steps", "2", "--numerals", "int"];
    converse(
        &mut Pty::repl(&folder, &flags),
        &[
            ("two", "2  -- normal"),
            (":set numerals church", ""),
            ("two two", ":set max-steps raises it"),
            (":set max-steps none", ""),
            (":engine graph", ""),
            ("two two", "Church numeral 4 (graph"),
        ],
    );
}

#[test]
fn tab_completes_names_commands_options_engines_and_paths() {
    let folder = Folder::with(&[("lecture.lam", "answer = 6 * 7")]);
    converse(
        &mut Pty::repl(&folder, &[]),
        &[
            (":lo\tlec\t", "loaded lecture.lam"),
            ("(λx. x) ans\t", "42"),
            (":eng\tmiln\t", ""),
            (":set nota\t debr\t", ""),
            (r"\x y. x x", "λ λ 2 2  -- milner"),
        ],
    );
}

#[test]
fn history_outlives_the_session() {
    let folder = Folder::with(&[]);
    Pty::repl(&folder, &[]).enter("6 * 7");
    assert_has(&folder.read("state/lazyrun/history"), "6 * 7");
    assert_has(&Pty::repl(&folder, &[]).enter(UP), "42");
}

#[test]
fn reloading_takes_in_edits_and_survives_a_broken_script() {
    let folder = Folder::with(&[("s.lam", "n = 1 + 1\ngone = n")]);
    let mut repl = Pty::repl(&folder, &["-i", "s.lam"]);
    fs::write(folder.path("s.lam"), "n = (").unwrap();
    converse(&mut repl, &[(":reload", "error"), ("gone", "2")]);
    fs::write(folder.path("s.lam"), "n = 2 + 3").unwrap();
    converse(&mut repl, &[(":r", "loaded"), ("n", "5"), ("gone", "not defined")]);
}

#[test]
fn saving_over_a_foreign_script_asks_first() {
    let folder = Folder::with(&[("s.lam", "mine = 1")]);
    let mut repl = Pty::repl(&folder, &[]);
    converse(&mut repl, &[("new = 2", ""), (":save s.lam", "did not come from"), ("", "nothing")]);
    assert_eq!(folder.read("s.lam"), "mine = 1");
    converse(&mut repl, &[(":save s.lam", ""), ("y", "saved s.lam"), (":save", "saved s.lam")]);
    assert_has(&folder.read("s.lam"), "new = 2");
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_keeps_the_session() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &["--timeout", "none"]);
    repl.enter("kept = 6 * 7");
    for engine in ["nbe", "cek", "value"] {
        repl.enter(&format!(":engine {engine}"));
        repl.press(&format!("{ENDLESS}\r"));
        while repl.expect("in use").contains(" 0 steps") {}
        repl.interrupt();
        assert_has(&repl.prompt(), "interrupted");
    }
    converse(&mut repl, &[("kept", "42")]);
}

#[test]
fn progress_is_for_terminals_only() {
    let folder = Folder::with(&[]);
    let mut on_terminal = Pty::start(&folder, &["-e", ENDLESS, "--timeout", "none"]);
    on_terminal.expect("steps/s");
    on_terminal.interrupt();
    assert_eq!(on_terminal.exit_code(), 130);
    let piped = folder.run(&["-e", ENDLESS, "--timeout", "0.8"]);
    assert!(!(piped.stdout + &piped.stderr).contains("steps/s"));
}

#[test]
fn the_stepper_goes_back_and_lets_the_user_pick_the_redex() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &[]);
    repl.press(":step (\\x. x x) ((\\y. y) z)\r");
    repl.expect("2 redexes");
    for (key, wanted) in [
        ("\x1b[C", "«(λy. y) z» ((λy. y) z)"),
        ("e", "normal form after 3 steps"),
        ("\x1b[D", "step 2 of 3"),
        ("s", "step 0 of 3"),
        ("2", "step 1 of 2"),
    ] {
        repl.press(key);
        repl.expect(wanted);
    }
    repl.press("q");
    repl.prompt();
    converse(&mut repl, &[(":defs it", "it = (λx. x x) z")]);
}

#[test]
fn the_stepper_follows_a_machine_through_an_endless_run() {
    let folder = Folder::with(&[]);
    let mut repl = Pty::repl(&folder, &[]);
    repl.press(&format!(":step cek {ENDLESS}\r"));
    repl.expect("cek: step 0");
    for (key, wanted) in [("e", "cek: step 1000"), ("b", "cek: step 999")] {
        repl.press(key);
        repl.expect(wanted);
    }
    repl.press("q");
    assert_has(&repl.prompt(), "states before these");
}
