//! Verdicts agree with brute force, and their witnesses replay.

use std::collections::BTreeMap;

use cdpp_parsers::query::End;

use super::grid::Grid;
use super::random::{Case, Extra};
use super::replay::assert_replays;
use super::stage::REALS;
use super::{budget, seeds};
use crate::input::Diagnostics;
use crate::model::{Kernel, Time};
use crate::verify::check::{Checker, Extreme, Finding, Verdict, Worst};
use crate::verify::trace::Ending;
use crate::verify::{Formula, Property};

const SECOND: u64 = 1_000_000_000;
/// Ties and strict guards leave runs that need fractions of a second, so a grid that lacks one of
/// the checker's runs is made finer.
const GRAINS: [u64; 5] = [SECOND, SECOND / 2, SECOND / 4, SECOND / 5, SECOND / 8];
const MAX_NODES: usize = 1500;

/// How far a run can go in some direction. A grid has fewer runs than dense time, so its extent is
/// never the larger.
type Extent = Option<Time>;

fn extent_of(exists: bool) -> Extent {
    exists.then_some(Time::INFINITY)
}

/// The further a number is towards that end, the larger.
fn extent_at(end: End, number: f64) -> Extent {
    Time::from_secs_f64(if end == End::Greatest { 100.0 + number } else { 100.0 - number })
}

fn claimed(property: Option<&Property>, finding: &Finding) -> Extent {
    if let Some(Property::BestResponse(..) | Property::Extreme(..)) = property {
        return match finding.extreme? {
            Extreme::Least(number) => extent_at(End::Least, number),
            Extreme::Greatest(number) => extent_at(End::Greatest, number),
            Extreme::Soonest { time, .. } => extent_at(End::Least, time.as_secs_f64()),
        };
    }
    match (property, finding.worst) {
        (_, Some(Worst::Reached(time) | Worst::Approached(time))) => Some(time),
        (Some(Property::Possibly(_) | Property::PossiblyAlways(_)), _) => {
            extent_of(finding.verdict == Verdict::Satisfied)
        }
        _ => extent_of(finding.verdict == Verdict::Violated),
    }
}

/// Without a property, the question is that of zero-time loops.
fn found(property: Option<&Property>, grid: &Grid<'_>) -> Extent {
    let is_endless =
        |p: Option<&Formula>, q| extent_of(grid.longest_wait(p, q) == Some(Time::INFINITY));
    match property {
        None => extent_of(grid.has_zero_time_loop()),
        Some(Property::Always(p)) => extent_of(grid.reaches(&p.negated())),
        Some(Property::Possibly(p)) => extent_of(grid.reaches(p)),
        Some(Property::Eventually(p)) => is_endless(None, p),
        Some(Property::PossiblyAlways(p)) => is_endless(None, &p.negated()),
        Some(Property::LeadsTo(p, q)) => is_endless(Some(p), q),
        Some(Property::Within(p, q, limit)) => {
            extent_of(grid.longest_wait(Some(p), q) > Some(Time::from_literal(*limit)))
        }
        Some(Property::WorstResponse(p, q)) => grid.longest_wait(Some(p), q),
        Some(Property::BestResponse(p, q)) => {
            extent_at(End::Least, grid.shortest_wait(p, q)?.as_secs_f64())
        }
        Some(Property::Extreme(end, p, value)) => {
            grid.numbers(p, value).into_iter().filter_map(|own| extent_at(*end, own)).max()
        }
        Some(Property::Deadlines) => extent_of(grid.misses_deadline()),
    }
}

