//! Follows a number through variables and links, to every test that it can meet.
//!
//! States and times are disregarded, so it may find more tests than any run makes.

use std::collections::{BTreeMap, BTreeSet};

use super::Asked;
use super::counters::is_step;
use super::partition::{Test, apply};
use super::share::{MAX_FORMS, Obstacle, Share};
use super::site::{Cell, Site};
use crate::graph::{Action, Binary, Comparison, Expr, Unary};
use crate::input::Place;
use crate::model::Port;
use crate::verify::{Delivery, Network};

/// Rounding to no more than so many values can make a class of each.
const MAX_ROUNDED: f64 = 256.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Input(Port),
    /// Each `Rand` of this member whose bounds can be the ends of the range.
    Draw(usize),
    /// A variable of this member, whatever steps it takes.
    Counter(usize, u32),
}

/// What becomes of a number.
#[derive(Default)]
pub struct Fate {
    pub tests: Vec<Test>,
    /// The first thing that keeps the tests from telling all.
    pub obstacle: Option<Obstacle>,
    /// The transducers that a counter comes to. It is not followed into them.
    pub meters: BTreeSet<usize>,
}

pub struct Flow<'a> {
    network: &'a Network,
    origin: Origin,
    range: [f64; 2],
    /// Whether each rounded value is a class. That makes more, but any use of them is then exact.
    lists_rounded: bool,
    cells: BTreeMap<Cell, Share>,
    /// The members whose cells have gained something.
    open: BTreeSet<usize>,
    /// What the actions of one transition have put into variables so far.
    assigned: BTreeMap<Cell, Share>,
    fate: Fate,
}

/// The bounds of a `Rand` as it takes them, if they are constants in order.
pub fn ends(expr: &Expr) -> Option<[f64; 2]> {
    let Expr::Random(bounds) = expr else { return None };
    let [Expr::Constant(low), Expr::Constant(high)] = **bounds else { return None };
    let ends = [low, high].map(|end| f64::from(end as f32));
    (ends[0] <= ends[1] && ends.iter().all(|end| end.is_finite())).then_some(ends)
}

