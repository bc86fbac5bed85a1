//! A search that forgets bounds finds what an exact one finds, in as few steps.

use super::random::Case;
use super::replay::assert_replays;
use super::{budget, seeds};
use crate::input::Diagnostics;
use crate::model::Kernel;
use crate::verify::check::{Checker, Verdict};
use crate::verify::{Budget, Query};

/// The few larger spaces are left out, for speed.
const MAX_STATES: usize = 600;

/// Each pair of states of the first and the last atomic, some with a value too.
fn queries(case: &Case) -> Vec<Query> {
    let last = case.system.network.members.len() - 1;
    let pairs = (0..9).map(|pair| format!("E<> m0.s{} and m{last}.s{}", pair / 3, pair % 3));
    let texts = pairs.flat_map(|text| [format!("{text} and m0.v != m{last}.w"), text]);
    texts.map(|text| case.query(&text)).collect()
}

fn agree_on(kernel: Kernel) {
    let (mut shrunk, mut restarted) = (0, 0);
    for seed in seeds(150) {
        let case = Case::new(kernel, seed);
        let queries = queries(&case);
        let answer = |exact_states, max_states| {
            let (budget, mut diagnostics) =
                (Budget { exact_states, max_states, ..budget() }, Diagnostics::default());
            let findings = Checker::new(&case.system, &budget, &mut diagnostics).answer(&queries);
            (findings, diagnostics.render(false), budget.states.into_inner() as usize)
        };
        let (exact, exact_warnings, exact_states) = answer(usize::MAX, Some(MAX_STATES));
        if exact.iter().any(|finding| finding.verdict == Verdict::Unknown) {
            continue;
        }
        let (loose, warnings, states) = answer(seed as usize % 4, None);
        assert_eq!(warnings.is_empty(), exact_warnings.is_empty(), "{}", case.description);
        for ((query, exact), loose) in queries.iter().zip(&exact).zip(&loose) {
            let [exact_steps, steps] =
                [exact, loose].map(|own| own.trace.as_ref().map(|trace| trace.moments.len()));
            let context = format!("{}\n{}", query.text, case.description);
            assert_eq!((loose.verdict, steps), (exact.verdict, exact_steps), "{context}");
        }
        let traces = loose.iter().flat_map(|finding| &finding.trace);
        let longest = traces.max_by_key(|trace| trace.moments.len());
        longest.inspect(|trace| assert_replays(&case, trace));
        shrunk += usize::from(states < exact_states);
        restarted += usize::from(loose.iter().all(|finding| finding.states < states));
    }
    println!("{kernel:?}: {shrunk} searches shrank, and {restarted} started again");
    assert!(shrunk >= 3 && restarted >= 10);
}

#[test]
fn on_the_classic_kernel() {
    agree_on(Kernel::Classic);
}

#[test]
fn on_the_parallel_kernel() {
    agree_on(Kernel::Parallel);
}
