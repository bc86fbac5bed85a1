//! Rules in the form that is evaluated for a block at once.
//!
//! Most rules only ask whether ports have certain constant values. Each such question becomes a
//! *flag*: a plane with one bit a slot, which answers it for 64 cells in one word.

use cdpp_parsers::cell::{Arithmetic, Comparison, Logic};

use crate::cell::cells::Definition;
use crate::cell::logic::Truth;
use crate::cell::rules::{Condition, Number, Rule};
use crate::library::functions::{Binary, Predicate, Unary};

/// Every emission updates the flags of its port, so further questions are answered from values.
const MAX_FLAGS: usize = 48;
/// How many binary digits a count of flags can have.
pub const DIGITS: usize = 12;

pub struct Plan {
    /// For each set of rules, its steps. `None` if it needs the plain evaluator.
    pub sets: Vec<Option<Vec<Step>>>,
    /// The port of each flag, and the value that it asks for.
    pub flags: Vec<(usize, f64)>,
    /// How many intermediate results there can be at once.
    pub depth: usize,
}

/// A rule.
pub struct Step {
    pub condition: Test,
    pub delay: Term,
    pub assignments: Vec<(usize, Term)>,
    pub results: Vec<(usize, Term)>,
}

pub enum Term {
    Constant(f64),
    Read(isize),
    Arithmetic(Box<Term>, Vec<(Arithmetic, Term)>),
    /// A sum of reads at these distances, and the same as `Arithmetic` for when it overflows.
    Sum(Vec<isize>, Box<Term>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    If(Box<Test>, Vec<Term>),
    /// How many neighbours have this value in this plane.
    Count(usize, Box<Term>),
    /// How many neighbours have this flag.
    CountFlag(usize),
    Position(usize),
    Time,
}

pub enum Test {
    Constant(Truth),
    /// Whether the neighbour at this distance has this flag.
    Flag(usize, isize),
    /// Whether the count of neighbours with this flag is at least the first number, and below the second.
    CountWithin(usize, [u32; 2]),
    Compare(Comparison, Box<[Term; 2]>),
    Predicate(Predicate, Box<Term>),
    Not(Box<Test>),
    Logic(Box<Test>, Vec<(Logic, Test)>),
}

impl Plan {
    pub fn new(definition: &Definition) -> Self {
        let mut planner = Planner { definition, flags: Vec::new(), level: 0, depth: 0 };
        let sets = definition.rule_sets.iter();
        let sets =
            sets.map(|set| set.rules.iter().map(|rule| planner.step(rule)).collect()).collect();
        Self { sets, flags: planner.flags, depth: planner.depth + 1 }
    }
}

struct Planner<'a> {
    definition: &'a Definition,
    flags: Vec<(usize, f64)>,
    level: usize,
    depth: usize,
}

