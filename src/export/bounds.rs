//! Bounds every quantity, or refuses the system.
//!
//! Guards alone bound most. A counter that only timing keeps in range, such as the floor of an
//! elevator, needs a search. That search gives the automata the range of a variable, and no more.

use std::collections::BTreeSet;

use super::plan::Plan;
use super::rules::Rule;
use super::values::{Case, Flow, MAX_VALUES, Quantity, Values, close};
use super::{refusal, scaling};
use crate::input::Diagnostic;
use crate::verify::search::Search;
use crate::verify::space::{Options, Space};
use crate::verify::{Atom, Budget, Formula};

const MAX_STATES: usize = 2_000_000;
const MAX_BYTES: usize = 1 << 30;
const ADVICE: &str = "keep it within a range, as in `n = Compare(n, 9, n + 1, n, n)`";

/// The limits of the searches that an export makes.
pub fn budget() -> Budget {
    // Nothing has been written yet, so a signal may simply end the process.
    Budget::new(Some(MAX_STATES), MAX_BYTES, Default::default())
}

/// `asked` is what the queries read.
pub fn find<'a>(
    plan: &mut Plan<'_>,
    asked: impl Iterator<Item = &'a Atom>,
) -> Result<(), Diagnostic> {
    let (mut rules, fresh) = (plan.rules(), plan.quantities.clone());
    let mut idle = without_effect(plan, &rules, asked);
    let mut counters = BTreeSet::new();
    let mut flows = Flow::all(&rules);
    // Holding the counters that are known still can show up others.
    while let Err(restless) = close(&mut flows, &mut plan.quantities, &counters) {
        let targets = restless.iter().map(|&flow| flows[flow].target);
        let found: Vec<_> = targets.filter(|&target| owner(plan, target).is_some()).collect();
        if found.is_empty() {
            return Err(unbounded(&flows, &restless, &plan.quantities));
        }
        if found.iter().any(|counter| idle.contains(counter)) {
            // A tally that nothing reads need not stand in the way.
            plan.dropped = std::mem::take(&mut idle);
            rules = plan.rules();
        } else {
            counters.extend(found);
        }
        (flows, plan.quantities) = (Flow::all(&rules), fresh.clone());
    }
    // Rules that run in any order can reach what no run does, so a search has the last word.
    if plan.quantities.iter().any(|quantity| scaling::declare(quantity).is_err()) {
        let variables = plan.cells.iter().flat_map(|cells| &cells.variables);
        counters.extend(variables.filter(|own| !plan.dropped.contains(own) && !idle.contains(own)));
        counters
            .extend(idle.iter().filter(|&&own| scaling::declare(&plan.quantities[own]).is_err()));
        (flows, plan.quantities) = (Flow::all(&rules), fresh);
    }
    if counters.is_empty() { Ok(()) } else { bound_by_search(plan, flows, &counters) }
}

fn bound_by_search(
    plan: &mut Plan<'_>,
    mut flows: Vec<Flow<'_>>,
    counters: &BTreeSet<usize>,
) -> Result<(), Diagnostic> {
    let (found, can_fail) = reached(plan, counters)?;
    for (&counter, values) in counters.iter().zip(found) {
        plan.quantities[counter].seen = values.clone();
        plan.quantities[counter].values = values;
    }
    let members = counters.iter().filter_map(|&counter| owner(plan, counter));
    let arrivals = members.map(|(member, _)| plan.most_arrivals(member)).max().unwrap_or(0);
    let (flows, quantities) = (&mut flows[..], &mut plan.quantities);
    if can_fail {
        // The automata finish a step that fails, in which a counter can go further: by an `int:`,
        // and an `on:` and an `ext:` a message.
        return (0..=2 * arrivals).try_for_each(|_| widen(flows, quantities, counters, |_| true));
    }
    widen(flows, quantities, counters, |flow| flow.is_provisional)?;
    // TChecker makes an update before it tests the clocks, and complains if that is out of range.
    let mut roomy = quantities.clone();
    if widen(flows, &mut roomy, counters, |_| true).is_ok()
        && roomy.iter().all(|own| scaling::declare(own).is_ok())
    {
        *quantities = roomy;
    }
    Ok(())
}

