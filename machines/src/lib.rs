//! Internal to `lazyrun`: abstract machines and big-step evaluators.