fn queries(case: &mut Case) -> Vec<String> {
    if case.extra == Extra::Deadlines {
        return vec!["deadlines".to_owned()];
    }
    let mut queries = vec!["A[] not deadlock".to_owned(), "A<> deadlock".to_owned()];
    for _ in 0..2 {
        let [p, q, r, s] = [(); 4].map(|()| case.condition());
        let limit = case.dice.below(5);
        queries.extend([format!("E<> {p} and {q}"), format!("A[] {r} or {s}"), format!("A<> {r}")]);
        queries.extend([format!("E[] {s}"), format!("{p} --> {q}"), format!("sup {p} --> {q}")]);
        queries
            .extend([format!("{r} --> not {r} within {limit}s"), format!("sup {r} --> not {r}")]);
        queries.extend([format!("inf {p} --> {q}"), format!("inf {r} --> not {r}")]);
        queries.extend([format!("sup{{{s}}}: m0.v + m0.w"), format!("inf{{{q}}}: m0.v")]);
        if case.extra == Extra::Observers {
            let test = format!(
                "m0.elapsed {} {}s",
                case.dice.pick(&["<", "<=", "==", ">", ">="]),
                limit.min(3)
            );
            let timed = [format!("E<> {p} and {test}"), format!("A[] {r} imply {test}")];
            queries.extend(
                timed
                    .into_iter()
                    .filter(|own| !own.contains("deadlock"))
                    .chain(["sup z".to_owned()]),
            );
        }
    }
    // On a grid, a random delay may never end.
    if case.description.contains("mean :") {
        queries.retain(|own| {
            ["A[]", "E<>", "sup", "inf", "within"].iter().any(|kind| own.contains(kind))
        });
    }
    queries
}

/// Counts each kind of outcome that was confirmed.
fn compare(case: &mut Case, seed: u64, counts: &mut BTreeMap<String, usize>) {
    let texts = queries(case);
    let queries = case.ask(&texts);
    let (mut listed, keeps_ages) = (case.system.clone(), case.extra == Extra::Observers);
    let reals = listed.environment.free.iter_mut().filter(|free| !free.ranges.is_empty());
    reals.for_each(|free| free.values = REALS.to_vec());
    let grains = &GRAINS[usize::from(seed.is_multiple_of(4))..];
    let mut grids = Vec::from_iter(Grid::new(&listed, grains[0], keeps_ages, MAX_NODES));
    if grids.is_empty() {
        return *counts.entry("too large".to_owned()).or_default() += 1;
    }
    let (budget, diagnostics) = (budget(), &mut Diagnostics::default());
    let mut checker = Checker::new(&case.system, &budget, diagnostics);
    let mut answers: Vec<_> = queries.iter().map(Some).zip(checker.answer(&queries)).collect();
    let mut health = checker.examine();
    let position = health.iter().position(|own| own.0 == "no zero-time loop").unwrap();
    answers.push((None, health.remove(position).1));
    health.iter().flat_map(|own| &own.1.trace).for_each(|trace| assert_replays(case, trace));
    if checker.overflow().is_some() {
        return *counts.entry("overflows".to_owned()).or_default() += 1;
    }

    for (query, finding) in &answers {
        let (property, text) =
            (query.map(|own| &own.property), query.map_or("loop", |own| &own.text));
        let (claimed, context) =
            (claimed(property, finding), format!("{text}\n{}", case.description));
        assert_ne!(finding.verdict, Verdict::Unknown, "{context}");
        assert_eq!(claimed.is_some(), finding.trace.is_some(), "{context}");
        finding.trace.iter().for_each(|trace| assert_replays(case, trace));
        assert_wait_is_shown(property, finding, &context);

        let is_approached = matches!(finding.worst, Some(Worst::Approached(_)))
            || matches!(finding.extreme, Some(Extreme::Soonest { is_reached: false, .. }));
        let agrees = |grid: &Grid<'_>| {
            let found = found(property, grid);
            assert!(
                found <= claimed && !(is_approached && found == claimed),
                "{found:?}, {claimed:?}: {context}"
            );
            let slack = if is_approached { SECOND } else { 0 };
            found.map(|time| time.as_nanos() + slack) >= claimed.map(Time::as_nanos)
        };
        let mut is_confirmed = grids.iter().any(agrees);
        while !is_confirmed {
            let grain = *grains
                .get(grids.len())
                .unwrap_or_else(|| panic!("no grid has {claimed:?}: {context}"));
            let Some(finer) = Grid::new(&listed, grain, keeps_ages, 4 * MAX_NODES) else { break };
            is_confirmed = agrees(&finer);
            grids.push(finer);
        }
        let ending = finding
            .trace
            .as_ref()
            .map(|trace| trace.to_json()["ending"].as_str().unwrap().to_owned());
        let kind = if is_confirmed {
            ending.unwrap_or("no run".to_owned())
        } else {
            "too large".to_owned()
        };
        *counts.entry(kind).or_default() += 1;
    }
}

