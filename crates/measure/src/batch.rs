//! Many runs at once, on all cores. `RAYON_NUM_THREADS` limits how many.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

/// Told how many runs are done, and of how many if that is known. It is called from any thread.
pub type Progress<'a> = &'a (dyn Fn(u64, Option<u64>) + Sync);

/// Shows nothing.
pub const QUIET: Progress<'static> = &|_, _| {};

/// Each job's result, in the jobs' order. Batches may be nested.
pub fn run<J: Sync, R: Send>(
    jobs: &[J],
    progress: Progress<'_>,
    work: impl Fn(&J) -> R + Sync,
) -> Vec<R> {
    let (done, total) = (AtomicU64::new(0), Some(jobs.len() as u64));
    progress(0, total);
    let counted = |job| {
        let result = work(job);
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, total);
        result
    };
    jobs.par_iter().with_max_len(1).map(counted).collect()
}

/// The middle value; of an even number, the lower of the middle two. 0 if there are none.
pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted
        .get(values.len().saturating_sub(1) / 2)
        .copied()
        .unwrap_or(0.0)
}
