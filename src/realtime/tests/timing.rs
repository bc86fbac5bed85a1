//! Waits, stamps and verdicts.

use super::*;

fn arriving(times: &[u64]) -> Scripted {
    let poll = |(&time, number): (&u64, u8)| {
        let values = vec![(Port(0), f64::from(number).into())];
        (micros(time), Readings { time: micros(time), values })
    };
    Scripted { script: times.iter().zip(1..).map(poll).collect(), ..Scripted::default() }
}

fn queue(top: &str, file: &str, clock: &dyn Clock, hardware: &mut Scripted) -> Results {
    let loaded = model(&format!("{QUEUE}[top]\n{top}"));
    run(loaded, file, Time::INFINITY, Some((clock, hardware)))
}

#[test]
fn waking_late_neither_drifts_nor_changes_a_stamp() {
    let file: String = (0..100).map(|_| "0s in 1\n").collect();
    let clock = Drowsy::new(&[300]);
    let results = queue("", &file, &clock, &mut Scripted::default());
    assert_eq!(results.output.lines().last(), Some("00:00:01:000 out 1"));
    assert_eq!(clock.now(), micros(1_000_300));
    assert_eq!(results.report, "lateness: p50 0.300 ms, p99 0.300 ms, worst 0.300 ms\n");
}

#[test]
fn a_run_lasts_until_its_stop_time_unless_nothing_can_happen() {
    for (file, end) in [("5s in 1", 2000), ("1s in 1", 1010), ("1990ms in 1", 2000)] {
        let clock = FakeClock::default();
        let results = run(model(QUEUE), file, Time::from_secs(2), Some((&clock, &mut NoHardware)));
        assert_eq!(
            (clock.now(), results.output.is_empty()),
            (micros(end * 1000), file == "5s in 1")
        );
    }
}

#[test]
fn readings_are_stamped_with_the_next_millisecond_and_follow_the_file() {
    let hardware = &mut arriving(&[1001, 2000, 2001]);
    assert_eq!(
        queue("", "2ms in 9", &FakeClock::default(), hardware).record,
        "00:00:00:002 in 9\n00:00:00:002 in 1\n00:00:00:002 in 2\n00:00:00:003 in 3\n"
    );
}

#[test]
fn a_reading_never_takes_the_stamp_of_a_step_already_taken() {
    let mut hardware = arriving(&[9999]);
    hardware.script[0].0 = micros(10_001);
    let results = queue("", "0s in 9", &FakeClock::default(), &mut hardware);
    assert_eq!(results.record, "00:00:00:000 in 9\n00:00:00:011 in 1\n");
}

#[test]
fn an_output_is_late_by_the_clock_and_is_then_withheld() {
    let (file, hardware) =
        ("0s 10ms in out 1\n0s 22ms in out 2\n0s in 3", &mut Scripted::default());
    let results = queue("", file, &Drowsy::new(&[999, 3000, 50_000]), hardware);
    assert_eq!(
        results.output,
        "00:00:00:010 00:00:00:010 succeeded out 1\n\
         00:00:00:020 00:00:00:022 not succeeded out 2\n\
         00:00:00:030 out 3\n"
    );
    assert_eq!(hardware.commands, [1.0.into(), 3.0.into()]);
    assert_eq!(
        results.report,
        "deadlines: 1 met, 1 missed\nworst response: 00:00:00:023\n\
         lateness: p50 3.000 ms, p99 50.000 ms, worst 50.000 ms\n"
    );
}

#[test]
fn the_model_file_gives_readings_a_deadline_and_the_record_keeps_it() {
    let hardware = &mut arriving(&[1000, 2000]);
    let results = queue("deadline : in out 15ms", "1s in 9", &FakeClock::default(), hardware);
    assert_eq!(
        results.record,
        "00:00:00:001 00:00:00:016 in out 1\n00:00:00:002 00:00:00:017 in out 2\n00:00:01:000 in 9\n"
    );
    assert_eq!(hardware.commands, [1.0.into(), 9.0.into()]);
}
