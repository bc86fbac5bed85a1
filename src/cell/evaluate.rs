//! What rules mean: the plain evaluator, for one cell at a time.

use cdpp_parsers::cell::{Comparison, Logic};

use super::cells::{Cells, Definition, State};
use super::logic::Truth;
use super::rules::{Choice, Condition, Number, Rule, RuleSet};
use super::{messages, report};
use crate::library::functions::Draw;
use crate::model::{Context, Fault, Time};

/// A value that has arrived at a cell.
#[derive(Clone, Copy, Debug)]
pub struct Stimulus {
    pub cell: u32,
    /// An index into the wiring's inputs.
    pub input: usize,
    pub value: f64,
}

impl Cells {
    /// Evaluates the cell in `slot`: its local rules, or those of an input.
    ///
    /// Gives the time at which `state.results` are due, or `None` if no rule applies.
    pub fn evaluate(
        &mut self,
        slot: usize,
        stimulus: Option<&Stimulus>,
        context: &mut Context,
    ) -> Result<Option<Time>, Fault> {
        let (definition, state) = (&self.definition, &mut self.state);
        state.results.clear();
        let input = stimulus.map(|stimulus| stimulus.input);
        let mut evaluation =
            Evaluation { definition, state, context, slot, input, counted: None, error: None };
        let rules = match stimulus {
            None => definition.zones.rules_at(slot),
            Some(stimulus) => match definition.wiring.inputs[stimulus.input].rules {
                Some(rules) => rules,
                None => return Ok(Some(evaluation.pass_on(stimulus.value))),
            },
        };
        evaluation.first_rule(&definition.rule_sets[rules])
    }
}

/// When a result with a delay of so many milliseconds is due, unless the delay is no valid one.
#[inline]
pub fn due_time(now: Time, delay: f64) -> Option<Time> {
    let due = now.checked_add(Time::from_millis(delay as u64))?;
    (delay > -1.0 && due.is_finite()).then_some(due)
}

struct Evaluation<'a> {
    definition: &'a Definition,
    state: &'a mut State,
    context: &'a mut Context,
    slot: usize,
    input: Option<usize>,
    /// The last plane and value that were counted, and the count. Rules tend to repeat one.
    counted: Option<((usize, f64), f64)>,
    /// The first thing that went wrong. What fails gives `?`, and the rule is then given up.
    error: Option<String>,
}

impl<'a> Evaluation<'a> {
    fn pass_on(&mut self, value: f64) -> Time {
        self.state.results.push((0, value));
        self.context.now.checked_add(self.definition.default_delay).unwrap_or(Time::INFINITY)
    }

    fn first_rule(&mut self, first: &'a RuleSet) -> Result<Option<Time>, Fault> {
        let (definition, mut is_excused) = (self.definition, false);
        let next = |set: &&RuleSet| set.otherwise.map(|next| &definition.rule_sets[next]);
        for set in std::iter::successors(Some(first), next) {
            for (index, rule) in set.rules.iter().enumerate() {
                let truth = self.truth(&rule.condition);
                self.check(rule)?;
                is_excused |= rule.is_random || truth == Truth::Undefined;
                if truth == Truth::True {
                    return self.apply(rule, &set.rules[index + 1..]).map(Some);
                }
            }
        }
        report::no_rule(definition, self.state, self.slot, first, is_excused, self.context.now)?;
        Ok(None)
    }

    fn apply(&mut self, rule: &Rule, later: &[Rule]) -> Result<Time, Fault> {
        let delay = self.number(&rule.delay);
        for (plane, value) in &rule.assignments {
            let index = plane * self.definition.grid.slot_count() + self.slot;
            self.state.values[index] = self.number(value);
        }
        for (port, value) in &rule.results {
            let value = self.number(value);
            self.state.results.push((*port, value));
        }
        let due = due_time(self.context.now, delay);
        if due.is_none() {
            self.fail(report::bad_delay(delay));
        }
        self.check(rule)?;
        if let Some(trace) = &self.definition.settings.trace {
            let now = self.context.now;
            report::trace_rule(trace, self.definition, self.state, self.slot, now, rule, delay)?;
        }
        if self.definition.settings.check_rules {
            self.compare_with(rule, delay, later)?;
        }
        Ok(due.unwrap_or(Time::INFINITY))
    }

