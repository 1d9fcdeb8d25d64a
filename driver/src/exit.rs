//! How a script ended.

/// From best to worst: where several apply, the greatest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// All went well.
    #[default]
    Success,
    /// A query for one engine, or a check, diverged or met a limit.
    Undecided,
    /// A check failed, engines disagreed, or a query for one engine could not be run.
    Failed,
    /// The arguments or a script could not be read, or an output could not be written.
    Invalid,
    /// The user interrupted the run.
    Interrupted,
}

impl Exit {
    /// The exit code of the process.
    pub fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Failed => 1,
            Self::Invalid => 2,
            Self::Undecided => 3,
            Self::Interrupted => 130,
        }
    }
}
