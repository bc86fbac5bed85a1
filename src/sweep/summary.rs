//! Each point of the grid, averaged over its seeds.

use std::io::{self, Write};

use super::table::{Table, number};
use super::{Plan, PortTally, Results};
use crate::trace::number::write_general;

pub struct Summary<'a> {
    plan: &'a Plan,
    rows: Vec<Row<'a>>,
}

struct Row<'a> {
    /// The first run of its point.
    run: u64,
    port: &'a str,
    /// In the order of [`PortTally::STATISTICS`].
    estimates: [Estimate; 5],
}

/// The mean of a statistic over the runs that have it.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    runs: usize,
    mean: f64,
    /// Half the width of its 95 % confidence interval. NaN with fewer than two runs.
    margin: f64,
}

impl Estimate {
    fn new(values: impl Iterator<Item = f64>) -> Self {
        // Welford's method, which gives exactly no spread for equal values.
        let (mut runs, mut mean, mut squares) = (0, 0.0, 0.0);
        for value in values.filter(|value| !value.is_nan()) {
            runs += 1;
            let step = value - mean;
            mean += step / runs as f64;
            squares += step * (value - mean);
        }
        let margin = if runs < 2 {
            f64::NAN
        } else {
            student_975(runs - 1) * (squares / (runs * (runs - 1)) as f64).sqrt()
        };
        Self { runs, mean: if runs == 0 { f64::NAN } else { mean }, margin }
    }

    fn interval(self) -> [f64; 3] {
        [self.mean, self.mean - self.margin, self.mean + self.margin]
    }

    fn text(self) -> String {
        let digits = |value: f64| {
            let mut text = Vec::new();
            write_general(&mut text, &value.into());
            String::from_utf8_lossy(&text).into_owned()
        };
        match self.runs {
            0 => "-".to_owned(),
            1 => digits(self.mean),
            _ => format!(
                "{} ± {}",
                digits(self.mean),
                digits(format!("{:.2e}", self.margin).parse().unwrap_or(self.margin))
            ),
        }
    }
}

/// The 97.5 % quantile of Student's t: tabulated at first, then by the expansion in Abramowitz and
/// Stegun, "Handbook of Mathematical Functions", 26.7.5. Good to five digits.
fn student_975(degrees: usize) -> f64 {
    const FIRST: [f64; 9] =
        [12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157];
    const EXPANSION: [f64; 5] = [1.959964, 2.372271, 2.822499, 2.555850, 1.589534];
    FIRST.get(degrees - 1).copied().unwrap_or_else(|| {
        EXPANSION.iter().rev().fold(0.0, |sum, term| sum / degrees as f64 + term)
    })
}

impl<'a> Summary<'a> {
    pub fn new(plan: &'a Plan, results: &'a Results) -> Self {
        let mut rows = Vec::new();
        for run in plan.points() {
            let runs: Vec<_> = results
                .range(run..run + plan.seeds)
                .filter_map(|(_, result)| result.as_ref().ok())
                .collect();
            for (position, tally) in runs.first().into_iter().copied().flatten().enumerate() {
                let samples = || {
                    runs.iter().filter_map(|ports| ports.get(position)).map(PortTally::statistics)
                };
                let estimates = std::array::from_fn(|index| {
                    Estimate::new(samples().map(|statistics| statistics[index]))
                });
                rows.push(Row { run, port: &tally.port, estimates });
            }
        }
        Self { plan, rows }
    }

    /// A table for people.
    pub fn text(&self) -> String {
        let mut lines: Vec<Vec<String>> =
            vec![self.heading(["port", "runs"].into_iter().chain(PortTally::STATISTICS)).collect()];
        for row in &self.rows {
            let figures = [row.estimates[0].runs.to_string()]
                .into_iter()
                .chain(row.estimates.map(Estimate::text));
            lines.push(self.point(row).chain(figures).collect());
        }
        let widths: Vec<_> = (0..lines[0].len())
            .map(|column| {
                lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0).min(60)
            })
            .collect();
        let line = |cells: &Vec<String>| {
            cells
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:width$}  "))
                .collect::<String>()
        };
        let table: String =
            lines.iter().map(|cells| format!("{}\n", line(cells).trim_end())).collect();
        table
            + if self.plan.seeds > 1 {
                "Means over the runs, with 95 % confidence intervals.\n"
            } else {
                ""
            }
    }

    /// One row for each point, port and statistic.
    pub fn write_csv(&self, sink: impl Write) -> io::Result<()> {
        let mut table = Table::new(sink);
        table
            .row(self.heading(["port", "statistic", "runs", "mean", "low", "high"].into_iter()))?;
        for row in &self.rows {
            for (name, estimate) in PortTally::STATISTICS.into_iter().zip(row.estimates) {
                table.row(
                    self.point(row)
                        .chain([name.to_owned(), estimate.runs.to_string()])
                        .chain(estimate.interval().map(number)),
                )?;
            }
        }
        table.finish()
    }

    pub fn to_json(&self) -> serde_json::Value {
        let row = |row: &Row<'_>| {
            let set: serde_json::Map<_, _> = self
                .heading([].into_iter())
                .zip(self.plan.values(row.run).map(Into::into))
                .collect();
            let mut object = serde_json::json!({ "set": set, "port": row.port });
            for (name, estimate) in PortTally::STATISTICS.into_iter().zip(row.estimates) {
                let [mean, low, high] = estimate.interval();
                object[name] = serde_json::json!({ "runs": estimate.runs, "mean": mean, "low": low, "high": high });
            }
            object
        };
        self.rows.iter().map(row).collect()
    }

    fn heading(&self, rest: impl Iterator<Item = &'static str>) -> impl Iterator<Item = String> {
        self.plan.axes.iter().map(|axis| axis.name()).chain(rest.map(String::from))
    }

    fn point(&self, row: &Row<'a>) -> impl Iterator<Item = String> {
        self.plan.values(row.run).chain([row.port]).map(String::from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_match_the_tables() {
        for (degrees, quantile) in [(1, 12.7062), (10, 2.22814), (30, 2.04227), (1000, 1.96234)] {
            assert!((student_975(degrees) - quantile).abs() < 2e-5, "{degrees}");
        }
    }

    #[test]
    fn the_interval_is_students() {
        let estimate = Estimate::new([1.0, 2.0, f64::NAN, 3.0].into_iter());
        assert_eq!((estimate.runs, estimate.text().as_str()), (3, "2 ± 2.48"));
    }
}
