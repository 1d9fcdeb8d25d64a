//! Internal to `lazyrun`: scripts, from text to terms.
