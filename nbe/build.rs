//! Sets `cfg(native)` where the runtime makes machine code.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(native)");
    let is_x86_64 = var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture == "x86_64");
    if is_x86_64 && var("CARGO_FEATURE_NATIVE").is_ok() {
        println!("cargo::rustc-cfg=native");
    }
}
