//! Ctrl-C.

use std::time::Duration;
use std::{process, thread};

use lazyrun_driver::Exit;
use lazyrun_term::Interrupt;

/// How long a run has to notice the interrupt and finish its report.
const GRACE: Duration = Duration::from_millis(150);

/// An interrupt that Ctrl-C raises. The process ends soon after, even if it waits for input.
pub(crate) fn exit_on_interrupt() -> Interrupt {
    on_interrupt(|| {
        thread::sleep(GRACE);
        process::exit(Exit::Interrupted.code().into());
    })
}

/// An interrupt that Ctrl-C raises, and nothing more.
pub(crate) fn survive_interrupt() -> Interrupt {
    on_interrupt(|| {})
}

fn on_interrupt(then: impl Fn() + Send + 'static) -> Interrupt {
    let interrupt = Interrupt::default();
    let raised = interrupt.clone();
    // Where no handler can be set, Ctrl-C still ends the process, only less gently.
    _ = ctrlc::set_handler(move || {
        raised.raise();
        then();
    });
    interrupt
}
