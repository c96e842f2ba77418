//! llgen beside its peers. `docs/performance.md` has the commands and the figures.

pub mod cases;
pub mod ours;
pub mod peers;

use std::time::{Duration, Instant};

// parol's generated code looks for these at the root of the crate.
#[allow(dead_code, unused, clippy::all)]
mod parol_parser {
    include!(concat!(env!("OUT_DIR"), "/parol_parser.rs"));
}
#[allow(dead_code, unused, clippy::all)]
mod parol_json_trait {
    include!(concat!(env!("OUT_DIR"), "/parol_actions.rs"));
}
mod parol_json {
    use crate::parol_json_trait::{JsonTrait, Member};

    #[derive(Default)]
    pub struct Json<'t> {
        pub members: usize,
        input: std::marker::PhantomData<&'t str>,
    }

    impl<'t> JsonTrait<'t> for Json<'t> {
        fn member(&mut self, _: &Member<'t>) -> parol_runtime::Result<()> {
            self.members += 1;
            Ok(())
        }
    }
}

/// The least time that each job takes. The jobs take turns, so that noise hits them alike.
pub fn least_seconds(jobs: &[&dyn Fn()], budget: Duration) -> Vec<f64> {
    let time = |job: &dyn Fn(), repeats: u32| {
        let start = Instant::now();
        (0..repeats).for_each(|_| job());
        start.elapsed().as_secs_f64() / f64::from(repeats)
    };
    let mut least: Vec<_> = jobs.iter().map(|job| time(job, 1)).collect();
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < 3 || start.elapsed() < budget {
        for (job, least) in jobs.iter().zip(&mut least) {
            *least = least.min(time(job, (0.002 / *least).clamp(1.0, 1e5) as u32));
        }
        rounds += 1;
    }
    least
}
