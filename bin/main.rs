//! The `lazyrun` command.

mod allocator;
mod arguments;
mod batch;
mod console;
mod examples;
mod files;
mod inputs;
mod manual;
mod progress;
mod repl;
mod signals;
mod terminal;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use lazyrun_driver::{Exit, report};

use arguments::Arguments;

#[global_allocator]
static ALLOCATOR: allocator::Metered = allocator::Metered;

fn main() -> ExitCode {
    allocator::start_metering();
    let arguments = Arguments::parse();
    let exit = run(&arguments).unwrap_or_else(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Exit::Success,
        _ => {
            terminal::error(arguments.color, &error.to_string());
            Exit::Invalid
        }
    });
    exit.code().into()
}

fn run(arguments: &Arguments) -> io::Result<Exit> {
    let request = arguments.request().map_err(io::Error::other)?;
    let print =
        |lines: Vec<String>| lines.iter().try_for_each(|line| writeln!(io::stdout(), "{line}"));
    if arguments.list_engines {
        print(report::list_engines(request.style))?;
    } else if arguments.list_examples {
        print(examples::list(request.style))?;
    } else if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "lazyrun", &mut script);
        io::stdout().write_all(&script)?;
    } else if arguments.man {
        manual::write_man_page(&mut io::stdout())?;
    } else {
        if let Some(caution) = arguments.caution() {
            terminal::note(arguments.color, &caution);
        }
        if let Some(jobs) = arguments.jobs {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.into());
            pool.build_global().map_err(io::Error::other)?;
        }
        return if arguments.opens_repl().map_err(io::Error::other)? {
            repl::run(arguments, &request)
        } else if arguments.watch {
            watch::run(arguments, &request, &signals::exit_on_interrupt())
        } else {
            batch::run(arguments, &request, &signals::exit_on_interrupt())
        };
    }
    Ok(Exit::Success)
}
