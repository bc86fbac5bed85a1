//! Every simulated run lies inside the explored states.

use std::cell::RefCell;
use std::rc::Rc;

use super::random::{Case, Dice};
use super::stage::{Chooser, Outputs, Snapshot, Stage};
use super::{budget, seeds};
use crate::model::{Kernel, Time};
use crate::verify::search::Search;
use crate::verify::space::{Clock, Detail, Flag, Options, Space, State};
use crate::verify::zone::Bound;
use crate::verify::{Input, System, Ties};

/// The few larger spaces are left out, for speed.
const MAX_STATES: usize = 2000;
const STEPS: usize = 40;
/// Runs with the coarse grain have many ties, and those with the fine one none.
const GRAINS: [u64; 3] = [1_000_000_000, 250_000_000, 1];

/// Where a run is, just after a step.
struct Position {
    snapshots: Vec<Snapshot>,
    now: Time,
    /// When each member's lifetime began.
    births: Vec<Time>,
    fixed_inputs: usize,
    /// A free input that changes nothing makes no new state; it only lets time pass in the old.
    may_have_waited: bool,
}

fn contains(space: &Space<'_>, state: &State, position: &Position) -> bool {
    let is_same = |(member, snapshot): (usize, &Snapshot)| {
        let (local, is_active) = (space.local(state, member), snapshot.lifetime.is_finite());
        local.state == snapshot.state
            && local
                .variables
                .iter()
                .map(|value| value.to_bits())
                .eq(snapshot.variables.iter().copied())
            && state.clocks().any(|own| own.1 == Clock::Deadline(member)) == is_active
    };
    if state.script_position() != position.fixed_inputs
        || !position.snapshots.iter().enumerate().all(is_same)
    {
        return false;
    }
    let time = |(_, clock)| match clock {
        Clock::Deadline(own) => {
            position.births[own].checked_add(position.snapshots[own].lifetime).unwrap()
        }
        Clock::Stopwatch(own) => position.births[own],
        _ => space.system.environment.script[position.fixed_inputs].time,
    };
    let times: Vec<_> = [position.now].into_iter().chain(state.clocks().map(time)).collect();
    let mut zone = state.zone.clone();
    if position.may_have_waited {
        zone.wait(false);
    }
    zone.bounds().iter().enumerate().all(|(cell, &bound)| {
        let [a, b] =
            [cell / times.len(), cell % times.len()].map(|point| times[point].as_nanos() as i64);
        bound == Bound::NONE
            || a - b + i64::from(bound.is_strict()) <= bound.constant() * space.tick
    })
}

/// The fixed inputs, and free ones at random times. Each says whether it is fixed.
fn inputs(system: &System, grain: u64, dice: &mut Dice) -> Vec<(Input, bool)> {
    let mut inputs: Vec<_> = system.environment.script.iter().map(|&input| (input, true)).collect();
    let is_classic = system.network.kernel == Kernel::Classic;
    for free in &system.environment.free {
        let mut nanos = 0;
        for index in 0..8 {
            let least = u64::from(index > 0 && !is_classic);
            nanos += (least + dice.below((2 * GRAINS[0] / grain) as usize + 1) as u64) * grain;
            inputs.push((
                Input {
                    time: Time::from_nanos(nanos),
                    port: free.port,
                    value: dice.pick(&free.values),
                    deadline: None,
                },
                false,
            ));
        }
    }
    inputs.sort_by_key(|(input, _)| input.time);
    inputs
}

/// The positions of a random run, and whether it fails.
fn simulate(system: &System, grain: u64, seed: u64) -> (Vec<Position>, bool) {
    let (mut dice, mut other_dice) = (Dice::new(seed), Dice::new(!seed));
    let chooser: Chooser = Rc::new(RefCell::new(move |count| other_dice.below(count)));
    let (inputs, mut stage) =
        (inputs(system, grain, &mut dice), Stage::new(system, grain, &chooser, &[]));
    let (mut positions, mut taken, mut may_have_waited) = (Vec::new(), 0, false);
    while positions.len() < STEPS {
        let fixed_inputs = inputs[..taken].iter().filter(|own| own.1).count();
        positions.push(Position {
            snapshots: stage.snapshots(),
            now: stage.simulation.now(),
            births: stage.births(),
            fixed_inputs,
            may_have_waited,
        });
        let (simulation, outputs) = (&mut stage.simulation, &mut Outputs::default());
        let time =
            inputs.get(taken).map_or(Time::INFINITY, |own| own.0.time).min(simulation.next_time());
        let most = if system.network.kernel == Kernel::Classic { 1 } else { usize::MAX };
        let bag = inputs[taken..].iter().take_while(|own| own.0.time == time).take(most);
        let bag: Vec<_> = bag.map(|(input, _)| (input.port, input.value.into())).collect();
        let due: Vec<_> =
            simulation.structure().atomics().filter(|&id| simulation.due(id) == time).collect();
        may_have_waited = !bag.is_empty() && !inputs[taken].1;
        taken += bag.len();
        let result = match system.ties {
            _ if !time.is_finite() => break,
            _ if !bag.is_empty() => simulation.inject(time, &bag, outputs),
            Ties::Kernel => simulation.step(outputs),
            Ties::All => simulation.step_atomic(dice.pick(&due), outputs),
        };
        result.unwrap();
        if stage.has_failed() {
            return (positions, true);
        }
    }
    (positions, false)
}

fn lie_inside(kernel: Kernel) {
    let (budget, mut checked) = (budget(), 0);
    for seed in seeds(150) {
        let case = Case::new(kernel, seed);
        let space =
            Space::new(&case.system, Options { detail: Detail::AllValues, ..Options::default() });
        let (mut search, mut states) = (Search::new(space, &budget, |_| false), Vec::new());
        while let Some(visit) = search.visit().unwrap().filter(|_| states.len() < MAX_STATES) {
            states.extend(visit.is_new.then(|| search.space.step.target.clone()));
        }
        if states.len() == MAX_STATES {
            continue;
        }
        let (failed, running): (Vec<_>, Vec<_>) =
            states.iter().partition(|state| state.is(Flag::Failed));
        for grain in GRAINS {
            let (positions, fails) = simulate(&case.system, grain, seed);
            assert!(!fails || !failed.is_empty(), "{}", case.description);
            for (step, position) in positions.iter().enumerate() {
                let is_inside =
                    running.iter().any(|state| contains(&search.space, state, position));
                assert!(
                    is_inside,
                    "step {step}, grain {grain}: {:?}\n{}",
                    position.snapshots, case.description
                );
            }
            checked += positions.len();
        }
    }
    println!("{kernel:?}: {checked} positions");
    assert!(checked > 5000);
}

#[test]
fn on_the_classic_kernel() {
    lie_inside(Kernel::Classic);
}

#[test]
fn on_the_parallel_kernel() {
    lie_inside(Kernel::Parallel);
}
