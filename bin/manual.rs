//! What `--help` and the man page say besides the flags.

use std::fmt::Write as _;
use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};

use crate::arguments::Arguments;
use crate::repl;

const DESCRIPTION: &str = "lazyrun runs scripts of definitions, queries and assertions in the \
untyped λ-calculus. It normalises each query, or traces it, draws it, or compares the strategies \
and abstract machines on it. Each FILE is a script of its own, and a directory stands for its .lam \
files. With no input, lazyrun reads a piped standard input, or opens the REPL on a terminal.";

const EXAMPLES: [(&str, &str); 8] = [
    ("lazyrun --example tour", "Take the tour"),
    ("lazyrun", "Open the REPL"),
    ("lazyrun script.lam", "Normalise the queries and check the assertions"),
    ("lazyrun script.lam --watch", "Do so again at every save"),
    ("lazyrun script.lam --compare all", "Run every engine, side by side"),
    (r"lazyrun -e '(\x. x x) (\y. y)' --trace", "Show each step"),
    ("lazyrun script.lam --svg g.svg --at 2", "Draw the sharing graph after two steps"),
    ("lazyrun -i script.lam --engine kam", "Run a script, and go on at the prompt"),
];

const EXIT_CODES: [(&str, &str); 5] = [
    ("0", "All went well"),
    ("1", "A check failed, or a query ended in an error"),
    ("2", "Bad arguments, or a script that cannot be read"),
    ("3", "A query diverged or met a limit"),
    ("130", "Interrupted"),
];

const ENVIRONMENT: [(&str, &str); 2] = [
    ("NO_COLOR", "Turns colour off, unless --color says otherwise"),
    ("XDG_STATE_HOME", "Holds lazyrun/history, the REPL's history; ~/.local/state by default"),
];

/// The end of `--help`.
pub(crate) fn after_help() -> String {
    let heading = *clap::builder::Styles::styled().get_header();
    let mut text = String::new();
    for (title, rows) in [("Examples", &EXAMPLES[..]), ("Exit codes", &EXIT_CODES)] {
        let width = rows.iter().map(|(first, _)| first.len()).max().unwrap_or(0);
        _ = writeln!(text, "\n{heading}{title}:{heading:#}");
        rows.iter().for_each(|(first, second)| _ = writeln!(text, "  {first:width$}  {second}"));
    }
    text.trim_matches('\n').to_owned()
}

pub(crate) fn write_man_page(out: &mut dyn Write) -> io::Result<()> {
    let man = Man::new(Arguments::command().long_about(DESCRIPTION));
    // Tells `man` to decode the page first, for the sake of its λs.
    writeln!(out, r#".\" -*- coding: UTF-8 -*-"#)?;
    man.render_title(out)?;
    man.render_name_section(out)?;
    let operands = [roman(" ["), italic("FILE"), roman("]... ["), italic("OPTIONS"), roman("]")];
    Roff::new()
        .control("SH", ["SYNOPSIS"])
        .text([bold("lazyrun")].into_iter().chain(operands).collect::<Vec<_>>())
        .to_writer(out)?;
    man.render_description_section(out)?;
    man.render_options_section(out)?;
    let commands: Vec<_> = repl::usage().collect();
    let commands: Vec<_> = commands.iter().map(|(usage, what)| (usage.as_str(), *what)).collect();
    let mut page = Roff::new();
    for (title, rows) in [
        ("REPL COMMANDS", &commands[..]),
        ("EXAMPLES", &EXAMPLES),
        ("EXIT STATUS", &EXIT_CODES),
        ("ENVIRONMENT", &ENVIRONMENT),
    ] {
        page.control("SH", [title]);
        for &(term, meaning) in rows {
            page.control("TP", []).text([bold(term)]).text([roman(meaning)]);
        }
    }
    page.to_writer(out)
}
