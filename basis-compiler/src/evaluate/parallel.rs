//! Spreads independent evaluations over threads, with the same results on every machine.

use std::thread;

use super::{Evaluator, Machine};
use crate::common::limits::Work;
use crate::number::release_thread;

/// The number of chunks. Each gets its own part of the work limit, so a number that followed the processor
/// would let a spec compile on one machine and fail on another.
const THREADS: usize = 4;

/// Fewer items than this do not repay a new evaluator for each thread.
const LEAST_ITEMS: usize = 16;

impl Machine<'_> {
    /// Runs `task` on each chunk of `items`, with a machine of its own.
    pub(crate) fn in_chunks<I: Sync, T: Send>(
        &self,
        items: &[I],
        task: impl Fn(&Machine, &[I]) -> T + Sync,
    ) -> Vec<T> {
        let graph = self.graph;
        let chunks = THREADS.min(items.len()).max(1);
        let allowance = self.work.left() / chunks as u64;
        let run = &|items: &[I], allowance| {
            let machine = Machine::new(graph, Work::of(allowance));
            (task(&machine, items), machine.work.left())
        };
        let results: Vec<(T, u64)> = thread::scope(|scope| {
            let spawn = |items| {
                let run_and_release = move || {
                    let result = run(items, allowance);
                    release_thread();
                    result
                };
                (items, thread::Builder::new().spawn_scoped(scope, run_and_release))
            };
            let threads: Vec<_> = items.chunks(items.len().div_ceil(THREADS).max(1)).map(spawn).collect();
            let finish = |(items, thread): (_, std::io::Result<thread::ScopedJoinHandle<_>>)| match thread {
                Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                // No thread could be started, so this one does the chunk.
                Err(_) => run(items, allowance),
            };
            threads.into_iter().map(finish).collect()
        });
        self.work.spend(results.iter().map(|(_, left)| (allowance - left) as usize).sum());
        results.into_iter().map(|(result, _)| result).collect()
    }
}

impl Evaluator<'_> {
    /// `task` for each item in order, or the first failure.
    pub(crate) fn try_each<I: Sync, T: Send, E: Send>(
        &self,
        items: &[I],
        task: impl Fn(&Evaluator, &I) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, E> {
        let all = |evaluator: &Evaluator, items: &[I]| {
            items.iter().map(|item| task(evaluator, item)).collect::<Result<Vec<T>, E>>()
        };
        if items.len() < LEAST_ITEMS {
            return all(self, items);
        }
        let (bits, parameters, coefficients) = (self.bits, &self.parameters, &self.coefficients);
        let chunks = self.machine.in_chunks(items, |machine, items| {
            let mut evaluator = Evaluator::new(machine, bits, parameters.clone());
            evaluator.coefficients.clone_from(coefficients);
            all(&evaluator, items)
        });
        Ok(chunks.into_iter().collect::<Result<Vec<_>, E>>()?.into_iter().flatten().collect())
    }
}
