//! Verdicts agree with brute force, and their witnesses replay.

use std::collections::BTreeMap;

use super::grid::Grid;
use super::random::Case;
use super::replay::assert_replays;
use super::{budget, seeds};
use crate::input::Diagnostics;
use crate::model::{Kernel, Time};
use crate::verify::check::{Checker, Finding, Verdict, Worst};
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

fn claimed(property: Option<&Property>, finding: &Finding) -> Extent {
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
    }
}

fn queries(case: &mut Case) -> Vec<String> {
    let mut queries = vec!["A[] not deadlock".to_owned()];
    for _ in 0..2 {
        let [p, q, r, s] = [(); 4].map(|()| case.condition());
        let limit = case.dice.below(5);
        queries.extend([format!("E<> {p} and {q}"), format!("A[] {r} or {s}"), format!("A<> {r}")]);
        queries.extend([format!("E[] {s}"), format!("{p} --> {q}"), format!("sup {p} --> {q}")]);
        queries
            .extend([format!("{r} --> not {r} within {limit}s"), format!("sup {r} --> not {r}")]);
    }
    queries
}

/// Counts each kind of outcome that was confirmed.
fn compare(case: &mut Case, seed: u64, counts: &mut BTreeMap<String, usize>) {
    let texts = queries(case);
    let queries: Vec<_> = texts.iter().map(|text| case.query(text)).collect();
    let grains = &GRAINS[usize::from(seed.is_multiple_of(4))..];
    let mut grids = Vec::from_iter(Grid::new(&case.system, grains[0], MAX_NODES));
    if grids.is_empty() {
        return *counts.entry("too large".to_owned()).or_default() += 1;
    }
    let (budget, diagnostics) = (budget(), &mut Diagnostics::default());
    let mut checker = Checker::new(&case.system, &budget, diagnostics);
    let mut answers: Vec<_> = queries.iter().map(Some).zip(checker.answer(&queries)).collect();
    let mut health = checker.examine();
    answers.push((None, health.pop().unwrap().1));
    health.iter().flat_map(|own| &own.1.trace).for_each(|trace| assert_replays(case, trace));

    for (query, finding) in &answers {
        let (property, text) =
            (query.map(|own| &own.property), query.map_or("loop", |own| &own.text));
        let (claimed, context) =
            (claimed(property, finding), format!("{text}\n{}", case.description));
        assert_ne!(finding.verdict, Verdict::Unknown, "{context}");
        assert_eq!(claimed.is_some(), finding.trace.is_some(), "{context}");
        finding.trace.iter().for_each(|trace| assert_replays(case, trace));
        assert_wait_is_shown(property, finding, &context);

        let is_approached = matches!(finding.worst, Some(Worst::Approached(_)));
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
            let Some(finer) = Grid::new(&case.system, grain, 4 * MAX_NODES) else { break };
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
    match (property, finding.worst) {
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