fn assert_wait_is_shown(property: Option<&Property>, finding: &Finding, context: &str) {
    let Some(trace) = &finding.trace else { return };
    let wait = trace.waiting_since.map_or(Time::ZERO, |since| trace.end().saturating_sub(since));
    if let Some(Extreme::Soonest { time, is_reached }) =
        finding.extreme.filter(|_| trace.ending == Ending::Responds)
    {
        let excess = wait.as_nanos() - time.as_nanos();
        assert!(excess <= 1_000_000 && (excess == 0) == is_reached, "{context}");
    }
    match (property, finding.worst) {
        (_, Some(Worst::Reached(worst))) if worst == Time::ZERO => {}
        (_, Some(Worst::Reached(worst))) => assert_eq!(wait, worst, "{context}"),
        (_, Some(Worst::Approached(worst))) => {
            assert!(
                wait < worst && worst.saturating_sub(wait) <= Time::from_millis(1),
                "{context}"
            );
        }
        (Some(Property::Within(.., limit)), _) if trace.ending == Ending::Overdue => {
            assert!(wait > Time::from_literal(*limit), "{context}");
        }
        _ => {}
    }
}

fn agree_on(kernel: Kernel) {
    let mut counts = BTreeMap::new();
    seeds(40).for_each(|seed| compare(&mut Case::new(kernel, seed), seed, &mut counts));
    println!("{kernel:?}: {counts:?}");
    let kinds = [
        "no run",
        "reached",
        "deadlock",
        "fails",
        "idles",
        "repeats",
        "zero-time-loop",
        "overdue",
        "responds",
    ];
    assert!(kinds.iter().all(|kind| counts.contains_key(*kind)), "{counts:?}");
    assert!(
        counts.get("too large").is_none_or(|count| count * 20 < counts.values().sum()),
        "{counts:?}"
    );
}

#[test]
fn on_the_classic_kernel() {
    agree_on(Kernel::Classic);
}

#[test]
fn on_the_parallel_kernel() {
    agree_on(Kernel::Parallel);
}

/// Both with a run and with none, most answers must be confirmed.
fn agree_with(extra: Extra, usual_seeds: u64) {
    let mut counts = BTreeMap::new();
    for seed in seeds(usual_seeds) {
        let kernel = if seed % 2 == 0 { Kernel::Classic } else { Kernel::Parallel };
        compare(&mut Case::with(extra, kernel, seed), seed / 2, &mut counts);
    }
    println!("{extra:?}: {counts:?}");
    let count = |kind| counts.get(kind).copied().unwrap_or(0);
    let (all, none): (usize, _) = (counts.values().sum(), count("no run"));
    assert!(count("too large") * 5 < all && none * 10 > all && none * 10 < all * 9, "{counts:?}");
}

#[test]
fn with_real_inputs() {
    agree_with(Extra::Reals, 24);
}

#[test]
fn with_draws() {
    agree_with(Extra::Draws, 24);
}

#[test]
fn with_open_lifetimes() {
    agree_with(Extra::OpenLifetimes, 24);
}

#[test]
fn with_a_built_in() {
    agree_with(Extra::BuiltIn, 30);
}

#[test]
fn with_deadlines() {
    agree_with(Extra::Deadlines, 60);
}

#[test]
fn with_queries_on_outputs_and_elapsed_time() {
    agree_with(Extra::Observers, 24);
}