    /// Legacy `-r`. Rules that depend on chance may overlap.
    #[inline(never)]
    fn compare_with(&mut self, rule: &Rule, delay: f64, later: &[Rule]) -> Result<(), Fault> {
        for other in later {
            if self.truth(&other.condition) == Truth::True && !rule.is_random && !other.is_random {
                let results: Vec<_> =
                    other.results.iter().map(|(port, value)| (*port, self.number(value))).collect();
                let other_delay = self.number(&other.delay);
                let is_same =
                    |(a, b): (&(usize, f64), &(usize, f64))| a.0 == b.0 && self.equal(a.1, b.1);
                let agrees = results.len() == self.state.results.len()
                    && results.iter().zip(&self.state.results).all(is_same);
                if !agrees || !self.equal(delay, other_delay) {
                    let what = if agrees { "delay" } else { "result" };
                    self.fail(format!(
                        "the rule at {} holds too, with another {what}",
                        other.place
                    ));
                    return self.check(rule);
                }
            }
            self.check(other)?;
        }
        Ok(())
    }

    #[inline]
    fn check(&self, rule: &Rule) -> Result<(), Fault> {
        match &self.error {
            None => Ok(()),
            Some(error) => {
                Err(report::in_rule(self.definition, self.state, self.slot, rule, error))
            }
        }
    }

    #[cold]
    fn fail(&mut self, error: impl ToString) -> f64 {
        self.error.get_or_insert_with(|| error.to_string());
        f64::NAN
    }

    #[inline]
    fn equal(&self, a: f64, b: f64) -> bool {
        self.state.tuples.same(a, b, |a, b| self.definition.tolerance().equal(a, b))
    }

    /// Most conditions are comparisons, and these are worth keeping out of the recursion.
    #[inline(always)]
    fn truth(&mut self, condition: &Condition) -> Truth {
        let Condition::Compare(comparison, sides) = condition else {
            return self.compound_truth(condition);
        };
        let (a, b) = (self.number(&sides[0]), self.number(&sides[1]));
        match comparison {
            Comparison::Equal => self.equal(a, b).into(),
            Comparison::NotEqual => (!self.equal(a, b)).into(),
            _ => self.definition.tolerance().compare(*comparison, a, b),
        }
    }

    fn compound_truth(&mut self, condition: &Condition) -> Truth {
        match condition {
            Condition::Constant(truth) => *truth,
            Condition::Compare(..) => self.truth(condition),
            Condition::Predicate(holds, argument) => holds(self.number(argument)).into(),
            Condition::Not(inner) => self.truth(inner).negated(),
            Condition::Logic(first, rest) => {
                let mut left = self.truth(first);
                for right in rest {
                    if right.is_forced || !left.decides(right.operator) {
                        left = left.join(right.operator, self.truth(&right.condition));
                    } else if right.operator == Logic::Implies {
                        left = Truth::True;
                    }
                }
                left
            }
        }
    }

    #[inline(always)]
    fn number(&mut self, number: &Number) -> f64 {
        match number {
            Number::Constant(value) => *value,
            Number::Read(distance) => self.state.values[self.slot.wrapping_add_signed(*distance)],
            _ => self.compound_number(number),
        }
    }

    fn compound_number(&mut self, number: &Number) -> f64 {
        match number {
            Number::Constant(_) | Number::Read(_) => self.number(number),
            Number::Arithmetic(first, rest) => {
                let (tolerance, first) = (self.definition.tolerance(), self.number(first));
                rest.iter().fold(first, |left, (operator, right)| {
                    tolerance.calculate(*operator, left, self.number(right))
                })
            }
            Number::Unary(function, argument) => function.apply(self.number(argument)),
            Number::Binary(function, arguments) => {
                function.apply(self.number(&arguments[0]), self.number(&arguments[1]))
            }
            Number::If(choice) => self.choose(choice),
            Number::Count(plane, value) => self.count(*plane, value),
            Number::Position(axis) => self.position(axis),
            Number::Time => milliseconds(self.context.now),
            Number::Draw(draw, arguments) => self.draw(*draw, arguments),
            Number::Input(name) => self.last_input(name.as_deref()),
            Number::Send(port, value) => self.send(*port, value),
            Number::Tuple(elements) => self.tuple(elements),
            Number::Element(tuple, index) => self.element(tuple, *index),
            Number::Scalar(inner) => match self.number(inner) {
                value if self.state.tuples.get(value).is_none() => value,
                _ => self.fail("a tuple stands where a number is needed"),
            },
            Number::Invalid(error) => self.fail(error),
        }
    }

