//! Written reductions: `eval` and `conf`.

use serde_json::json;

use crate::support::{Folder, Ran, assert_has, run};

const PRELUDE: &str = r"let keep = \a b -> a
let same = \a -> a
let twice = \s z -> s (s z)
let loop = (\w -> w w) (\w -> w w)
";

fn homework(blocks: &str, flags: &[&str]) -> Ran {
    let folder = Folder::with(&[("hw.lc", &format!("{PRELUDE}{blocks}"))]);
    folder.run(&[&["hw.lc"], flags].concat())
}

#[test]
fn every_operator_has_a_right_use() {
    let blocks = r"
eval by_hand :
  keep p loop
  =d> (\a b -> a) p loop
  =a> (\x y -> x) p loop
  =b> (\y -> p) loop
  =n:s> p

eval in_strides :
  twice same (same q)
  =p> (\z -> (\a -> a) ((\a -> a) z)) (same q)
  =p*> same (same q)
  =n*> same q
  =*> q

eval at_once :
  twice twice
  =~> \f x -> f (f (f (f x)))

conf there_and_back :
  \v -> p v
  =e> p
  <b= (\u -> u) p
  <*= keep (same p) loop
  =*:w> p

conf forever :
  loop
  =n> loop
";
    let ran = homework(blocks, &["--format", "json"]);
    assert_eq!(
        (ran.code, ran.field("holds")),
        (0, json!([true, true, true, true, true])),
        "{}",
        ran.stderr
    );
}

#[test]
fn a_wrong_step_comes_with_its_place_and_the_right_terms() {
    let ran = homework("conf slip :\n  (\\x -> p x) ((\\y -> y) q)\n  =b> p q\n", &[]);
    assert_eq!(ran.code, 1);
    for wanted in ["hw.lc:7:3", r"=b> p ((\y -> y) q)", r"=b> (\x -> p x) q", "`=*>` does lead"] {
        assert_has(&ran.stderr, wanted);
    }
}

#[test]
fn a_capture_is_named_and_its_remedy_is_accepted() {
    let start = "eval caught :\n  \\b -> keep b\n  =d> \\b -> (\\a b -> a) b\n";
    let ran = homework(&format!("{start}  =b> \\b b -> b\n"), &[]);
    assert_eq!(ran.code, 1);
    assert_has(&ran.stderr, "the variable `b` is captured");

    let is_step = |line: &&str| line.starts_with("=a>") || line.starts_with("=b>");
    let remedy: Vec<_> = ran.stderr.lines().map(str::trim).filter(is_step).collect();
    assert_eq!(remedy.len(), 2, "{}", ran.stderr);
    assert_eq!(homework(&format!("{start}{}\n", remedy.join("\n")), &[]).code, 0);
}

#[test]
fn only_eval_must_end_in_a_normal_form() {
    let ran = homework("eval early : same p\nconf fine : same p\n", &["--format", "json"]);
    assert_eq!((ran.code, ran.field("holds")), (1, json!([false, true])));
    assert_has(&ran.stderr, "can be reduced further");
}

#[test]
fn a_search_without_end_is_undecided_unless_another_step_is_wrong() {
    let endless = "conf far :\n  (\\x -> p (x x)) (\\x -> p (x x))\n  =n*> p loop\n";
    let flags = ["--max-steps", "500", "--format", "json"];
    let ran = homework(endless, &flags);
    assert_eq!((ran.code, ran.field("holds")), (3, json!([null])));
    assert_eq!(homework(&format!("{endless}  =a> p\n"), &flags).code, 1);
}

#[test]
fn built_ins_and_recursion_are_refused_with_the_reason() {
    assert_has(&run("eval sum : 1 + 1 =*> 2", "").stderr, "cannot use built-ins");
    assert_has(&run("f x = f x\nconf again : f =d> f", "").stderr, "recursive definitions");
}
