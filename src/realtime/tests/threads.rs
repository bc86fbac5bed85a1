//! Drivers and files on their threads. A test whose thread held the loop up would never end.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::*;

/// Tells each call, and then waits until `gate` is dropped. It panics on the value 13.
struct Probe {
    calls: Sender<String>,
    gate: Receiver<()>,
}

impl Probe {
    fn call(&self, what: String) {
        self.calls.send(what).unwrap();
        self.gate.recv().unwrap_err();
    }
}

impl Driver for Probe {
    fn inputs(&self) -> Vec<Port> {
        vec![Port(0)]
    }

    fn pace(&self) -> Time {
        Time::INFINITY
    }

    fn read(&mut self, due: &[Port]) -> Result<Vec<(Port, Value)>, Diagnostic> {
        Ok(due.iter().map(|&port| (port, 1.0.into())).collect())
    }

    fn write(&mut self, _: Port, value: &Value) -> Result<(), Diagnostic> {
        assert_ne!(value.as_real(), Some(13.0));
        self.call(files::literal(value).to_string());
        Ok(())
    }

    fn stop(&mut self) -> Result<(), Diagnostic> {
        self.call("stop".to_owned());
        Ok(())
    }
}

impl Write for Probe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(String::from_utf8_lossy(bytes).into_owned());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn probe() -> (Probe, Sender<()>, Receiver<String>) {
    let ((calls, heard), (keeper, gate)) = (unbounded(), unbounded());
    (Probe { calls, gate }, keeper, heard)
}

fn station(probe: Probe, top: &str) -> Station {
    Station::new(probe, &Wiring::whole(&model(&format!("{QUEUE}[top]\n{top}"))))
}

fn spawn(probe: Probe, top: &str) -> Threaded {
    Threaded::spawn(vec![station(probe, top)], &WallClock::new(1.0), &Default::default()).unwrap()
}

fn command(number: f64) -> Command {
    Command::new(0, Time::ZERO, Port(1), number.into(), None)
}

#[test]
fn polls_stay_on_their_grid_and_missed_ones_are_skipped() {
    let (probe, _, _heard) = probe();
    let loaded = model("[top]\ncomponents : c@epuck\nin : a\na : 100ms");
    let mut station = Station::new(probe, &Wiring::whole(&loaded));
    let polls = [(99, 99), (100, 100), (130, 130), (470, 470), (500, 620)].map(|(began, ended)| {
        let now = Cell::new(began);
        let readings = station.poll(|| Time::from_millis(now.replace(ended))).unwrap();
        assert_eq!(readings.time.as_millis(), ended);
        (readings.values.len(), station.next_poll().as_millis())
    });
    assert_eq!(polls, [(0, 100), (1, 200), (0, 200), (1, 500), (1, 700)]);
}

/// Runs the queue to its end, while the device is stuck in its first output until 3 s have
/// passed. Gives the output file, and the calls.
fn stalled(file: &str) -> (String, Vec<String>) {
    let ((probe, keeper, heard), clock) = (probe(), WallClock::new(1e3));
    let stations = vec![station(probe, "onstop : out 0")];
    let mut driver = Threaded::spawn(stations, &clock, &Default::default()).unwrap();
    let (loaded, output) = (model(QUEUE), Page::default());
    let mut files = files(&loaded, output.clone(), Default::default());
    let (events, dialect) = (events(file, &loaded), loaded.model.dialect);
    let agenda = Agenda::new(events.iter(dialect), &[], dialect);
    let simulation = &mut Simulation::new(loaded.model, Default::default());
    // The loop is never late by its own clock, so only the device can make an output late.
    let never_late = FakeClock::default();
    let mut paced = Paced(&mut driver);
    let mut referee = Referee::new(&never_late, &mut paced, &mut files);
    run_paced(simulation, agenda, Time::from_secs(1), CONTROL, &mut referee).unwrap();

    let first = heard.recv().unwrap();
    clock.start();
    while clock.now() < Time::from_secs(3) {
        clock.wait_towards(Time::from_secs(3));
    }
    drop(keeper);
    assert!(matches!(referee.close(Time::ZERO), (Ok(()), Ok(()))));
    files.flush().unwrap();
    (output.text(), [first].into_iter().chain(heard).collect())
}

/// Threads that are commanded by a loop on a fake clock.
struct Paced<'a>(&'a mut Threaded);

