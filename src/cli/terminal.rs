//! Shows what a job says meanwhile, and a line with how far a long one has come.

use std::io::IsTerminal;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use indicatif::{ProgressBar, ProgressStyle};

use super::outcome::say;
use crate::api::{FrontEnd, Handle, Progress, Remark};

/// Short jobs show nothing.
const PATIENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

pub struct Terminal;

impl FrontEnd for Terminal {
    fn hear(&self, remark: Remark<'_>) {
        say(&match remark {
            Remark::Found(found) => found.render(true),
            Remark::Warning(warning) => warning.render(true) + "\n",
            Remark::News(line) => format!("{line}\n"),
        });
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
