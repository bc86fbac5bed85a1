use std::collections::VecDeque;

use crate::model::{Atomic, Bag, Context, Fault, Kernel, Port, Time, Value};

/// One line that a log has from an atomic.
#[derive(Clone, Debug)]
pub enum Recorded {
    Output { time: Time, port: Port, value: Value },
    Done { time: Time, advance: Time },
}

/// Stands in for an atomic by saying what a log recorded for it.
///
/// Every call that the kernel makes is answered with the recorded outputs up to the next D.
pub struct Playback {
    lines: VecDeque<Recorded>,
    kernel: Kernel,
    advance: Time,
}

impl Playback {
    pub fn new(lines: Vec<Recorded>, kernel: Kernel) -> Self {
        Self { lines: lines.into(), kernel, advance: Time::INFINITY }
    }

    fn next_act(&self) -> Option<Time> {
        self.lines.iter().find_map(|line| {
            if let Recorded::Done { time, .. } = line { Some(*time) } else { None }
        })
    }

    fn answer(&mut self, cause: &str, context: &mut Context) -> Result<(), Fault> {
        match self.next_act() {
            Some(time) if time == context.now() => {}
            Some(time) => {
                return Err(left(format!("{cause}, but in the log it next acts at {time}")));
            }
            None => return Err(left(format!("{cause}, but the log has no more lines from it"))),
        }
        while let Some(line) = self.lines.pop_front() {
            match line {
                Recorded::Output { time, port, value } => context.send_stamped(time, port, value),
                Recorded::Done { advance, .. } => {
                    self.advance = advance;
                    break;
                }
            }
        }
        Ok(())
    }
}

fn left(how: String) -> Fault {
    Fault::new(format!("the run has left the recording: {how}"))
        .with_help("use the model, events and stop time (-t) of the recorded run, and check what live components send")
}

impl Atomic for Playback {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.answer("it starts", context)
    }

    /// The parallel kernel logs a D after the outputs and another after the transition.
    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.answer("it is due", context)
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        if self.kernel == Kernel::Parallel { self.answer("it is due", context) } else { Ok(()) }
    }

    fn external(&mut self, _: Time, _: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        self.answer("an input arrives", context)
    }

    fn confluent(&mut self, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        self.external(Time::ZERO, inputs, context)
    }

    fn finish(&mut self, stop: Time) -> Result<(), Fault> {
        match self.next_act() {
            Some(time) if time <= stop => {
                Err(left(format!("the log has it act at {time}, but no input came then")))
            }
            _ => Ok(()),
        }
    }
}
