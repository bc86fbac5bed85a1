//! Work that is spread over the processors.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How far a build has come. Another thread may watch it.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// The files that are done, and all that are known of.
    pub fn counts(&self) -> (usize, usize) {
        (self.done.load(Relaxed), self.total.load(Relaxed))
    }

    pub fn expect(&self, more: usize) {
        self.total.fetch_add(more, Relaxed);
    }

    pub fn advance(&self) {
        self.done.fetch_add(1, Relaxed);
    }
}

/// Applies `work` to each item, starting them in order, and gives the results in order.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let (next, (sender, receiver)) = (AtomicUsize::new(0), crossbeam_channel::unbounded());
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                for index in indices.take_while(|&index| index < items.len()) {
                    // The receiver outlives the threads.
                    let _ = sender.send((index, work(&items[index])));
                }
            });
        }
    });
    let mut results: Vec<_> = receiver.try_iter().collect();
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