/// Runs some of the flows into the counters once, and those into all else until nothing is new.
fn widen(
    flows: &mut [Flow<'_>],
    quantities: &mut [Quantity],
    counters: &BTreeSet<usize>,
    is_run: fn(&Flow<'_>) -> bool,
) -> Result<(), Diagnostic> {
    let settle = |flows: &mut [Flow<'_>], quantities: &mut [Quantity]| {
        close(flows, quantities, counters)
            .map_err(|restless| unbounded(flows, &restless, quantities))
    };
    settle(flows, quantities)?;
    for index in 0..flows.len() {
        if counters.contains(&flows[index].target) && is_run(&flows[index]) {
            if flows[index].run(quantities).is_none() {
                return Err(unbounded(flows, &[index].into(), quantities));
            }
            settle(flows, quantities)?;
        }
    }
    Ok(())
}

/// The variables on which no guard, no output and no query depends.
fn without_effect<'a>(
    plan: &Plan<'_>,
    rules: &[Rule<'_>],
    asked: impl Iterator<Item = &'a Atom>,
) -> BTreeSet<usize> {
    let mut sources = vec![Vec::new(); plan.quantities.len()];
    for (target, value) in rules.iter().flat_map(|rule| &rule.actions) {
        sources[*target].extend(Case::new(value).reads);
    }
    let mut open: Vec<_> = rules.iter().flat_map(|rule| Case::new(&rule.guard).reads).collect();
    open.extend(asked.filter_map(|atom| match *atom {
        Atom::Variable { member, variable } => {
            Some(plan.cells[member].variables[variable as usize])
        }
        _ => None,
    }));
    let mut idle: BTreeSet<_> =
        plan.cells.iter().flat_map(|cells| &cells.variables).copied().collect();
    while let Some(quantity) = open.pop() {
        idle.remove(&quantity);
        open.append(&mut sources[quantity]);
    }
    idle
}

/// The member and its variable, if a quantity is one.
fn owner(plan: &Plan<'_>, quantity: usize) -> Option<(usize, usize)> {
    plan.cells.iter().enumerate().find_map(|(member, cells)| {
        Some((member, cells.variables.iter().position(|&own| own == quantity)?))
    })
}

fn unbounded(
    flows: &[Flow<'_>],
    restless: &BTreeSet<usize>,
    quantities: &[Quantity],
) -> Diagnostic {
    let flows = || restless.iter().map(|&index| &flows[index]);
    let flow = flows().find(|flow| flow.place.is_some()).or(flows().next());
    let name = flow.map_or("", |flow| &quantities[flow.target].name);
    let message = format!("`{name}` could overflow: the export finds no bound on its values");
    refusal(message, flow.and_then(|flow| flow.place)).with_help(ADVICE)
}

/// The values that these variables have after any transition, and whether some run fails.
fn reached(plan: &Plan<'_>, counters: &BTreeSet<usize>) -> Result<(Vec<Values>, bool), Diagnostic> {
    let owners: Vec<_> = counters.iter().filter_map(|&counter| owner(plan, counter)).collect();
    let reading = |&(member, variable): &(usize, usize)| {
        Formula::of(Atom::Variable { member, variable: variable as u32 })
    };
    let formulas: Vec<_> = owners.iter().map(reading).collect();
    let options = Options { formulas: formulas.iter().collect(), ..Options::default() };
    plan.system.environment.check_bags(plan.system.network.kernel)?;
    let budget = budget();
    let mut search = Search::new(Space::new(plan.system, options), &budget, |_| false);
    let mut found = vec![Values::default(); owners.len()];
    let mut can_fail = false;
    let limit = loop {
        match search.visit() {
            Ok(Some(_)) => {}
            Ok(None) => return Ok((found, can_fail)),
            Err(_) => break format!("a search of {MAX_STATES} states finds none"),
        }
        let space = &mut search.space;
        can_fail |= space.step.fault.is_some();
        for (formula, values) in formulas.iter().zip(&mut found) {
            values.insert(space.number(formula));
            let passed =
                (0..space.passing_count()).filter_map(|at| space.value_inside(at, formula));
            passed.for_each(|value| _ = values.insert(value));
        }
        if found.iter().any(|values| values.count() > MAX_VALUES) {
            break format!("it takes more than {MAX_VALUES} values");
        }
    };
    let widest = counters.iter().zip(&found).max_by_key(|(_, values)| values.count());
    let Quantity { name, place, .. } = &plan.quantities[widest.map_or(0, |own| *own.0)];
    let message = format!("`{name}` could overflow: no guard gives it a bound, and {limit}");
    Err(refusal(message, place.as_ref()).with_help(ADVICE))
}