impl Planner<'_> {
    fn step(&mut self, rule: &Rule) -> Option<Step> {
        Some(Step {
            condition: self.test(&rule.condition)?,
            delay: self.term(&rule.delay)?,
            assignments: self.targets(rule.assignments.iter())?,
            results: self.targets(rule.results.iter())?,
        })
    }

    fn targets<'r>(
        &mut self,
        all: impl Iterator<Item = &'r (usize, Number)>,
    ) -> Option<Vec<(usize, Term)>> {
        all.map(|(plane, value)| Some((*plane, self.term(value)?))).collect()
    }

    fn flag(&mut self, plane: usize, value: f64) -> Option<usize> {
        let known = self
            .flags
            .iter()
            .position(|flag| flag.0 == plane && flag.1.to_bits() == value.to_bits());
        if known.is_some() || plane >= self.definition.port_count || self.flags.len() == MAX_FLAGS {
            return known;
        }
        self.flags.push((plane, value));
        Some(self.flags.len() - 1)
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.level += 1;
        self.depth = self.depth.max(self.level);
        let result = work(self);
        self.level -= 1;
        result
    }

    fn term(&mut self, number: &Number) -> Option<Term> {
        self.nested(|planner| planner.term_here(number))
    }

    fn pair(&mut self, [a, b]: &[Number; 2]) -> Option<Box<[Term; 2]>> {
        Some([self.term(a)?, self.nested(|planner| planner.term(b))?].into())
    }

    fn term_here(&mut self, number: &Number) -> Option<Term> {
        Some(match number {
            Number::Constant(value) => Term::Constant(*value),
            Number::Read(distance) => Term::Read(*distance),
            Number::Arithmetic(first, rest) => {
                let rest =
                    rest.iter().map(|(operator, right)| Some((*operator, self.term(right)?)));
                let rest = rest.collect::<Option<_>>()?;
                arithmetic(self.term(first)?, rest)
            }
            Number::Unary(function, argument) => {
                Term::Unary(*function, self.term(argument)?.into())
            }
            Number::Binary(function, arguments) => Term::Binary(*function, self.pair(arguments)?),
            Number::If(choice) => {
                let branches = choice
                    .branches
                    .iter()
                    .map(|branch| self.term(branch))
                    .collect::<Option<_>>()?;
                Term::If(self.test(&choice.condition)?.into(), branches)
            }
            Number::Count(plane, wanted) => {
                let fits = self.definition.grid.distances().len() + 1 < 1 << DIGITS;
                match **wanted {
                    Number::Constant(value)
                        if fits && let Some(flag) = self.flag(*plane, value) =>
                    {
                        Term::CountFlag(flag)
                    }
                    _ => Term::Count(*plane, self.term(wanted)?.into()),
                }
            }
            Number::Position(axis) if let Number::Constant(axis) = **axis => {
                Term::Position(axis as usize)
            }
            Number::Time => Term::Time,
            _ => return None,
        })
    }

    fn test(&mut self, condition: &Condition) -> Option<Test> {
        Some(match condition {
            Condition::Constant(truth) => Test::Constant(*truth),
            Condition::Compare(comparison, sides) => {
                let sides = self.pair(sides)?;
                self.by_flags(*comparison, &sides).unwrap_or(Test::Compare(*comparison, sides))
            }
            Condition::Predicate(holds, argument) => {
                Test::Predicate(*holds, self.term(argument)?.into())
            }
            Condition::Not(inner) => Test::Not(self.test(inner)?.into()),
            Condition::Logic(first, rest) => {
                let first = self.test(first)?;
                let rest =
                    rest.iter().map(|right| Some((right.operator, self.test(&right.condition)?)));
                rest.collect::<Option<Vec<_>>>()?.into_iter().fold(first, join)
            }
        })
    }

    fn by_flags(&mut self, comparison: Comparison, sides: &[Term; 2]) -> Option<Test> {
        let grid = &self.definition.grid;
        match (comparison, sides) {
            (Comparison::NotEqual, _) => {
                Some(Test::Not(self.by_flags(Comparison::Equal, sides)?.into()))
            }
            (Comparison::Equal, &[Term::Read(at), Term::Constant(value)]) => {
                // No neighbour is as much as half a plane away.
                let slots = grid.slot_count() as isize;
                let plane = (at + slots / 2) / slots;
                Some(Test::Flag(self.flag(plane as usize, value)?, at - plane * slots))
            }
            (_, &[Term::CountFlag(flag), Term::Constant(bound)]) if !bound.is_nan() => {
                let tolerance = self.definition.tolerance();
                let holds = |count: &u32| {
                    tolerance.compare(comparison, f64::from(*count), bound) == Truth::True
                };
                let counts = 0..=grid.distances().len() as u32;
                let (lowest, highest) = (counts.clone().find(holds), counts.clone().rfind(holds));
                Some(Test::CountWithin(
                    flag,
                    lowest.zip(highest).map_or([0, 0], |(low, high)| [low, high + 1]),
                ))
            }
            _ => None,
        }
    }
}

/// Diffusion of any kind starts by adding up neighbours, so that is done in one pass.
fn arithmetic(first: Term, mut rest: Vec<(Arithmetic, Term)>) -> Term {
    let added =
        rest.iter().map_while(|(operator, term)| (*operator == Arithmetic::Add).then_some(term));
    let distance =
        |term: &Term| if let Term::Read(distance) = *term { Some(distance) } else { None };
    let distances: Vec<_> = [&first].into_iter().chain(added).map_while(distance).collect();
    if distances.len() < 2 {
        return Term::Arithmetic(first.into(), rest);
    }
    let later = rest.split_off(distances.len() - 1);
    Term::Arithmetic(
        Term::Sum(distances, Term::Arithmetic(first.into(), rest).into()).into(),
        later,
    )
}

/// Ranges of one count that meet, as in `trueCount = 3 or trueCount = 4`, become one.
fn join(left: Test, (operator, right): (Logic, Test)) -> Test {
    match (left, &right) {
        (Test::CountWithin(flag, a), &Test::CountWithin(other, b))
            if flag == other && operator == Logic::Or && a[0] <= b[1] && b[0] <= a[1] =>
        {
            Test::CountWithin(flag, [a[0].min(b[0]), a[1].max(b[1])])
        }
        (Test::Logic(first, mut rest), _) => {
            rest.push((operator, right));
            Test::Logic(first, rest)
        }
        (left, _) => Test::Logic(left.into(), vec![(operator, right)]),
    }
}
