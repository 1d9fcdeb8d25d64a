//! Compares call-by-name with call-by-need through the library: `cargo run --example compare`.

use lazyrun::{Budget, Engine, Error, Script, compare};

fn main() -> Result<(), Error> {
    let script = Script::parse("double x = x + x")?;
    let engines = [Engine::named("kam")?, Engine::named("milner")?];
    for depth in [1, 4, 8, 12] {
        let term = script.term(&format!("{depth}c double 1"))?;
        for outcome in compare(&term, engines, Budget::default()) {
            let (engine, additions) = (outcome.engine(), outcome.delta());
            println!("{term} = {} by {engine}, with {additions} additions", outcome.result()?);
        }
    }
    Ok(())
}