impl Hardware for Paced<'_> {
    fn listen(&mut self, clock: &dyn Clock, time: Time) -> Result<Option<Readings>, Diagnostic> {
        NoHardware.listen(clock, time)
    }

    fn command(&mut self, command: &Command) -> bool {
        self.0.command(command)
    }

    fn receipt(&mut self) -> Option<Command> {
        self.0.receipt()
    }

    fn is_live(&self) -> bool {
        false
    }

    fn close(&mut self, time: Time) -> Result<(), Diagnostic> {
        self.0.close(time)
    }
}

#[test]
fn a_stalled_device_does_not_delay_the_clock_and_misses_nothing() {
    let (output, calls) = stalled("0s in 1\n0s in 2\n0s in 3");
    assert_eq!((output.lines().count(), calls.join(" ")), (3, "1 2 3 0 stop".to_owned()));
}

#[test]
fn an_output_is_judged_when_the_device_has_taken_it_and_is_withheld_if_that_is_too_late() {
    let (output, calls) = stalled("0s 1s in out 1\n0s 1s in out 2\n0s 9999h in out 3\n0s in 4");
    assert_eq!(
        output,
        "00:00:00:010 00:00:01:000 not succeeded out 1\n\
         00:00:00:020 00:00:01:000 not succeeded out 2\n\
         00:00:00:030 9999:00:00:000 succeeded out 3\n\
         00:00:00:040 out 4\n"
    );
    assert_eq!(calls, ["1", "3", "4", "0", "stop"]);
}

#[test]
fn one_device_that_fails_stops_the_others_while_the_model_is_stuck() {
    let ((first, _, _heard), (second, _, heard)) = (probe(), probe());
    let stations = vec![station(first, ""), station(second, "")];
    let mut drivers = Threaded::spawn(stations, &WallClock::new(1.0), &Default::default()).unwrap();
    drivers.command(&command(13.0));
    assert_eq!(heard.recv().unwrap(), "stop");
    assert!(drivers.listen(&FakeClock::default(), Time::ZERO).is_err());
}

#[test]
fn a_device_that_falls_far_behind_ends_the_run_and_is_stopped_first() {
    let (probe, keeper, heard) = probe();
    let mut driver = spawn(probe, "");
    (0..20_000).for_each(|_| assert!(driver.command(&command(1.0))));
    drop(keeper);
    let error = driver.listen(&FakeClock::default(), Time::ZERO).unwrap_err();
    assert_eq!(error.message, "the device is 16384 outputs behind the model");
    let calls: Vec<_> = heard.iter().collect();
    assert!(calls == ["1", "stop"] || calls == ["stop"], "{calls:?}");
}

#[test]
fn a_panic_on_either_thread_stops_the_device() {
    let (first, _, heard) = probe();
    let unwound = catch_unwind(AssertUnwindSafe(|| {
        let _driver = spawn(first, "");
        panic!("in a model");
    }));
    assert_eq!((unwound.is_err(), heard.try_recv().unwrap().as_str()), (true, "stop"));

    let (second, _, heard) = probe();
    let mut driver = spawn(second, "");
    driver.command(&command(13.0));
    assert_eq!(driver.close(Time::ZERO).unwrap_err().message, "the driver panicked");
    assert_eq!(heard.recv().unwrap(), "stop");
}

#[test]
fn an_interrupt_stops_the_device_while_the_model_is_stuck() {
    let interrupt = crate::signals::Interrupt::default();
    let (probe, _, heard) = probe();
    let _driver =
        Threaded::spawn(vec![station(probe, "")], &WallClock::new(1.0), &interrupt).unwrap();
    interrupt.store(15, Ordering::Relaxed);
    assert_eq!(heard.recv().unwrap(), "stop");
}

#[test]
fn a_stalled_disk_does_not_delay_the_clock_and_misses_nothing() {
    let (file, loaded) = ("0s in 1\n".repeat(200), model(QUEUE));
    let expected = run(model(QUEUE), &file, Time::INFINITY, None);

    let ((disk, keeper, heard), log) = (probe(), Page::default());
    let mut scribe = Scribe::new(files(&loaded, disk, [log.clone(), Page::default()])).unwrap();
    let (events, dialect) = (events(&file, &loaded), loaded.model.dialect);
    let agenda = Agenda::new(events.iter(dialect), &[], dialect);
    let options = kernel::Options { trace_messages: true, ..Default::default() };
    let simulation = &mut Simulation::new(loaded.model, options);
    let (clock, hardware) = (FakeClock::default(), &mut NoHardware);
    let referee = &mut Referee::new(&clock, hardware, &mut scribe);
    run_paced(simulation, agenda, Time::INFINITY, CONTROL, referee).unwrap();

    drop(keeper);
    scribe.finish(Time::ZERO).unwrap();
    assert_eq!((heard.iter().collect(), log.text()), (expected.output, expected.log));
}
