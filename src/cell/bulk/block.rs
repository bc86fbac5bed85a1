//! Evaluates a plan's terms and tests for the lanes of one block.
//!
//! Every call is given the lanes that matter. What it gives for the others means nothing.

use cdpp_parsers::cell::{Arithmetic, Comparison, Logic};

use super::flags::{Counts, Flags};
use super::lanes::{
    LANES, Lanes, Run, add_up, block_at, each, is_sparse, select, select_slowly, update,
};
use super::plan::{Term, Test};
use crate::cell::grid::Grid;
use crate::cell::logic::{Tolerance, Truth, are_unordered};

pub struct Block<'a> {
    pub grid: &'a Grid,
    pub tolerance: Tolerance,
    pub values: &'a [f64],
    pub flags: &'a Flags,
    /// The last flag that was counted in this block. Rules tend to ask for one count repeatedly.
    pub counted: &'a mut Option<(usize, Counts)>,
    /// The slot of the first lane.
    pub start: usize,
    /// In milliseconds.
    pub time: f64,
}

/// Where the values of a term are.
#[derive(Clone, Copy)]
pub enum Found {
    Same(f64),
    /// In the planes, from this index on.
    Stored(usize),
    /// In the first of the scratch blocks that the term was given.
    Scratch,
}

/// A lane in neither set is `?`.
#[derive(Clone, Copy)]
pub struct Truths {
    pub holds: u64,
    fails: u64,
}

impl Found {
    #[inline]
    pub fn run<'a>(self, values: &'a [f64], scratch: &'a [Lanes]) -> Run<'a> {
        match self {
            Self::Same(value) => Run::Same(value),
            Self::Stored(start) => Run::Each(block_at(values, start)),
            Self::Scratch => Run::Each(&scratch[0]),
        }
    }

    /// Moves the values to `own`, which is the first scratch block, so that they can be changed.
    #[inline]
    pub fn into_scratch(self, values: &[f64], own: &mut Lanes) -> Self {
        match self {
            Self::Same(value) => own.fill(value),
            Self::Stored(start) => *own = *block_at(values, start),
            Self::Scratch => {}
        }
        Self::Scratch
    }
}

impl Truths {
    fn sure(holds: u64) -> Self {
        Self { holds, fails: !holds }
    }

    fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }

    #[inline]
    fn join(self, operator: Logic, other: Self) -> Self {
        let (Self { holds: a, fails: not_a }, Self { holds: b, fails: not_b }) = (self, other);
        match operator {
            Logic::And => Self { holds: a & b, fails: not_a | not_b },
            Logic::Or => Self { holds: a | b, fails: not_a & not_b },
            Logic::Implies => Self { holds: not_a | b, fails: a & not_b },
            Logic::Xor => Self { holds: a & not_b | not_a & b, fails: a & b | not_a & not_b },
            Logic::Equivalent => Self::sure(!(a ^ b | not_a ^ not_b)),
        }
    }

    /// The lanes in which the right operand cannot change the result.
    #[inline]
    fn decided(self, operator: Logic) -> u64 {
        match operator {
            Logic::And | Logic::Implies => self.fails,
            Logic::Or => self.holds,
            Logic::Xor | Logic::Equivalent => 0,
        }
    }
}

