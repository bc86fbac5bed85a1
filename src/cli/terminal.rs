//! Shows what a job says meanwhile, and a line with how far a long one has come.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use indicatif::{ProgressBar, ProgressStyle};

use super::outcome::{Outcome, say};
use crate::api::{Diagnostic, FrontEnd, Handle, Progress, Remark, Status};

/// Short jobs show nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Whether any warning has been shown.
pub static HAS_WARNED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Terminal {
    /// Show no warnings about the inputs
    #[arg(long, global = true, conflicts_with = "strict")]
    pub quiet: bool,

    /// Take warnings for errors
    #[arg(long, global = true)]
    pub strict: bool,
}

impl Terminal {
    /// A warning that came too late to stop a job still keeps it from being fine.
    pub fn judge(self, outcome: Outcome) -> Outcome {
        match outcome {
            Ok(Status::Fine) if self.strict && HAS_WARNED.load(Relaxed) => {
                Err(Diagnostic::error("there were warnings, and --strict allows none").into())
            }
            outcome => outcome,
        }
    }
}

impl FrontEnd for Terminal {
    fn hear(&self, remark: Remark<'_>) {
        let (text, has_warned) = match remark {
            Remark::Found(found) if self.quiet && found.error_count() == 0 => return,
            Remark::Warning(_) if self.quiet => return,
            Remark::Found(found) => (found.render(true), found.warning_count() > 0),
            Remark::Warning(warning) => (warning.render(true) + "\n", true),
            Remark::News(line) => (format!("{line}\n"), false),
        };
        HAS_WARNED.fetch_or(has_warned, Relaxed);
        say(&text);
    }

    fn is_strict(&self) -> bool {
        self.strict
    }

    fn attend(&self, handle: &Handle, work: &mut dyn FnMut()) {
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
                    let Some(Progress { message, share }) = handle.progress() else { continue };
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
}
