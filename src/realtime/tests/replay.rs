//! However a paced run is disturbed, its record must repeat it, message for message.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::model::Direction;

const NUMBERS: [f64; 9] = [0.0, 1.0, 1.0, 2.0, 0.1, 19.999_999_9, 60.0, 150.0, 1.0 / 3.0];

/// Times lie on a grid of 5 ms, like the car's lifetimes, or just beside it, so ties are common.
fn gap() -> impl Strategy<Value = u64> {
    prop::sample::select(vec![0, 0, 1, 999, 4999, 5000, 5000, 5000, 10_000, 25_000])
}

fn input() -> impl Strategy<Value = (usize, f64)> {
    (0..5usize, prop::sample::select(&NUMBERS))
}

proptest! {
    #![proptest_config(Config {
        cases: 100, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn the_record_repeats_the_run_in_virtual_time(
        kernel in prop::sample::select(&[Kernel::Classic, Kernel::Parallel]),
        file in prop::collection::vec((0..40u64, input()), 0..12),
        polls in prop::collection::vec((gap(), gap(), prop::collection::vec(input(), 1..3)), 1..30),
        delays in prop::collection::vec(prop_oneof![Just(0), gap()], 1..5),
    ) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("ma-files/car/car.ma");
        let source = Source::read(&path).unwrap();
        let loaded = load(&source, kernel);
        let top = loaded.model.structure.top();
        let ports: Vec<_> = top.ports_of(Direction::Input).collect();
        let line = |&(slot, (port, number)): &(u64, (usize, f64))| {
            format!("{}ms {} {number}\n", 5 * slot, top.name(ports[port]))
        };
        let event_file: String = file.iter().map(line).collect();

        // A reading may reach the loop well after it was stamped.
        let (mut hardware, mut time, mut count) = (Scripted::default(), 0, file.len());
        for (gap, lag, inputs) in polls {
            (time, count) = (time + gap, count + inputs.len());
            let values = inputs.iter().map(|&(port, number)| (ports[port], number.into())).collect();
            hardware.script.push_back((micros(time + lag), Readings { time: micros(time), values }));
        }

        let stop = Time::from_secs(5);
        let live = run(loaded, &event_file, stop, Some((&Drowsy::new(&delays), &mut hardware)));
        let replayed = run(load(&source, kernel), &live.record, stop, None);
        prop_assert_eq!(live.record.lines().count(), count);
        prop_assert_eq!(Results { report: String::new(), ..live }, replayed);
    }

    #[test]
    fn any_number_is_recorded_as_the_model_received_it(
        kernel in prop::sample::select(&[Kernel::Classic, Kernel::Parallel]),
        numbers in prop::collection::vec(prop_oneof![any::<f64>(), -1e9..1e9, 0.0..1.0], 20),
    ) {
        let source = Source::from_text("test.ma", "[top]\ncomponents : c@epuck\nin : in");
        let loaded = load(&source, kernel);
        let dialect = loaded.model.dialect;
        let values = numbers.iter().map(|&number| (Port(0), number.into())).collect();
        let mut hardware = Scripted::default();
        hardware.script.push_back((Time::ZERO, Readings { time: Time::ZERO, values }));
        let live = run(loaded, "", Time::ZERO, Some((&FakeClock::default(), &mut hardware)));

        let recorded = events(&live.record, &load(&source, kernel));
        let read: Vec<_> = recorded.iter(dialect).map(|event| event.value).collect();
        let narrowed = numbers.iter().map(|&number| dialect.event_number(number).into());
        prop_assert_eq!(read, narrowed.collect::<Vec<Value>>());
    }
}
