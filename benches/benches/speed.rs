//! Every case under criterion.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use std::hint::black_box;

fn speed(criterion: &mut Criterion) {
    for case in benches::cases::all() {
        case.verify();
        let mut group = criterion.benchmark_group(case.job);
        for (input, text) in &case.inputs {
            group.sample_size(20).throughput(Throughput::Bytes(text.len() as u64));
            for (name, job) in &case.contenders {
                group.bench_function(BenchmarkId::new(*name, input), |bencher| {
                    bencher.iter(|| job(black_box(text), false))
                });
            }
        }
    }
}

criterion_group!(benches, speed);
criterion_main!(benches);
