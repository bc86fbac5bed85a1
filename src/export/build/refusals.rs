//! What the checker takes, but timed automata have no counterpart for.

use crate::export::bounds::budget;
use crate::export::refusal;
use crate::graph::Expr;
use crate::input::{Diagnostic, Diagnostics};
use crate::verify::check::{Checker, Verdict};
use crate::verify::{Property, Query, System};

pub fn check(system: &System, queries: &[Query]) -> Result<(), Diagnostic> {
    // A port that holds +infinity has no message on it.
    let free = system.environment.free.iter().flat_map(|free| free.values.iter().copied());
    if system.environment.script.iter().map(|input| input.value).chain(free).any(f64::is_infinite) {
        return Err(Diagnostic::error("an infinite input cannot be exported"));
    }
    let mut expressions = system.network.members.iter().flat_map(|own| own.graph.expressions());
    if let Some((_, place)) =
        expressions.find(|own| own.0.contains(&|part| matches!(part, Expr::Random(_))))
    {
        return Err(refusal("`Rand` is not exported".to_owned(), Some(place)).with_help(
            "take the value from an input, and give its range with --input PORT=LOW..HIGH:real",
        ));
    }
    queries.iter().try_for_each(check_query)?;
    check_bound(system)
}

fn check_query(query: &Query) -> Result<(), Diagnostic> {
    let what = match query.property {
        Property::BestResponse(..) => "the shortest response time",
        Property::Extreme(..) => "the least or greatest value of a number",
        Property::Deadlines => "the pairing of outputs with deadlines",
        _ => return Ok(()),
    };
    Err(refusal(format!("{what} is not exported"), Some(&query.place))
        .with_help("`cdpp verify` answers this query; export the others"))
}

/// The automaton of a queue holds no more than its bound, so no run may need more.
fn check_bound(system: &System) -> Result<(), Diagnostic> {
    let Some(queue) = system.network.members.iter().find(|member| member.overflow.is_some()) else {
        return Ok(());
    };
    system.environment.check_bags(system.network.kernel)?;
    let finding = Checker::new(system, &budget(), &mut Diagnostics::default()).keeps_bound();
    let (what, bound) = match finding.verdict {
        Verdict::Satisfied => return Ok(()),
        Verdict::Violated => ("some run needs", system.network.bound),
        Verdict::Unknown => {
            ("a search could not rule out that some run needs", system.network.bound)
        }
    };
    let message = format!("{what} a queue of more than {bound} jobs");
    Err(refusal(message, Some(&queue.graph.states[0].place))
        .with_help("`cdpp verify` with no query says more, and --queue-bound raises the bound"))
}
