//! The timing logic, on clocks and devices that do just what a test says.

pub(super) mod bench;
mod faults;
mod replay;
mod threads;
mod timing;

use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::clock::after;
use super::hardware::{Command, Progress, Readings};
use super::*;
use crate::input::{Lines, Source};
use crate::kernel::{self, Control, Simulation};
use crate::load::{self, EventFile, Events, Loaded, Registry};
use crate::model::{Kernel, Port, Time, Value};
use crate::trace::{Format, LogPlan, OutputWriter, Recorder, Sink};

static NO_INTERRUPT: AtomicUsize = AtomicUsize::new(0);
static PROGRESS: AtomicU64 = AtomicU64::new(0);
static CONTROL: Control<'_> = Control { interrupt: &NO_INTERRUPT, progress: &PROGRESS };

/// Answers each input after 10 ms, one at a time.
const QUEUE: &str = "[top]
components : queue@Queue
in : in
out : out
link : in in@queue
link : out@queue out
link : out@queue done@queue
[queue]
preparation : 10ms
";

fn micros(count: u64) -> Time {
    Time::from_nanos(count * 1000)
}

fn load(source: &Source, kernel: Kernel) -> Loaded {
    let options = load::Options { kernel: Some(kernel), ..Default::default() };
    load::load(source, &options, &mut Registry::default(), None, &mut Diagnostics::default())
        .unwrap()
}

pub(super) fn model(text: &str) -> Loaded {
    load(&Source::from_text("test.ma", text), Kernel::Classic)
}

fn events(text: &str, loaded: &Loaded) -> Events {
    let diagnostics = &mut Diagnostics::default();
    let file = EventFile::read(Lines::from_text("test.ev", text), diagnostics).unwrap();
    file.bind(loaded.model.structure.top(), diagnostics).unwrap()
}

/// A file in memory.
#[derive(Clone, Default)]
struct Page(Arc<Mutex<Vec<u8>>>);

impl Page {
    fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

impl Write for Page {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn files(loaded: &Loaded, output: impl Write + Send + 'static, [log, record]: [Page; 2]) -> Files {
    let (structure, layout) = (&loaded.model.structure, Default::default());
    let (output, log) = (Sink::new("output", output), Sink::new("log", log));
    let output = OutputWriter::new(output, Format::Classic, layout, structure.top(), false);
    let plan = LogPlan::new("-".as_ref(), &loaded.model, false, &[], &[]).unwrap();
    let log = plan.start(log, Default::default(), layout).unwrap();
    Files {
        recorder: Recorder { output: Some(output.unwrap()), log: Some(log), tap: None },
        inputs: Some(EventWriter::new(Sink::new("record", record), &loaded.model)),
    }
}

/// Wakes late from each wait, by the next of its delays in turn.
struct Drowsy {
    clock: FakeClock,
    delays: Vec<Time>,
    waits: Cell<usize>,
}

impl Drowsy {
    fn new(delays: &[u64]) -> Self {
        let delays = delays.iter().copied().map(micros).collect();
        Self { clock: FakeClock::default(), delays, waits: Cell::new(0) }
    }
}

impl Clock for Drowsy {
    fn now(&self) -> Time {
        self.clock.now()
    }

    fn wait_towards(&self, time: Time) {
        if self.now() < time {
            let wait = self.waits.replace(self.waits.get() + 1);
            self.clock.wait_towards(after(time, self.delays[wait % self.delays.len()]));
        }
    }

    fn lateness(&self, time: Time) -> Duration {
        self.clock.lateness(time)
    }

    fn simulated(&self, wall: Duration) -> Time {
        self.clock.simulated(wall)
    }
}

/// Hands over each of its readings at a set time, and notes what it is commanded.
#[derive(Default)]
struct Scripted {
    script: VecDeque<(Time, Readings)>,
    commands: Vec<Value>,
    receipts: VecDeque<Command>,
}

impl Hardware for Scripted {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        clock.wait_towards(self.script.front().map_or(time, |next| next.0.min(time)));
        Ok(self.script.pop_front_if(|next| next.0 <= clock.now()).map(|next| next.1))
    }

    fn command(&mut self, command: &Command) -> bool {
        self.commands.push(command.value.clone());
        self.receipts.push_back(Command { progress: Progress::Left, ..command.clone() });
        true
    }

    fn receipt(&mut self) -> Option<Command> {
        self.receipts.pop_front()
    }

    fn is_live(&self) -> bool {
        !self.script.is_empty()
    }

    fn close(&mut self, _: Time) -> Result<(), Diagnostic> {
        Ok(())
    }
}

#[derive(Debug, PartialEq)]
struct Results {
    output: String,
    log: String,
    record: String,
    report: String,
}

/// Runs on a clock with hardware, or else in virtual time.
fn run(
    loaded: Loaded,
    event_file: &str,
    stop: Time,
    paced: Option<(&dyn Clock, &mut dyn Hardware)>,
) -> Results {
    let [output, log, record]: [Page; 3] = Default::default();
    let mut files = files(&loaded, output.clone(), [log.clone(), record.clone()]);
    let (events, dialect) = (events(event_file, &loaded), loaded.model.dialect);
    let events = events.iter(dialect);
    let options = kernel::Options { trace_messages: true, ..Default::default() };
    let simulation = &mut Simulation::new(loaded.model, options);
    let mut report = String::new();
    if let Some((clock, hardware)) = paced {
        let mut referee = Referee::new(clock, hardware, &mut files);
        let agenda = Agenda::new(events, &loaded.top.deadlines, dialect);
        // A test whose device fails asks the device.
        let result = run_paced(simulation, agenda, stop, CONTROL, &mut referee);
        assert!(!matches!(result, Err(Error::Run(_))), "{result:?}");
        let (closed, written) = referee.close(stop);
        assert!(closed.is_ok() && written.is_ok());
        report = referee.report().to_string();
    } else {
        kernel::run_virtual(simulation, events, stop, CONTROL, &mut files).unwrap();
    }
    files.flush().unwrap();
    Results { output: output.text(), log: log.text(), record: record.text(), report }
}
