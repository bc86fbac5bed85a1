//! Tuples, which few models have, cost the others nothing: a cell's value is always an `f64`, and
//! a tuple is a NaN that carries an index into a table.

use std::sync::Arc;

use crate::library::functions::finite;
use crate::model::Value;

/// A quiet NaN that no arithmetic makes.
const TAG: u64 = 0x7ffc << 48;
const INDEX_MASK: u64 = (1 << 48) - 1;

#[derive(Clone, Debug, Default)]
pub struct Tuples {
    all: Vec<Arc<[f64]>>,
    free: Vec<usize>,
    /// How many were added since the last sweep.
    added: usize,
}

#[inline]
fn index(value: f64) -> Option<usize> {
    (value.to_bits() & !INDEX_MASK == TAG).then_some((value.to_bits() & INDEX_MASK) as usize)
}

impl Tuples {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn add(&mut self, elements: Arc<[f64]>) -> f64 {
        self.added += 1;
        let index = self.free.pop().unwrap_or(self.all.len());
        match self.all.get_mut(index) {
            Some(unused) => *unused = elements,
            None => self.all.push(elements),
        }
        f64::from_bits(TAG | index as u64)
    }

    /// The elements, if the value is a tuple.
    #[inline]
    pub fn get(&self, value: f64) -> Option<&Arc<[f64]>> {
        index(value).map(|index| &self.all[index])
    }

    /// A message's value as a cell holds it.
    pub fn pack(&mut self, value: &Value) -> f64 {
        let plain = |&number: &f64| if number.is_nan() { f64::NAN } else { finite(number) };
        match value {
            Value::Real(number) => plain(number),
            Value::Tuple(elements) => self.add(elements.iter().map(plain).collect()),
        }
    }

    #[inline]
    pub fn unpack(&self, value: f64) -> Value {
        self.get(value).map_or(Value::Real(value), |elements| Value::Tuple(Arc::clone(elements)))
    }

    /// Whether two values have the same form, and `equal` holds for all their numbers.
    #[inline(always)]
    pub fn same(&self, a: f64, b: f64, equal: impl Fn(f64, f64) -> bool) -> bool {
        if !a.is_nan() || !b.is_nan() {
            return equal(a, b);
        }
        self.same_tuples(a, b, equal)
    }

    #[inline(never)]
    fn same_tuples(&self, a: f64, b: f64, equal: impl Fn(f64, f64) -> bool) -> bool {
        match (self.get(a), self.get(b)) {
            (Some(a), Some(b)) => {
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(&a, &b)| equal(a, b))
            }
            (a, b) => a.is_none() && b.is_none(),
        }
    }

    /// Whether enough have been added to pay for a sweep over so many values.
    pub fn wants_sweep(&self, values: usize) -> bool {
        self.added > values + self.all.len() / 2
    }

    /// Frees the places of the tuples that are not among the `live` values.
    pub fn sweep(&mut self, live: impl Iterator<Item = f64>) {
        let mut is_live = vec![false; self.all.len()];
        live.filter_map(index).for_each(|index| is_live[index] = true);
        self.free = (0..self.all.len()).filter(|&index| !is_live[index]).collect();
        self.added = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_keeps_live_tuples_and_reuses_the_rest() {
        let mut tuples = Tuples::default();
        let kept = tuples.add([1.0, 2.0].into());
        for round in 0..100 {
            tuples.add([f64::from(round)].into());
            tuples.sweep([0.5, f64::NAN, kept].into_iter());
        }
        assert_eq!(tuples.all.len(), 2);
        assert_eq!(tuples.unpack(kept), Value::from(&[1.0, 2.0][..]));
    }

    #[test]
    fn no_number_from_outside_can_pass_for_a_tuple() {
        let mut tuples = Tuples::default();
        let packed = tuples.pack(&Value::Real(f64::from_bits(TAG | 5)));
        assert!(packed.is_nan() && tuples.get(packed).is_none());
    }
}
