//! Builds a term from the results that it must give.

use std::collections::BTreeMap;

use crate::export::scaling::is_special;
use crate::export::term::Term;
use crate::input::Diagnostic;

/// How many exceptions a term may list.
const MAX_EXCEPTIONS: usize = 256;

/// The codes of the values that are read, and the code of the result.
type Row = (Vec<i64>, i64);

/// The `plain` term where that is right, and elsewhere a list of cases. `reads` has the variable
/// of each column.
pub fn term(reads: &[usize], plain: Option<Term>, rows: Vec<Row>) -> Result<Term, Diagnostic> {
    Table { reads, plain, room: MAX_EXCEPTIONS }.term(rows)
}

struct Table<'a> {
    reads: &'a [usize],
    plain: Option<Term>,
    room: usize,
}

impl Table<'_> {
    fn term(&mut self, rows: Vec<Row>) -> Result<Term, Diagnostic> {
        if let Some(plain) = self.plain.as_ref().filter(|_| rows.iter().all(|row| self.fits(row))) {
            return Ok(plain.clone());
        }
        if rows.iter().all(|row| row.1 == rows[0].1) {
            return Ok(Term::Number(rows.first().map_or(0, |row| row.1)));
        }
        self.room = self.room.checked_sub(1).ok_or_else(too_many_cases)?;
        let (column, code) = self.exception(&rows).ok_or_else(rounding_matters)?;
        let (those, others) = rows.into_iter().partition(|row| row.0[column] == code);
        Ok(Term::choice(Term::is(self.reads[column], code), self.term(those)?, self.term(others)?))
    }

    fn fits(&self, row: &Row) -> bool {
        let read =
            |variable| row.0[self.reads.iter().position(|&own| own == variable).unwrap_or(0)];
        self.plain.as_ref().is_some_and(|plain| plain.evaluate(&read) == Some(row.1))
    }

    /// A column and a code that set apart a row on which the best single term would be wrong.
    /// Infinities go first, since they spoil most.
    fn exception(&self, rows: &[Row]) -> Option<(usize, i64)> {
        let mut counts = BTreeMap::<_, usize>::new();
        rows.iter().for_each(|row| *counts.entry(row.1).or_default() += 1);
        let (usual, count) = counts.into_iter().max_by_key(|own| own.1)?;
        let is_plain_best = rows.iter().filter(|row| self.fits(row)).count() >= count;
        let is_odd = |row: &&Row| if is_plain_best { !self.fits(row) } else { row.1 != usual };
        let odd: Vec<_> = rows.iter().filter(is_odd).collect();
        let varies = |&column: &usize| rows.iter().any(|row| row.0[column] != rows[0].0[column]);
        let columns = (0..rows[0].0.len()).filter(varies);
        let cells = columns.flat_map(|column| odd.iter().map(move |row| (column, row.0[column])));
        cells.min_by_key(|&(_, code)| !is_special(code))
    }
}

fn too_many_cases() -> Diagnostic {
    Diagnostic::error("this cannot be computed exactly in 32-bit integers").with_help(format!(
        "a division, a power, a rounding or an overflow is written as a list of cases, \
         and this needs more than {MAX_EXCEPTIONS}"
    ))
}

fn rounding_matters() -> Diagnostic {
    Diagnostic::error("the result here depends on how floats are rounded").with_help(
        "it tells apart two values that are the same decimal, such as 0.1 + 0.2 and 0.3, or 0.1 \
         from an event file and from a graph; use whole numbers",
    )
}
