//! Every kind of fault at every byte of a run with the emulated firmware.

use super::bench::{Bench, FOR_EVER, Fault};
use super::*;
use crate::model::Streams;

/// Each `go` is answered on the left wheel after 10 ms.
const MODEL: &str = "[top]
components : queue@Queue
in : go inir0
out : outspeedleft
link : go in@queue
link : out@queue outspeedleft
link : out@queue done@queue
inir0 : 100ms
[queue]
preparation : 10ms
[driver.epuck]
timeout : 40ms
connect : 2s
reconnect : 900ms
";

/// Each output has a speed of its own. The second and the fourth leave while a poll is in flight.
const EVENTS: &str = "0ms 30ms go outspeedleft 301
91ms 110ms go outspeedleft 302
150ms 400ms go outspeedleft 303
293ms 303ms go outspeedleft 304
320ms 340ms go outspeedleft 305
";
const STOP: Time = Time::from_millis(650);
const OUTAGE: Duration = Duration::from_millis(450);

struct Trial {
    bench: Bench,
    results: Results,
    outcome: Result<(), Diagnostic>,
    origin: Duration,
}

fn trial(bench: Bench, settings: &str) -> Result<Trial, Diagnostic> {
    let loaded = model(&format!("{MODEL}{settings}"));
    let mut rig = bench.rig(&loaded)?;
    let results = run(loaded, EVENTS, STOP, Some((&FakeClock::default(), &mut rig)));
    // What the link still holds arrives in the end.
    let later = bench.state().now + Duration::from_secs(60);
    bench.state().advance(later);
    Ok(Trial { bench, results, outcome: rig.outcome.clone(), origin: rig.origin })
}

impl Trial {
    /// Holds the run to its word, and says whether it went on to its end.
    fn check(&self, context: &str) -> bool {
        let (state, Results { output, record, .. }) = (self.bench.state(), &self.results);
        let message = self.outcome.as_ref().err().map_or("", |error| &error.message);
        let context = format!("{context}: {message}\n{output}{record}");
        let is_still = state.robot.wheels == [0; 2];
        assert!(is_still || message.contains("may still be moving"), "moving after {context}");
        assert!(message.is_empty() || message.contains("stopped"), "no word of it in {context}");

        for line in output.lines() {
            let words: Vec<_> = line.split(' ').collect();
            let deadline = cdpp_parsers::time::parse(words[1]).unwrap().nanos as u64;
            let speed = words.last().unwrap().parse::<i16>().unwrap().to_le_bytes();
            let is_it = |bytes: &[u8]| bytes.ends_with(&[0xBC, speed[0], speed[1], 0, 0, 0]);
            let left = state.written.iter().find(|(_, bytes)| is_it(bytes)).map(|write| write.0);
            let was_in_time = left.map(|time| time - self.origin <= Duration::from_nanos(deadline));
            assert_eq!(was_in_time, (words[2] == "succeeded").then_some(true), "{line}, {context}");
        }
        // The floor is empty, so any other distance is a garbled or uncalibrated one.
        let mut readings = record.lines().filter(|line| line.contains("inir0"));
        assert!(readings.all(|line| line.ends_with(" 0.076357")), "a false reading in {context}");
        self.outcome.is_ok()
    }

    /// Whether the robot last moved as the last output that was sent says.
    fn was_obeyed(&self) -> bool {
        let [left, right] = self.bench.state().robot.last_motion;
        let sent = self.results.output.lines().rfind(|line| !line.contains("not"));
        right == 0 && sent.is_some_and(|line| line.ends_with(&format!(" {left}")))
    }
}