impl<'a> Flow<'a> {
    pub fn follow(
        network: &'a Network,
        asked: &[Asked<'_>],
        origin: Origin,
        range: [f64; 2],
    ) -> Fate {
        let follow = |lists_rounded| {
            let (cells, open, assigned, fate) = Default::default();
            Self { network, origin, range, lists_rounded, cells, open, assigned, fate }
                .complete(asked)
        };
        Some(follow(false)).filter(|fate| fate.obstacle.is_none()).unwrap_or_else(|| follow(true))
    }

    fn complete(mut self, asked: &[Asked<'_>]) -> Fate {
        let network = self.network;
        match self.origin {
            Origin::Input(port) => self.deliver(&network.inputs[port.index()], 0, &Share::whole()),
            Origin::Draw(member) => _ = self.open.insert(member),
            Origin::Counter(member, own) => self.store(Cell::Variable(member, own), Share::whole()),
        }
        while let Some(member) = self.open.pop_first() {
            self.visit(member);
        }
        for &(formula, is_value, place) in asked {
            let site = Site { owner: Err(formula), place, target: None };
            let share = self.share(&formula.expr, site);
            match is_value && !share.is_none() {
                true => self.block(site, "its very value is asked for"),
                false => self.truth(share, site),
            }
        }
        self.fate
    }

    fn visit(&mut self, member: usize) {
        let owner = &self.network.members[member];
        if owner.hides_outputs() && matches!(self.origin, Origin::Counter(own, _) if own != member)
        {
            self.fate.meters.insert(member);
            return;
        }
        let site = |place| Site { owner: Ok(member), place, target: None };
        for actions in &owner.graph.on_input {
            self.act(member, actions, |variable| &owner.graph.variables[variable as usize].place);
        }
        for (state, deliveries) in owner.graph.states.iter().zip(&owner.deliveries) {
            for external in &state.externals {
                let guard = self.share(&external.guard, site(&external.place));
                self.truth(guard, site(&external.place));
                self.act(member, &external.actions, |_| &external.place);
            }
            let Some(internal) = &state.internal else { continue };
            for (output, (_, value)) in internal.outputs.iter().enumerate() {
                let share = self.share(value, site(&internal.place));
                self.finiteness(&share, site(&internal.place));
                self.deliver(deliveries, output, &share);
            }
            self.act(member, &internal.actions, |_| &internal.place);
        }
    }

    /// Only what a variable holds after the last of the actions outlives them.
    fn act(&mut self, member: usize, actions: &[Action], place: impl Fn(u32) -> &'a Place) {
        for &Action { variable, ref value } in actions {
            if self.origin != Origin::Counter(member, variable) || !is_step(value, variable) {
                let site =
                    Site { owner: Ok(member), place: place(variable), target: Some(variable) };
                let share = self.share(value, site);
                self.assigned.insert(Cell::Variable(member, variable), share);
            }
        }
        for (cell, share) in std::mem::take(&mut self.assigned) {
            self.store(cell, share);
        }
    }

    fn deliver(&mut self, deliveries: &[Delivery], output: usize, share: &Share) {
        for delivery in deliveries.iter().filter(|delivery| delivery.output == output) {
            let Some(member) = delivery.receiver else { continue };
            self.store(Cell::Port(member, delivery.port), share.clone());
        }
    }

    fn store(&mut self, cell: Cell, share: Share) {
        let (Cell::Variable(member, _) | Cell::Port(member, _)) = cell;
        if self.cells.entry(cell).or_default().include(share) {
            self.open.insert(member);
        }
    }

    fn share(&mut self, expr: &Expr, site: Site<'_>) -> Share {
        let operands = expr.operands();
        let shares: Vec<_> = operands.iter().map(|own| self.share(own, site)).collect();
        let compare = |flow: &mut Self, comparison: Comparison, a: usize| {
            flow.compare(comparison, &shares[a], &operands[a + 1], site);
            flow.compare(comparison.mirrored(), &shares[a + 1], &operands[a], site);
        };
        let mut result = Share::default();
        match *expr {
            Expr::Variable(_) | Expr::Input(_) => {
                result = site
                    .cell(expr)
                    .and_then(|own| self.assigned.get(&own).or(self.cells.get(&own)).cloned())
                    .unwrap_or(result);
            }
            Expr::Random(_) if !shares.iter().all(Share::is_none) => {
                self.block(site, "it is a bound of `Rand`")
            }
            Expr::Random(_)
                if site.owner.is_ok_and(|own| self.origin == Origin::Draw(own))
                    && ends(expr).is_none_or(|ends| ends == self.range) =>
            {
                result = Share::whole()
            }
            _ if shares.iter().all(Share::is_none) => {}
            Expr::Unary(Unary::Any, _) => self.finiteness(&shares[0], site),
            Expr::Unary(Unary::Not, _) | Expr::Binary(Binary::And | Binary::Or, _) => {
                shares.into_iter().for_each(|share| self.truth(share, site));
            }
            Expr::Unary(operator, _) => result = self.unary(operator, shares[0].clone()),
            Expr::Binary(Binary::Compare(comparison), _) => compare(self, comparison, 0),
            Expr::Binary(operator, _) => result = self.arithmetic(operator, operands, shares, site),
            Expr::Between(_) => {
                [0, 1].into_iter().for_each(|at| compare(self, Comparison::LessEqual, at))
            }
            Expr::Compare(_) => {
                [Comparison::Less, Comparison::Equal]
                    .into_iter()
                    .for_each(|own| compare(self, own, 0));
                shares.into_iter().skip(2).for_each(|share| _ = result.include(share));
            }
            _ => {}
        }
        if result.forms.len() > MAX_FORMS { self.mixed([result], site, false) } else { result }
    }

    fn unary(&mut self, operator: Unary, mut share: Share) -> Share {
        for form in std::mem::take(&mut share.forms) {
            let [first, last] = self.range.map(|end| apply(&form, end));
            let outcome = Expr::Unary(operator, Box::new(form.clone()));
            if self.lists_rounded
                && matches!(operator, Unary::Round | Unary::Truncate)
                && (last - first).abs() <= MAX_ROUNDED
            {
                let halves = 0..=2 * ((last - first).abs() as u32 + 2);
                let thresholds = halves.map(|half| first.min(last).floor() + f64::from(half) / 2.0);
                self.add(Test { outcome, measure: form, thresholds: thresholds.collect() });
            } else {
                share.forms.push(outcome);
            }
        }
        share
    }

    fn arithmetic(
        &mut self,
        operator: Binary,
        operands: &[Expr],
        shares: Vec<Share>,
        site: Site<'_>,
    ) -> Share {
        let side = usize::from(shares[0].is_none());
        let is_monotone = |&constant: &f64| match operator {
            Binary::Add | Binary::Subtract | Binary::Multiply => constant.is_finite(),
            Binary::Divide => side == 0 && constant.is_finite() && constant != 0.0,
            _ => false,
        };
        let constants = site.constants(&operands[1 - side], self.network);
        let Some(constants) = constants.filter(|all| all.iter().all(is_monotone)) else {
            return self.mixed(shares, site, !matches!(operator, Binary::Add | Binary::Subtract));
        };
        let forms = shares[side].forms.iter().flat_map(|form| {
            constants.iter().map(move |&constant| {
                let mut sides = [form.clone(), Expr::Constant(constant)];
                sides.rotate_left(side);
                Expr::Binary(operator, Box::new(sides))
            })
        });
        Share { forms: forms.collect(), ..shares[side].clone() }
    }

    fn mixed(
        &self,
        shares: impl IntoIterator<Item = Share>,
        site: Site<'_>,
        may_be_infinite: bool,
    ) -> Share {
        let what = match site.owner.ok().zip(site.target) {
            Some((member, variable)) => {
                let member = &self.network.members[member];
                format!("`{}.{}`", member.name, member.graph.variables[variable as usize].name)
            }
            None => "a value".to_owned(),
        };
        let why = format!("{what} is computed from it in a way that classes cannot follow");
        let mut all = Share::default();
        shares.into_iter().for_each(|share| _ = all.include(share));
        let mixture = all.mixture.or(Some(Obstacle { why, place: site.place.clone() }));
        Share {
            forms: Vec::new(),
            mixture,
            may_be_infinite: may_be_infinite || all.may_be_infinite,
        }
    }

    fn truth(&mut self, share: Share, site: Site<'_>) {
        self.compare(Comparison::NotEqual, &share, &Expr::Constant(0.0), site);
    }

    fn compare(&mut self, comparison: Comparison, share: &Share, other: &Expr, site: Site<'_>) {
        self.fate.obstacle = self.fate.obstacle.take().or_else(|| share.mixture.clone());
        if share.forms.is_empty() {
            return;
        }
        let Some(constants) = site.constants(other, self.network) else {
            return self.block(site, "it is compared with a value that varies");
        };
        for (form, &constant) in
            share.forms.iter().flat_map(|own| constants.iter().map(move |c| (own, c)))
        {
            let (mut measure, mut thresholds) = (form, vec![constant]);
            // This is not monotone, but moves only one value.
            while let Expr::Unary(Unary::Snap(decimal), inner) = measure {
                thresholds.push(f64::from(*decimal as f32));
                measure = inner;
            }
            let sides = Box::new([form.clone(), Expr::Constant(constant)]);
            let outcome = Expr::Binary(Binary::Compare(comparison), sides);
            self.add(Test { outcome, measure: measure.clone(), thresholds });
        }
    }

    /// `Any` tests whether a value is infinite, and so does every output.
    fn finiteness(&mut self, share: &Share, site: Site<'_>) {
        for (form, end) in share
            .forms
            .iter()
            .flat_map(|form| self.range.map(|end| (form, end)))
            .collect::<Vec<_>>()
        {
            let furthest = apply(form, end);
            if furthest.is_infinite() {
                let alone = Share { forms: vec![form.clone()], ..Share::default() };
                self.compare(Comparison::Equal, &alone, &Expr::Constant(furthest), site);
            }
        }
        let mixture = share.mixture.clone().filter(|_| share.may_be_infinite);
        self.fate.obstacle = self.fate.obstacle.take().or(mixture);
    }

    fn add(&mut self, test: Test) {
        if !self.fate.tests.contains(&test) {
            self.fate.tests.push(test);
        }
    }

    fn block(&mut self, site: Site<'_>, why: &str) {
        let new = || Obstacle { why: why.to_owned(), place: site.place.clone() };
        self.fate.obstacle.get_or_insert_with(new);
    }
}
