//! What connects a job to its caller while it runs.

use std::fmt;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Error;
use crate::input::{Diagnostic, Diagnostics, Reported};
use crate::memory;
use crate::model::Time;
use crate::signals::{self, Interrupt};
use crate::trace::{misleading_name, rescue};

/// A cancelled job ends as it does after Ctrl-C.
const SIGINT: usize = 2;

/// Follows a job, cancels it, and keeps its warnings. A clone for another thread does the same.
#[derive(Clone, Default)]
pub struct Handle {
    interrupt: Interrupt,
    gauge: Arc<Mutex<Option<Gauge>>>,
    warnings: Arc<Mutex<Vec<Diagnostic>>>,
    /// If there is one, it owns the process: it hears remarks at once, and signals cancel the job.
    front_end: Option<Arc<dyn FrontEnd>>,
}

type Gauge = Box<dyn Fn() -> Progress + Send>;

/// How far a job has come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// In words, such as `12 of 30 runs`.
    pub message: String,
    /// From 0 to 1, if the end is known.
    pub share: Option<f64>,
}

/// A program that shows jobs to a person.
pub trait FrontEnd: Send + Sync {
    fn hear(&self, remark: Remark<'_>);

    /// Whether a warning about the inputs stops a job, as an error does.
    fn is_strict(&self) -> bool;

    /// Calls `work` once. Meanwhile the handle has progress to show.
    fn attend(&self, handle: &Handle, work: &mut dyn FnMut());
}

/// What a job says before it ends.
#[derive(Clone, Copy)]
pub enum Remark<'a> {
    /// The warnings of one stage, such as loading.
    Found(&'a Diagnostics),
    Warning(&'a Diagnostic),
    /// A line for a person who is waiting.
    News(&'a str),
}

impl Handle {
    /// A handle for one job, or for several in turn.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the job to stop soon. It leaves its device still and its files complete.
    /// The handle stays cancelled.
    pub fn cancel(&self) {
        self.interrupt.store(SIGINT, Relaxed);
    }

    /// How far the job has come, while it is at work on something that may be long.
    pub fn progress(&self) -> Option<Progress> {
        lock(&self.gauge).as_ref().map(|gauge| gauge())
    }

    /// The warnings since the last call.
    pub fn take_warnings(&self) -> Vec<Diagnostic> {
        std::mem::take(&mut lock(&self.warnings))
    }

    pub(crate) fn of_process(front_end: impl FrontEnd + 'static) -> Self {
        rescue::enable();
        memory::when_exhausted(rescue::flush);
        Self {
            interrupt: signals::interrupt(),
            front_end: Some(Arc::new(front_end)),
            ..Self::new()
        }
    }

    pub(super) fn is_strict(&self) -> bool {
        self.front_end.as_ref().is_some_and(|front_end| front_end.is_strict())
    }

    /// The flag that cancels. Until a job asks for it there is nothing to tidy up, so signals are
    /// left to end the process at once.
    pub(super) fn heed(&self) -> &Interrupt {
        if self.owns_process() {
            signals::catch();
        }
        &self.interrupt
    }

    /// Whether the job may install signal handlers, and start a watchdog.
    pub(super) fn owns_process(&self) -> bool {
        self.front_end.is_some()
    }

    /// The signal that has cancelled the job, if any.
    pub(super) fn signal(&self) -> Option<u8> {
        Some(self.interrupt.load(Relaxed) as u8).filter(|&signal| signal != 0)
    }

    pub(crate) fn remark(&self, remark: Remark<'_>) {
        match (&self.front_end, remark) {
            (Some(front_end), _) => front_end.hear(remark),
            (None, Remark::Found(found)) => lock(&self.warnings).extend(found.iter().cloned()),
            (None, Remark::Warning(warning)) => lock(&self.warnings).push(warning.clone()),
            (None, Remark::News(_)) => {}
        }
    }

    pub(super) fn warn(&self, warning: &Diagnostic) {
        self.remark(Remark::Warning(warning));
    }

    /// Runs `work` and passes on its warnings. An error among what it finds is bad input.
    pub(super) fn reporting<T>(
        &self,
        work: impl FnOnce(&mut Diagnostics) -> Result<T, Reported>,
    ) -> Result<T, Error> {
        let (value, found) = Error::finding(|found| {
            let value = work(found);
            if self.is_strict() {
                found.make_warnings_errors();
            }
            value
        })?;
        self.remark(Remark::Found(&found));
        Ok(value)
    }

    /// Warns of each result whose name promises another format than it is written in.
    pub(crate) fn check_names(&self, results: &[(Option<&Path>, &str)]) -> Result<(), Error> {
        self.reporting(|found| {
            let doubts =
                results.iter().filter_map(|&(path, written)| misleading_name(path?, written));
            doubts.for_each(|warning| found.add(warning));
            Ok(())
        })
    }

    /// Runs `work`, whose progress `gauge` tells.
    pub(super) fn showing<T>(
        &self,
        gauge: impl Fn() -> Progress + Send + 'static,
        work: impl FnOnce() -> T,
    ) -> T {
        let outer = lock(&self.gauge).replace(Box::new(gauge));
        let (mut work, mut result) = (Some(work), None);
        let mut once = || result = work.take().map(|work| work());
        match &self.front_end {
            Some(front_end) => front_end.attend(self, &mut once),
            None => once(),
        }
        *lock(&self.gauge) = outer;
        result.expect("a front end calls the work once")
    }

    /// Shows the simulated time, which `work` keeps in the counter that it is given, in nanoseconds.
    pub(super) fn simulating<T>(&self, stop: Time, work: impl FnOnce(&AtomicU64) -> T) -> T {
        let nanos = Arc::new(AtomicU64::new(0));
        let seen = Arc::clone(&nanos);
        let gauge = move || {
            let now = Time::from_nanos(seen.load(Relaxed));
            if stop.is_finite() {
                let share = Some(now.as_secs_f64() / stop.as_secs_f64());
                Progress { message: format!("simulated {now} of {stop}"), share }
            } else {
                Progress::endless(format!(
                    "simulated {now}; there is no stop time (-t), so Ctrl-C may be needed"
                ))
            }
        };
        self.showing(gauge, || work(&nanos))
    }
}

impl Progress {
    pub(super) fn endless(message: String) -> Self {
        Self { message, share: None }
    }

    pub(super) fn counted(what: &str, (done, total): (usize, usize)) -> Self {
        let share = Some(done as f64 / total.max(1) as f64);
        Self { message: format!("{what}: {done} of {total}"), share }
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handle").finish_non_exhaustive()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
