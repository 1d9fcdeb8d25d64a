//! Internal to `lazyrun`: normalisation by evaluation.
