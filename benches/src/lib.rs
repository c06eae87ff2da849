//! Timing for the benchmarks.

use std::time::{Duration, Instant};

/// The best time of several rounds, in nanoseconds for each of the `items` that `work` handles.
///
/// The best, since whatever else the machine does can only add.
pub fn time(items: usize, mut work: impl FnMut()) -> f64 {
    let mut round = |repeats: u32| {
        let start = Instant::now();
        (0..repeats).for_each(|_| work());
        start.elapsed()
    };
    let repeats = (0..24)
        .map(|doublings| 1 << doublings)
        .find(|&repeats| round(repeats) > Duration::from_millis(2))
        .unwrap_or(1 << 24);
    let best = (0..15).map(|_| round(repeats)).min().unwrap_or_default();
    best.as_secs_f64() * 1e9 / (f64::from(repeats) * items as f64)
}

/// The least of each of several times over `rounds`. They take turns, so that a slow spell of the machine falls on all.
pub fn best_of<const N: usize>(rounds: usize, mut measure: impl FnMut() -> [f64; N]) -> [f64; N] {
    (0..rounds).fold([f64::INFINITY; N], |best, _| {
        let times = measure();
        std::array::from_fn(|index| best[index].min(times[index]))
    })
}

/// `count` values that fill [0, 1) in no order.
#[must_use]
pub fn scattered(count: usize) -> Vec<f64> {
    (0..count).map(|index| (index as f64 * 0.618_033_988_749_895).fract()).collect()
}
