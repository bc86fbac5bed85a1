//! A stand-in does what its built-in does, on random inputs.

use std::sync::Arc;

use super::random::Dice;
use super::seeds;
use crate::graph::GraphAtomic;
use crate::input::{Diagnostics, Source};
use crate::load::{self, Registry};
use crate::model::{Arrival, Atomic, Bag, Context, Fault, Kernel, Port, Sent, Streams, Time};
use crate::verify::network::{Member, Role};
use crate::verify::{Network, stand_in};

const BOUND: usize = 4;
const STEPS: usize = 60;

fn member(kind: &str, keys: &str, kernel: Kernel) -> Member {
    let source = Source::from_text("m.ma", format!("[top]\ncomponents : b@{kind}\n[b]\n{keys}"));
    let options = load::Options { kernel: Some(kernel), keep_origins: true, ..Default::default() };
    let diagnostics = &mut Diagnostics::default();
    let loaded =
        load::load(&source, &options, &mut Registry::default(), None, diagnostics).unwrap();
    Network::with_stand_ins(&loaded, BOUND, diagnostics).unwrap().members.remove(0)
}

/// Takes some inputs, or else fires. Gives what it sends, and its next time advance.
fn step(
    atomic: &mut dyn Atomic,
    now: Time,
    elapsed: Time,
    inputs: &[(Port, f64)],
) -> Result<(Vec<(Port, f64)>, Time), Fault> {
    let context = &mut Context::new(Streams::default(), false);
    context.now = now;
    if inputs.is_empty() {
        atomic.output(context)?;
        atomic.internal(context)?;
    } else {
        let sent: Vec<_> = inputs
            .iter()
            .map(|&(port, own)| Sent { port, value: own.into(), stamp: now })
            .collect();
        let arrivals: Vec<_> =
            (0..).zip(inputs).map(|(sent, own)| Arrival { port: own.0, lane: 0, sent }).collect();
        atomic.external(elapsed, Bag::new(&arrivals, &sent), context)?;
    }
    let outputs = context.sent.iter().map(|sent| (sent.port, sent.value.as_real().unwrap()));
    Ok((outputs.collect(), atomic.time_advance()))
}

/// Gives how many steps agreed, and how many runs ended in a failure and at the bound.
fn compare(member: &Member, ports: &[&str]) -> [usize; 3] {
    let Role::StandIn(blueprint) = &member.role else { panic!("it is a built-in") };
    let mut counts = [0; 3];
    for seed in seeds(200) {
        let (mut dice, mut now, mut held) = (Dice::new(seed), Time::ZERO, 0);
        let (mut real, mut graph) =
            (blueprint.build(), GraphAtomic::new(Arc::clone(&member.graph)));
        graph.init(&mut Context::new(Streams::default(), false)).unwrap();
        assert_eq!(real.time_advance(), graph.time_advance());
        for _ in 0..STEPS {
            let (wait, advance) =
                (Time::from_millis(500 * dice.below(6) as u64), real.time_advance());
            let count = if ports.is_empty() || advance < wait { 0 } else { dice.pick(&[1, 1, 2]) };
            let names: Vec<_> = (0..count).map(|_| dice.pick(ports)).collect();
            let input = |name| {
                (member.graph.interface.find(name).unwrap(), dice.below(16) as f64 / 2.0 - 2.0)
            };
            let inputs: Vec<_> = names.iter().copied().map(input).collect();
            let elapsed = if inputs.is_empty() { advance } else { wait };
            now = now.checked_add(elapsed).unwrap();
            let [expected, found] =
                [&mut *real, &mut graph].map(|own| step(own, now, elapsed, &inputs));
            let most = names.iter().map(|&name| {
                held += if name == ports[0] { 1 } else { -1 };
                held
            });
            if most.max() > Some(BOUND as i32) && member.overflow.is_some() && expected.is_ok() {
                assert_eq!(graph.phase(), Some(stand_in::OVERFLOW), "seed {seed}");
                counts[2] += 1;
                break;
            }
            let (Ok(expected), Ok(found)) = (&expected, &found) else {
                let has_overflowed = graph.phase() == Some(stand_in::OVERFLOW);
                assert!(
                    expected.is_err() && found.is_err() || has_overflowed && held > 0,
                    "seed {seed}"
                );
                counts[1] += 1;
                break;
            };
            let seen = |all: &[(Port, f64)]| {
                all.iter()
                    .map(|own| (own.0, (!member.hides_outputs()).then_some(own.1)))
                    .collect::<Vec<_>>()
            };
            assert_eq!((seen(&found.0), found.1), (seen(&expected.0), expected.1), "seed {seed}");
            counts[0] += 1;
        }
    }
    counts
}

#[test]
fn those_that_hold_jobs() {
    for kernel in [Kernel::Classic, Kernel::Parallel] {
        for (kind, keys, ports) in [
            ("Queue", "preparation : 1s", &["in", "in", "in", "done", "done"][..]),
            ("Queue", "preparation : 0s", &["in", "in", "done"]),
            ("Transducer", "frecuence : 2s", &["arrived", "arrived", "arrived", "solved"]),
        ] {
            let counts = compare(&member(kind, keys, kernel), ports);
            assert!(counts[0] > 200 && counts[1] > 10 && counts[2] > 2, "{kind}: {counts:?}");
        }
    }
}

#[test]
fn those_that_wait() {
    let constant = "distribution : constant\nvalue : 0.7\n";
    let counting = format!("{constant}initial : -3\nincrement : -2");
    for (kind, keys, kernel, ports) in [
        ("CPU", constant, Kernel::Classic, &["in"][..]),
        ("CPU", "distribution : normal\nmean : -2\ndeviation : 0", Kernel::Parallel, &["in"]),
        ("Generator", &counting, Kernel::Classic, &[]),
        ("Generator", constant, Kernel::Parallel, &["stop"]),
        ("ConstGenerator", "frecuency : 3s", Kernel::Classic, &[]),
    ] {
        let counts = compare(&member(kind, keys, kernel), ports);
        assert_eq!(counts, [seeds(200).count() * STEPS, 0, 0], "{kind}");
    }
}