impl Block<'_> {
    #[inline(always)]
    pub fn test(&mut self, test: &Test, mask: u64, scratch: &mut [Lanes]) -> Truths {
        match *test {
            Test::Flag(flag, distance) => {
                Truths::sure(self.flags.get(flag, self.start.wrapping_add_signed(distance)))
            }
            Test::Constant(Truth::True) => Truths::sure(u64::MAX),
            Test::CountWithin(flag, bounds) => Truths::sure(self.count_within(flag, bounds)),
            Test::Logic(ref first, ref rest) => self.logic(first, rest, mask, scratch),
            _ => self.compound_test(test, mask, scratch),
        }
    }

    fn compound_test(&mut self, test: &Test, mask: u64, scratch: &mut [Lanes]) -> Truths {
        match test {
            Test::Flag(..)
            | Test::Constant(Truth::True)
            | Test::CountWithin(..)
            | Test::Logic(..) => self.test(test, mask, scratch),
            Test::Constant(Truth::False) => Truths::sure(0),
            Test::Constant(Truth::Undefined) => Truths { holds: 0, fails: 0 },
            Test::Compare(comparison, sides) => self.compare(*comparison, sides, mask, scratch),
            Test::Predicate(holds, argument) => {
                Truths::sure(match self.term(argument, mask, scratch).run(self.values, scratch) {
                    Run::Same(value) => u64::from(holds(value)).wrapping_neg(),
                    Run::Each(values) => select_slowly(mask, |lane| holds(values[lane])),
                })
            }
            Test::Not(inner) => self.test(inner, mask, scratch).negated(),
        }
    }

    fn logic(
        &mut self,
        first: &Test,
        rest: &[(Logic, Test)],
        mask: u64,
        scratch: &mut [Lanes],
    ) -> Truths {
        let mut left = self.test(first, mask, scratch);
        for (operator, right) in rest {
            let open = mask & !left.decided(*operator);
            let right = if open == 0 { left } else { self.test(right, open, scratch) };
            left = left.join(*operator, right);
        }
        left
    }

    #[inline(never)]
    fn compare(
        &mut self,
        comparison: Comparison,
        [a, b]: &[Term; 2],
        mask: u64,
        scratch: &mut [Lanes],
    ) -> Truths {
        let (a, b) = (self.term(a, mask, scratch), self.term(b, mask, &mut scratch[1..]));
        let (a, b) = (a.run(self.values, scratch), b.run(self.values, &scratch[1..]));
        let tolerance = self.tolerance;
        macro_rules! lanes_where {
            ($comparison:ident) => {
                select(mask, a, b, |a, b| tolerance.holds(Comparison::$comparison, a, b))
            };
        }
        let holds = match comparison {
            Comparison::Equal => return Truths::sure(lanes_where!(Equal)),
            Comparison::NotEqual => return Truths::sure(!lanes_where!(Equal)),
            Comparison::Less => lanes_where!(Less),
            Comparison::LessEqual => lanes_where!(LessEqual),
            Comparison::Greater => lanes_where!(Greater),
            Comparison::GreaterEqual => lanes_where!(GreaterEqual),
        };
        Truths { holds, fails: !holds & !select(mask & !holds, a, b, are_unordered) }
    }

    #[inline(never)]
    fn count_within(&mut self, flag: usize, bounds: [u32; 2]) -> u64 {
        self.count_flag(flag).within(bounds)
    }

    #[inline]
    fn count_flag(&mut self, flag: usize) -> &Counts {
        self.counted.take_if(|counted| counted.0 != flag);
        let count = || (flag, self.flags.count(flag, self.start, self.grid.distances()));
        &self.counted.get_or_insert_with(count).1
    }

    #[inline(always)]
    pub fn term(&mut self, term: &Term, mask: u64, scratch: &mut [Lanes]) -> Found {
        match *term {
            Term::Constant(value) => Found::Same(value),
            Term::Read(distance) => Found::Stored(self.start.wrapping_add_signed(distance)),
            _ => self.compound_term(term, mask, scratch),
        }
    }

    fn compound_term(&mut self, term: &Term, mask: u64, scratch: &mut [Lanes]) -> Found {
        match term {
            Term::Constant(_) | Term::Read(_) => self.term(term, mask, scratch),
            Term::Arithmetic(first, rest) => {
                let first = self.term(first, mask, scratch);
                rest.iter().fold(first, |left, (operator, right)| {
                    self.calculate(left, *operator, right, mask, scratch)
                })
            }
            Term::Sum(distances, stepwise) => {
                let is_done =
                    !is_sparse(mask) && add_up(self.values, self.start, distances, &mut scratch[0]);
                if is_done { Found::Scratch } else { self.term(stepwise, mask, scratch) }
            }
            Term::Unary(function, argument) => match self.term(argument, mask, scratch) {
                Found::Same(value) => Found::Same(function.apply(value)),
                argument => {
                    self.map(argument, mask, &mut scratch[0], |value, _| function.apply(value))
                }
            },
            Term::Binary(function, arguments) => {
                let a = self.term(&arguments[0], mask, scratch);
                let (own, deeper) = scratch.split_at_mut(1);
                match (a, self.term(&arguments[1], mask, deeper).run(self.values, deeper)) {
                    (Found::Same(a), Run::Same(b)) => Found::Same(function.apply(a, b)),
                    (a, b) => {
                        self.map(a, mask, &mut own[0], |a, lane| function.apply(a, b.get(lane)))
                    }
                }
            }
            Term::If(test, branches) => self.choose(test, branches, mask, scratch),
            Term::Count(plane, wanted) => self.count(*plane, wanted, mask, scratch),
            Term::CountFlag(flag) => {
                self.count_flag(*flag).spread(mask, &mut scratch[0]);
                Found::Scratch
            }
            Term::Position(axis) => self.position(*axis, mask, &mut scratch[0]),
            Term::Time => Found::Same(self.time),
        }
    }

    /// For operations too costly to spend on lanes that do not matter.
    #[inline]
    fn map(
        &self,
        found: Found,
        mask: u64,
        own: &mut Lanes,
        operation: impl Fn(f64, usize) -> f64,
    ) -> Found {
        found.into_scratch(self.values, own);
        each(mask).for_each(|lane| own[lane] = operation(own[lane], lane));
        Found::Scratch
    }

    fn calculate(
        &mut self,
        left: Found,
        operator: Arithmetic,
        right: &Term,
        mask: u64,
        scratch: &mut [Lanes],
    ) -> Found {
        let ((own, deeper), tolerance) = (scratch.split_at_mut(1), self.tolerance);
        let right = self.term(right, mask, deeper).run(self.values, deeper);
        if let (Found::Same(a), Run::Same(b)) = (left, right) {
            return Found::Same(tolerance.calculate(operator, a, b));
        }
        left.into_scratch(self.values, &mut own[0]);
        // One loop for each operator, so that each vectorises.
        macro_rules! apply {
            ($operator:ident) => {
                update(mask, &mut own[0], right, |a, b| {
                    tolerance.calculate(Arithmetic::$operator, a, b)
                })
            };
        }
        match operator {
            Arithmetic::Add => apply!(Add),
            Arithmetic::Subtract => apply!(Subtract),
            Arithmetic::Multiply => apply!(Multiply),
            Arithmetic::Divide => apply!(Divide),
        }
        Found::Scratch
    }

    fn choose(
        &mut self,
        test: &Test,
        branches: &[Term],
        mask: u64,
        scratch: &mut [Lanes],
    ) -> Found {
        let Truths { holds, fails } = self.test(test, mask, scratch);
        let shares = [holds, if branches.len() == 2 { !holds } else { fails }, !holds & !fails];
        for (branch, share) in branches.iter().zip(shares.map(|share| share & mask)) {
            if share == mask {
                return self.term(branch, mask, scratch);
            }
            if share != 0 {
                let (own, deeper) = scratch.split_at_mut(1);
                self.term(branch, share, deeper).run(self.values, deeper).store(share, &mut own[0]);
            }
        }
        Found::Scratch
    }

    fn count(&mut self, plane: usize, wanted: &Term, mask: u64, scratch: &mut [Lanes]) -> Found {
        let ((own, deeper), tolerance) = (scratch.split_at_mut(1), self.tolerance);
        let wanted = self.term(wanted, mask, deeper).run(self.values, deeper);
        let centre = plane * self.grid.slot_count() + self.start;
        own[0].fill(0.0);
        for distance in self.grid.distances() {
            let held = Run::Each(block_at(self.values, centre.wrapping_add_signed(*distance)));
            each(select(mask, held, wanted, |a, b| tolerance.equal(a, b)))
                .for_each(|lane| own[0][lane] += 1.0);
        }
        Found::Scratch
    }

    fn position(&self, axis: usize, mask: u64, own: &mut Lanes) -> Found {
        let (first, last) =
            (mask.trailing_zeros() as usize, LANES - 1 - mask.leading_zeros() as usize);
        if self.grid.is_level(self.start + first..=self.start + last, axis) {
            return Found::Same(self.grid.coordinate(self.start + first, axis).into());
        }
        each(mask)
            .for_each(|lane| own[lane] = self.grid.coordinate(self.start + lane, axis).into());
        Found::Scratch
    }
}
