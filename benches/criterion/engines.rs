//! Every engine, on one workload at two sizes. Equal throughputs mean that steps cost a constant.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use lazyrun::{Budget, Engine, Outcome, Term};

/// Negates `true` 10ⁿ times. The term is small, and every strategy reaches the same result.
fn negations(power: u32) -> Term {
    let script = format!("not p = p (λt f. f) (λt f. t)\n{power} 10 not (λt f. t)");
    script.parse().expect("the workload is a term")
}

fn finish(engine: Engine, term: &Term) -> Outcome {
    let outcome = engine.run(term, Budget::unlimited());
    outcome.result().unwrap_or_else(|error| panic!("{engine}: {error}"));
    outcome
}

pub(crate) fn scaling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("steps");
    group.sampling_mode(SamplingMode::Flat);
    for engine in Engine::all() {
        for power in [3, 4] {
            let term = negations(power);
            let outcome = finish(engine, &term);
            group.throughput(Throughput::Elements(outcome.transitions().unwrap_or(outcome.beta())));
            let id = BenchmarkId::new(engine.name(), 10_u32.pow(power));
            group.bench_function(id, |bencher| bencher.iter(|| finish(engine, &term)));
        }
    }
}
