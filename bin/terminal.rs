//! Standard error, and when to use colour.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use lazyrun_driver::report::{Role, Style};
use lazyrun_frontend::Diagnostics;

/// `--color`
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Color {
    Auto,
    Always,
    Never,
}

impl Color {
    pub(crate) fn on_stdout(self) -> bool {
        self.unless_auto(|| AutoStream::choice(&io::stdout()))
    }

    fn on_stderr(self) -> bool {
        self.unless_auto(|| AutoStream::choice(&io::stderr()))
    }

    fn unless_auto(self, detect: impl Fn() -> ColorChoice) -> bool {
        self == Self::Always || (self == Self::Auto && detect() != ColorChoice::Never)
    }
}

pub(crate) fn diagnose(color: Color, diagnostics: &Diagnostics) {
    if !diagnostics.is_empty() {
        write(&diagnostics.render(color.on_stderr()));
    }
}

pub(crate) fn error(color: Color, message: &str) {
    labelled(color, Role::Bad, "error", message);
}

pub(crate) fn note(color: Color, message: &str) {
    labelled(color, Role::Good, "note", message);
}

fn labelled(color: Color, role: Role, label: &str, message: &str) {
    let style = Style { color: color.on_stderr(), ..Style::default() };
    write(&format!("{}: {}\n", style.paint(role, label), style.signs(message)));
}

fn write(text: &str) {
    // If standard error is closed there is nowhere left to say so, and the exit code still tells.
    _ = io::stderr().write_all(text.as_bytes());
}
