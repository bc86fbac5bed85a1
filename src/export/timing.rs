//! Times as whole numbers, and tests of `elapsed` as bounds on a clock.

use std::collections::BTreeSet;

use super::automata::{Bound, Edge};
use crate::graph::{Comparison, Expr};
use crate::input::{Diagnostic, Place};
use crate::model::Time;
use crate::verify::brief;

/// Both tools keep a bound in 31 bits, and add a few of them up.
const MAX_TICKS: u64 = 250_000_000;
const SECOND: u64 = 1_000_000_000;

/// A stretch of elapsed time in which no test changes: a constant, or all between two of them.
#[derive(Clone, Copy)]
pub struct Span {
    /// A time within it, in half nanoseconds.
    sample: u64,
    from: (Comparison, Time),
    to: (Comparison, Time),
}

impl Span {
    /// Later than every constant.
    pub const LAST: Self = Self {
        sample: 2 * Time::INFINITY.as_nanos() - 1,
        from: (Comparison::GreaterEqual, Time::ZERO),
        to: (Comparison::Less, Time::INFINITY),
    };

    /// The spans that these expressions tell apart, in order, as far as `limit`.
    pub fn all<'e>(expressions: impl IntoIterator<Item = &'e Expr>, limit: Time) -> Vec<Self> {
        let mut times: BTreeSet<_> = expressions.into_iter().flat_map(compared_times).collect();
        if times.is_empty() {
            return vec![Self::LAST];
        }
        times.insert(Time::ZERO);
        let ends = times.iter().skip(1).chain([&Time::INFINITY]);
        let spans = times.iter().zip(ends).flat_map(|(&time, &next)| {
            use Comparison::{Greater, GreaterEqual, Less, LessEqual};
            let sample = 2 * time.as_nanos();
            [
                Self { sample, from: (GreaterEqual, time), to: (LessEqual, time) },
                Self { sample: sample + 1, from: (Greater, time), to: (Less, next) },
            ]
        });
        spans.filter(|span| span.sample <= 2 * limit.as_nanos()).collect()
    }

    /// The bounds that keep a clock within it.
    pub fn bounds(self, clock: usize) -> impl Iterator<Item = Bound> {
        let is_needed = |&(side, time): &(Comparison, Time)| {
            time.is_finite() && (side, time) != (Comparison::GreaterEqual, Time::ZERO)
        };
        [self.from, self.to]
            .into_iter()
            .filter(is_needed)
            .map(move |(side, time)| Bound(clock, side, time))
    }

    pub fn meets(self, comparison: Comparison, time: Time) -> bool {
        comparison.holds(self.sample, 2 * time.as_nanos())
    }
}

/// The edges of all spans, each bounded to its span. Those that neighbours share are joined.
pub fn over_spans(
    clock: usize,
    spans: &[Span],
    mut edges_in: impl FnMut(Span) -> Result<Vec<Edge>, Diagnostic>,
) -> Result<Vec<Edge>, Diagnostic> {
    let mut found: Vec<(Edge, usize, usize)> = Vec::new();
    for (index, &span) in spans.iter().enumerate() {
        for edge in edges_in(span)? {
            match found.iter_mut().find(|(other, _, last)| last + 1 == index && *other == edge) {
                Some((_, _, last)) => *last = index,
                None => found.push((edge, index, index)),
            }
        }
    }
    let bounded = |(mut edge, first, last): (Edge, usize, usize)| {
        let from = (first > 0).then(|| spans[first].from);
        let to = (last + 1 < spans.len()).then(|| spans[last].to);
        edge.within(from.into_iter().chain(to).map(|(side, time)| Bound(clock, side, time)));
        edge
    };
    Ok(found.into_iter().map(bounded).collect())
}

/// The finite times that `elapsed` is compared with.
pub fn compared_times(expr: &Expr) -> Vec<Time> {
    let mut times = Vec::new();
    expr.walk(&mut |part| match *part {
        Expr::Elapsed(_, time) if time.is_finite() => times.push(time),
        _ => {}
    });
    times
}

/// A unit that divides all these times: a second or a power of ten below it, which is easy to
/// read, or else the largest there is.
pub fn unit(times: &[(Time, Option<&Place>)]) -> Result<Time, Diagnostic> {
    let finite = || times.iter().filter(|(time, _)| time.is_finite());
    let divisor = finite().map(|(time, _)| time.as_nanos()).fold(0, gcd);
    let decimal = [SECOND, 1_000_000, 1000].into_iter().find(|unit| divisor % unit == 0);
    let Some(&(longest, place)) = finite().max_by_key(|(time, _)| *time) else {
        return Ok(Time::from_nanos(SECOND));
    };
    let fits = |unit: &u64| longest.as_nanos() / unit <= MAX_TICKS;
    [decimal.unwrap_or(1), divisor].into_iter().find(fits).map(Time::from_nanos).ok_or_else(|| {
        let (longest, unit) = (brief(longest), brief(Time::from_nanos(divisor)));
        let message = format!("{longest} is more than {MAX_TICKS} units of {unit}");
        let help = format!(
            "clocks count in 32 bits, and no unit above {unit} divides every time; \
             round the finest times, or shorten the longest"
        );
        super::refusal(message, place).with_help(help)
    })
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
