//! `--watch`

use std::fs;

use crate::pty::{ENDLESS, Pty};
use crate::support::{Folder, assert_has};

/// Saves as many editors do: to another file, which is then renamed.
fn save(folder: &Folder, name: &str, text: &str) {
    fs::write(folder.path("swap"), text).unwrap();
    fs::rename(folder.path("swap"), folder.path(name)).unwrap();
}

#[test]
fn every_save_of_a_script_or_of_what_it_uses_runs_it_again() {
    let folder = Folder::with(&[("s.lam", "use \"lib.lam\"\nn * 2")]);
    let mut watch = Pty::start(&folder, &["s.lam", "--watch"]);
    assert_has(&watch.expect("watching 2 files"), "no such file");
    for (name, text, wanted) in [
        ("lib.lam", "n = (", "there are errors"),
        ("lib.lam", "n = 21", "42"),
        ("lib.lam", "n = 22", "44"),
        ("s.lam", "n * )", "there are errors"),
        ("s.lam", "11 * 11", "121"),
    ] {
        save(&folder, name, text);
        assert_has(&watch.expect("watching"), wanted);
    }
    watch.interrupt();
    assert_eq!(watch.exit_code(), 130);
}

#[test]
fn a_save_restarts_a_long_run() {
    let folder = Folder::with(&[
        ("s.lam", "use \"lib.lam\"\nmain"),
        ("lib.lam", &format!("main = {ENDLESS}")),
    ]);
    let mut watch = Pty::start(&folder, &["s.lam", "--watch", "--timeout", "none"]);
    watch.expect("-- main");
    save(&folder, "lib.lam", "main = 6 * 7");
    watch.expect("42  --");
}

#[test]
fn a_new_script_in_a_directory_is_run() {
    let folder = Folder::with(&[("course/a.lam", "1 + 1")]);
    let mut watch = Pty::start(&folder, &["course", "--watch"]);
    watch.expect("watching 1 file");
    save(&folder, "course/b.lam", "6 * 7");
    assert_has(&watch.expect("watching 2 files"), "42");
}

#[test]
fn there_must_be_a_file_to_watch() {
    for arguments in [&["--watch"][..], &["--watch", "-e", "x"]] {
        let ran = Folder::with(&[]).run(arguments);
        assert_eq!(ran.code, 2);
        assert_has(&ran.stderr, "--watch needs a script file");
    }
}
