//! Internal to `lazyrun`: terms, and what all engines share.
