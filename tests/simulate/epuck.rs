//! The built-in e-puck controller.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::brief;
use crate::support::Sandbox;

#[test]
fn the_two_scenarios_of_the_paper() {
    let outputs = Sandbox::with_examples()
        .cdpp("run -m ma-files/epuck.ma -e ev-files/epuck.ev")
        .quiet_output();
    assert_eq!(
        brief(&outputs).replace("out", ""),
        "0 led 100, 0 motor 1, 0 led 1, 4 led 0, 4 motor 3, 4 led 11, 4.1 led 10, 4.1 motor 1, 4.1 led 1, \
         8 led 0, 8 motor 6, 8 led 41, 10 led 40, 10 motor 1, 10 led 1"
    );
}

/// A motor code, its LED and its duration in milliseconds.
type Turn = (u32, u32, u64);
const LEFT_45: Turn = (2, 7, 100);
const RIGHT_45: Turn = (3, 1, 100);
const LEFT_90: Turn = (5, 6, 700);
const RIGHT_90: Turn = (4, 2, 700);
const ABOUT: Turn = (6, 4, 2000);
const PREPARATION: u64 = 30;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Forward,
    Preparing(Option<Turn>),
    Turning(Turn),
}

/// The paper's external function as one chain of conditions, on distances in centimetres.
fn react(state: State, ir: [u32; 8]) -> Option<State> {
    use State::*;
    let (left, right) =
        ((ir[0] < 5 || ir[1] < 2) && ir[6] > 4, (ir[6] < 2 || ir[7] < 5) && ir[1] > 4);
    let blocked = ir[0] < 5 && ir[7] < 5;
    Some(match state {
        _ if state != Forward && ir[0] > 4 && ir[7] > 4 && ir[1] > 2 && ir[6] > 2 => {
            Preparing(None)
        }
        Forward if left => Preparing(Some(LEFT_45)),
        Turning(LEFT_45) if left => state,
        Forward if right => Preparing(Some(RIGHT_45)),
        Turning(RIGHT_45) if right => state,
        Forward if blocked && ir[2] > 4 => Preparing(Some(LEFT_90)),
        Forward if blocked && ir[5] > 4 => Preparing(Some(RIGHT_90)),
        _ if state != Turning(ABOUT) && blocked && ir[2] < 5 && ir[5] < 5 => Preparing(Some(ABOUT)),
        _ => return None,
    })
}

fn expected(inputs: &[(u64, usize, u32)]) -> String {
    let lifetime = |state| match state {
        State::Forward => u64::MAX / 2,
        State::Preparing(_) => PREPARATION,
        State::Turning(turn) => turn.2,
    };
    let (mut state, mut due, mut ir, mut lines) =
        (State::Preparing(None), PREPARATION, [10; 8], Vec::new());
    for &(time, sensor, distance) in inputs.iter().chain([&(1 << 40, 3, 10)]) {
        while due < time {
            let (next, sent) = match state {
                State::Preparing(Some(turn)) => {
                    (State::Turning(turn), [0, turn.0, 10 * turn.1 + 1])
                }
                State::Turning(turn) => (State::Forward, [10 * turn.1, 1, 1]),
                _ => (State::Forward, [100, 1, 1]),
            };
            lines.extend(
                ["led", "motor", "led"]
                    .iter()
                    .zip(sent)
                    .map(|(port, value)| format!("{} out{port} {value}", due as f64 / 1e3)),
            );
            (state, due) = (next, due + lifetime(next));
        }
        ir[sensor] = distance;
        if let Some(next) = react(state, ir) {
            (state, due) = (next, time + lifetime(next));
        }
    }
    lines.join(", ")
}

proptest! {
    #![proptest_config(Config { cases: 20, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_graph_follows_the_paper_rule_by_rule(readings in prop::collection::vec((0..10u64, 0..8usize, 1..7u32), 500)) {
        let mut now = 0;
        let inputs: Vec<_> = readings.iter().map(|&(gap, sensor, distance)| {
            now += gap * gap * 10;
            (now, sensor, distance)
        }).collect();
        let sandbox = Sandbox::with_examples();
        sandbox.write("e.ev", inputs.iter().map(|(time, sensor, distance)| format!("{time}ms inir{sensor} 0.0{distance}\n")).collect::<String>());
        let run = sandbox.cdpp(&format!("run -m ma-files/epuck.ma -e e.ev --set controller.preparationTime={PREPARATION}ms"));
        prop_assert_eq!(brief(&run.quiet_output()), expected(&inputs));
    }
}
