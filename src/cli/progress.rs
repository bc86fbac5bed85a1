//! A line on the terminal that shows how far a long job has come.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use indicatif::{ProgressBar, ProgressStyle};

use crate::model::Time;

/// Short jobs show nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Runs `work`, and meanwhile shows what `status` gives: a message, and the share done if known.
pub fn showing<T>(
    status: impl Fn() -> (String, Option<f64>) + Send,
    work: impl FnOnce() -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, finished) = crossbeam_channel::bounded::<()>(0);
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (bar, mut wait) = (ProgressBar::new(1000), PATIENCE);
            while finished.recv_timeout(std::mem::replace(&mut wait, REFRESH))
                == Err(RecvTimeoutError::Timeout)
            {
                let (message, share) = status();
                let template = if share.is_some() {
                    "{bar:30} {percent:>3}%  {msg}  ({eta} left)"
                } else {
                    "{spinner} {msg}  ({elapsed})"
                };
                bar.set_style(
                    ProgressStyle::with_template(template)
                        .unwrap_or_else(|_| ProgressStyle::default_bar()),
                );
                bar.set_position((share.unwrap_or(0.0) * 1000.0) as u64);
                bar.set_message(message);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let _running = running;
        work()
    })
}

/// Shows the simulated time, which `work` keeps in the counter that it is given, in nanoseconds.
pub fn simulating<T>(stop: Time, is_wanted: bool, work: impl FnOnce(&AtomicU64) -> T) -> T {
    let nanos = AtomicU64::new(0);
    let status = || {
        let now = Time::from_nanos(nanos.load(Ordering::Relaxed));
        if stop.is_finite() {
            (format!("simulated {now} of {stop}"), Some(now.as_secs_f64() / stop.as_secs_f64()))
        } else {
            (format!("simulated {now}; there is no stop time (-t), so Ctrl-C may be needed"), None)
        }
    };
    if is_wanted { showing(status, || work(&nanos)) } else { work(&nanos) }
}