/// Strikes at each byte in turn, and gives the share of the runs that went on to their end: without
/// `resume`, and with it.
fn at_every_byte(mut fault: impl FnMut() -> Fault) -> [f64; 2] {
    let clean = trial(Bench::default(), "").unwrap();
    assert!(clean.check("no fault") && !clean.results.output.contains("not"));
    let bytes = clean.bench.state().bytes;
    ["resume : no", "resume : yes"].map(|settings| {
        let survives = |&index: &usize| {
            let (bench, fault) = (Bench::default(), fault());
            let context = format!("{fault:?} at byte {index} with {settings}");
            let is_slight = matches!(fault, Fault::LoseByte);
            bench.state().fault = Some((index, fault));
            match trial(bench.clone(), settings) {
                Ok(trial) if is_slight => trial.check(&context) && trial.was_obeyed(),
                Ok(trial) => trial.check(&context),
                Err(_) => {
                    assert_eq!(bench.state().robot.wheels, [0; 2], "{context}");
                    false
                }
            }
        };
        (0..bytes).filter(survives).count() as f64 / bytes as f64
    })
}

#[test]
fn a_lost_byte_neither_ends_the_run_nor_leaves_a_wrong_speed() {
    assert_eq!(at_every_byte(|| Fault::LoseByte), [1.0; 2]);
}

#[test]
fn garbage_seldom_ends_the_run() {
    let mut streams = Streams::new(model(MODEL).model.dialect, Some(15), None);
    let mut garbage = || (0..=streams.below(6)).map(|_| streams.below(256) as u8).collect();
    let survived = at_every_byte(|| Fault::Garbage(garbage()));
    assert!(survived.iter().all(|&share| share > 0.95), "{survived:?}");
}

#[test]
fn a_link_that_is_back_in_time_ends_the_run_unless_it_may_resume() {
    for fault in [Fault::Delay(OUTAGE), Fault::Silence(OUTAGE), Fault::HangUp(OUTAGE)] {
        let [plain, resumed] = at_every_byte(|| fault.clone());
        assert!(plain < 1.0 && resumed == 1.0, "{fault:?}: {plain} and {resumed}");
    }
}

#[test]
fn a_link_that_is_gone_for_good_always_ends_the_run() {
    for fault in [Fault::Silence(FOR_EVER), Fault::HangUp(FOR_EVER)] {
        assert_eq!(at_every_byte(|| fault.clone()), [0.0; 2]);
    }
}

#[test]
fn a_robot_that_restarts_is_never_driven_uncalibrated() {
    for drops_link in [false, true] {
        let boot = Duration::from_millis(60);
        let [plain, resumed] = at_every_byte(|| Fault::Restart { boot, drops_link });
        assert!(plain < 1.0 && resumed == 1.0, "{plain} and {resumed}");
    }
}

#[test]
fn an_output_behind_a_full_buffer_is_withheld_or_judged_when_it_leaves() {
    let bench = Bench::default();
    let loaded = model(&MODEL.replace("timeout : 40ms", "timeout : 1s"));
    let mut rig = bench.rig(&loaded).unwrap();
    bench.state().congested_until = rig.origin + Duration::from_millis(200);
    let results = run(loaded, EVENTS, STOP, Some((&FakeClock::default(), &mut rig)));
    let verdicts: Vec<_> = results.output.lines().map(|line| !line.contains("not")).collect();
    assert_eq!(verdicts, [false, false, true, true, true]);
    // The first was written to an empty line that then stalled. The second was never written.
    let lows = bench.written().into_iter().filter(|it| it[0] == 0xBC).map(|it| it[1]);
    assert_eq!(lows.collect::<Vec<_>>(), [301, 303, 304, 305].map(|speed: i16| speed as u8));
}

#[test]
fn a_link_that_is_back_gets_only_the_latest_of_the_outputs_that_waited() {
    let (bench, loaded) = (Bench::default(), model(&format!("{MODEL}resume : yes")));
    let mut rig = bench.rig(&loaded).unwrap();
    bench.state().strike(Fault::HangUp(OUTAGE), 0);
    let events = "0ms go 301\n100ms go 302\n200ms go 303";
    run(loaded, events, Time::from_secs(1), Some((&FakeClock::default(), &mut rig)));
    let lows = bench.written().into_iter().filter(|it| it[0] == 0xBC).map(|it| it[1]);
    assert_eq!((lows.collect(), rig.outcome), (vec![0, 303u16 as u8], Ok(())));
}
