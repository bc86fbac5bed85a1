use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::RunResult;

/// Makes the `runs` on `jobs` threads, and hands each result to `record` on this one.
///
/// `run` gives `None` when it was interrupted. No run starts after that, or after `record` fails.
pub fn run_all(
    runs: &[u64],
    jobs: usize,
    run: impl Fn(u64) -> Option<RunResult> + Sync,
    mut record: impl FnMut(u64, RunResult) -> io::Result<()>,
) -> io::Result<()> {
    let (next, run) = (&AtomicUsize::new(0), &run);
    std::thread::scope(|scope| {
        let (sender, receiver) = crossbeam_channel::bounded(1024);
        for sender in std::iter::repeat_n(sender, jobs.min(runs.len())) {
            let work = move || {
                while let Some(&index) = runs.get(next.fetch_add(1, Ordering::Relaxed))
                    && let Some(result) = run(index)
                    && sender.send((index, result)).is_ok()
                {}
            };
            // As much stack as a single run has on the main thread.
            std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).map_err(
                |error| {
                    io::Error::other(format!(
                        "cannot start a thread for each of {jobs} jobs: {error}"
                    ))
                },
            )?;
        }
        receiver.into_iter().try_for_each(|(index, result)| record(index, result))
    })
}
