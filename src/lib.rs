//! Run the untyped λ-calculus under every classic strategy and abstract machine.
