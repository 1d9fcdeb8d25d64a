//! The corpus in `examples/`.

use std::fs;

use crate::support::Folder;

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");

#[test]
fn every_example_is_built_in_and_asserts_something_that_holds() {
    let ran = Folder::with(&[]).run(&["--example", "all", "--format", "json"]);
    assert_eq!((ran.code, ran.stderr.as_str()), (0, ""));
    let records = ran.records();
    for entry in fs::read_dir(CORPUS).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_checked =
            records.iter().any(|record| record["file"] == name && record["holds"] == true);
        assert_eq!(is_checked, name.ends_with(".lam"), "{name}");
    }
}

#[test]
fn no_engine_disagrees_on_any_example() {
    let flags = [
        CORPUS,
        "--compare",
        "all",
        "--max-steps",
        "20000",
        "--timeout",
        "0.5",
        "--format",
        "json",
    ];
    let records = Folder::with(&[]).run(&flags).records();
    assert_eq!(records.iter().find(|record| record["agrees"] == false), None);
    assert!(records.iter().filter(|record| record["agrees"] == true).count() > 1000);
}

#[test]
fn a_continuation_throws_its_stack_away() {
    let records = Folder::with(&[]).run(&["--example", "callcc", "--format", "json"]).records();
    let results: Vec<_> = records.iter().filter_map(|record| record["result"].as_str()).collect();
    assert_eq!(results, ["y"; 6]);
}
