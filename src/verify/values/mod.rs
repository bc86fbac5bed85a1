//! Finitely many values that stand for infinitely many.
//!
//! [`flow`] follows a value through the network to every test that it can meet. Two values that
//! pass the same tests lead to the same runs, so one from each such [`partition`] class will do.

mod counters;
mod flow;
mod partition;
mod share;
mod site;

pub use partition::FAR;

use super::environment::FreeInput;
use super::space::Choices;
use super::{Formula, Note, Property, Query, System};
use crate::graph::Draws;
use crate::input::{Diagnostic, Place};
use flow::{Fate, Flow, Origin};
use partition::{Class, Partition};

/// How many classes that a list leaves out are named.
const SHOWN: usize = 4;

#[derive(Clone, Default)]
pub struct Values {
    draws: Vec<Draw>,
    /// The counters whose values nothing tests, each with its member.
    pub unread: Vec<(usize, u32)>,
    /// The generator whose counter only tells jobs apart, so that any unused number will do.
    pub namer: Option<usize>,
    /// What the lists of `--input` leave out.
    pub notes: Vec<Note>,
}

/// The values that are tried for each `Rand` of a member with these bounds.
#[derive(Clone)]
struct Draw {
    member: usize,
    ends: [f64; 2],
    values: Vec<f64>,
    /// Why they are only samples, if they are.
    doubt: Option<Note>,
}

impl System {
    /// Picks the values of `:real` ranges and of `Rand`, as far as these queries tell them apart.
    /// No other query may then be asked.
    pub fn choose_values(&mut self, queries: &[Query]) -> Result<(), Diagnostic> {
        let (network, asked) = (&self.network, asked(queries));
        for free in &mut self.environment.free {
            let name = network.structure.top().name(free.port);
            let arrive = |value| network.dialect.given_number(value);
            let follow = |ends| Flow::follow(network, &asked, Origin::Input(free.port), ends);
            if free.ranges.is_empty() {
                self.values.notes.extend(left_out(name, free, &follow([-FAR, FAR]), &arrive));
            }
            let mut values = Vec::new();
            for &ends in &free.ranges {
                let Fate { tests, obstacle, .. } = follow(ends);
                if let Some(obstacle) = obstacle {
                    let message =
                        format!("--input: `{name}` cannot be `:real`, as {}", obstacle.why);
                    return Err(Diagnostic::error(message).at(obstacle.place).with_help(
                        "a real value can be stored, sent, scaled, rounded and compared with \
                         constants; for anything else, list the values",
                    ));
                }
                let classes = Partition { tests: &tests, arrive: &arrive }.classes(ends);
                values.extend(classes.into_iter().map(|class| arrive(class.value)));
            }
            free.allow(values.into_iter());
        }
        for (member, owner) in network.members.iter().enumerate() {
            let mut all = Vec::new();
            for (expr, _) in owner.graph.expressions() {
                expr.walk(&mut |part| {
                    all.extend(flow::ends(part).filter(|own| !all.contains(own)))
                });
            }
            let draws = all.into_iter().map(|ends| Draw::new(self, &asked, member, ends));
            self.values.draws.extend(draws.collect::<Vec<_>>());
        }
        Ok(())
    }
}

/// A formula, with whether its very value is asked for, and not just its truth.
type Asked<'q> = (&'q Formula, bool, &'q Place);

fn asked(queries: &[Query]) -> Vec<Asked<'_>> {
    let all = queries.iter().flat_map(|query| {
        let is_extreme = matches!(query.property, Property::Extreme(..));
        let formulas = query.property.conditions().into_iter().enumerate();
        formulas.map(move |(index, formula)| (formula, is_extreme && index == 1, &query.place))
    });
    all.collect()
}

fn left_out(
    name: &str,
    free: &FreeInput,
    fate: &Fate,
    arrive: &dyn Fn(f64) -> f64,
) -> Option<Note> {
    let partition = Partition { tests: &fate.tests, arrive };
    let listed: Vec<_> = free.values.iter().map(|&value| partition.outcomes(value)).collect();
    let mut classes = partition.classes([-FAR, FAR]);
    classes.retain(|class| !listed.contains(&class.outcomes));
    let mut cases: Vec<_> = classes.iter().take(SHOWN).map(Class::to_string).collect();
    cases.extend((classes.len() > SHOWN).then(|| format!("{} more", classes.len() - SHOWN)));
    let text = match &fate.obstacle {
        _ if !cases.is_empty() => format!(
            "the values of `{name}` leave out what the model or a query tells apart: {}",
            cases.join("; ")
        ),
        Some(obstacle) => format!(
            "other values of `{name}` may behave otherwise, as {} ({})",
            obstacle.why, obstacle.place
        ),
        None => return None,
    };
    Some(Note::new("left-out-values", text))
}

impl Draw {
    fn new(system: &System, asked: &[Asked<'_>], member: usize, ends: [f64; 2]) -> Self {
        let Fate { tests, obstacle, .. } =
            Flow::follow(&system.network, asked, Origin::Draw(member), ends);
        let classes = Partition { tests: &tests, arrive: &|value| value }.classes(ends);
        let mut values: Vec<_> = classes.into_iter().map(|class| class.value).collect();
        let doubt = obstacle.map(|obstacle| {
            values.extend(samples(ends));
            let ([low, high], name) =
                (ends.map(|end| end as f32), &system.network.members[member].name);
            let text = format!(
                "only samples of Rand({low}, {high}) in `{name}` were tried, as {} ({})",
                obstacle.why, obstacle.place
            );
            Note::new("sampled", text)
        });
        values.sort_by(f64::total_cmp);
        values.dedup();
        Self { member, ends, values, doubt }
    }
}

fn samples([low, high]: [f64; 2]) -> [f64; 3] {
    [low, low.midpoint(high), high]
}

/// The draws of a member in one pass over all choices.
pub struct Chosen<'a> {
    pub system: &'a System,
    pub member: usize,
    pub choices: &'a mut Choices,
    /// Gets each value, with the member.
    pub drawn: &'a mut Vec<(usize, f64)>,
    /// Gets the reason, if the choices are only samples.
    pub doubts: &'a mut Vec<Note>,
}

impl Draws for Chosen<'_> {
    fn between(&mut self, low: f64, high: f64) -> Option<f64> {
        if low > high {
            return None;
        }
        let mut draws = self.system.values.draws.iter();
        let value = match draws.find(|own| own.member == self.member && own.ends == [low, high]) {
            Some(Draw { values, doubt, .. }) => {
                doubt.iter().for_each(|doubt| doubt.clone().add_to(self.doubts));
                values[self.choices.pick(values.len())]
            }
            None => self.sample([low, high]),
        };
        self.drawn.push((self.member, value));
        Some(value)
    }
}

impl Chosen<'_> {
    fn sample(&mut self, ends: [f64; 2]) -> f64 {
        let name = &self.system.network.members[self.member].name;
        let text = format!("only samples of a `Rand` in `{name}` were tried, as its bounds vary");
        Note::new("sampled", text).add_to(self.doubts);
        samples(ends)[self.choices.pick(3)]
    }
}