    #[inline(never)]
    fn draw(&mut self, draw: Draw, arguments: &[Number]) -> f64 {
        let mut values = [0.0; 2];
        values.iter_mut().zip(arguments).for_each(|(to, from)| *to = self.number(from));
        draw.sample(values, self.definition.dialect, &mut self.context.streams)
    }

    #[inline(never)]
    fn choose(&mut self, choice: &Choice) -> f64 {
        if !choice.has_effects {
            let branch = choice.branch(self.truth(&choice.condition));
            return self.number(&choice.branches[branch]);
        }
        let (mut values, branches) = ([0.0; 3], choice.branches.iter().enumerate());
        let truth = if self.definition.dialect.evaluates_branches_first() {
            branches.rev().for_each(|(index, branch)| values[index] = self.number(branch));
            self.truth(&choice.condition)
        } else {
            let truth = self.truth(&choice.condition);
            branches.for_each(|(index, branch)| values[index] = self.number(branch));
            truth
        };
        values[choice.branch(truth)]
    }

    /// A tuple counts as its first element.
    #[inline(never)]
    fn count(&mut self, plane: usize, wanted: &Number) -> f64 {
        let (wanted, definition, state) = (self.number(wanted), self.definition, &*self.state);
        if let Some((_, count)) = self.counted.filter(|counted| counted.0 == (plane, wanted)) {
            return count;
        }
        let centre = plane * definition.grid.slot_count() + self.slot;
        let distances = definition.grid.distances().iter();
        let values = distances.map(|&distance| state.values[centre.wrapping_add_signed(distance)]);
        let first =
            |value| state.tuples.get(value).and_then(|all| all.first().copied()).unwrap_or(value);
        let is_wanted = |value| u32::from(definition.tolerance().equal(value, wanted));
        let count: u32 = if definition.has_tuples {
            values.map(first).map(is_wanted).sum()
        } else {
            values.map(is_wanted).sum()
        };
        self.counted = Some(((plane, wanted), count.into()));
        count.into()
    }

    #[inline(never)]
    fn position(&mut self, axis: &Number) -> f64 {
        let (axis, grid) = (self.number(axis), &self.definition.grid);
        if axis > -1.0 && (axis as usize) < grid.axis_count() {
            grid.coordinate(self.slot, axis as usize).into()
        } else {
            self.fail(format!("the space has no axis {}", report::number(axis)))
        }
    }

    #[cold]
    fn last_input(&mut self, name: Option<&str>) -> f64 {
        let cell = self.definition.grid.cell(self.slot);
        let input = name.map_or(self.input, |name| self.definition.wiring.find_input(cell, name));
        match (input, name) {
            (Some(input), _) => self.state.received[input],
            (None, Some(name)) => self.fail(format!("no link leads to the cell's port `{name}`")),
            (None, None) => self.fail("only input rules have a `thisPort`"),
        }
    }

    #[cold]
    fn send(&mut self, port: usize, value: &Number) -> f64 {
        let (value, cell) = (self.number(value), self.definition.grid.cell(self.slot));
        if self.definition.wiring.destinations(cell, port).next().is_none() {
            let name = &self.definition.log_ports[port];
            self.fail(format!("no link starts at the cell's port `{name}`"));
        }
        if self.error.is_none() {
            messages::send(self.definition, self.state, (cell, port), value, self.context);
        }
        0.0
    }

    #[cold]
    fn tuple(&mut self, elements: &[Number]) -> f64 {
        let elements = elements.iter().map(|element| self.number(element)).collect();
        self.state.tuples.add(elements)
    }

    #[inline(never)]
    fn element(&mut self, tuple: &Number, index: usize) -> f64 {
        let tuple = self.number(tuple);
        match self.state.tuples.get(tuple).map(|elements| elements.get(index).copied()) {
            None => f64::NAN,
            Some(Some(element)) => element,
            Some(None) => self.fail(format!("the tuple has no element {index}")),
        }
    }
}

pub fn milliseconds(time: Time) -> f64 {
    time.as_millis() as f64 + time.submilli_nanos() as f64 / 1e6
}
