//! The CSV files of a sweep.

use std::io::{self, Write};

use super::{Plan, PortTally, Results};
use crate::trace::output::inert;

/// One row for each run and output port. A failed run has a single row, with its error.
pub fn write_runs(plan: &Plan, results: &Results, sink: impl Write) -> io::Result<()> {
    let mut table = Table::new(sink);
    let names = plan.axes.iter().map(|axis| axis.name());
    let columns =
        ["port"].into_iter().chain(PortTally::STATISTICS).chain(["error"]).map(String::from);
    table.row(["run", "seed"].map(String::from).into_iter().chain(names).chain(columns))?;
    for (&run, result) in results {
        let mut row = |port: &str, statistics: [f64; 5], error: &str| {
            let identity = [run, plan.seed(run)]
                .map(|number| number.to_string())
                .into_iter()
                .chain(plan.values(run).map(String::from));
            table.row(
                identity
                    .chain([port.to_owned()])
                    .chain(statistics.map(number))
                    .chain([error.to_owned()]),
            )
        };
        match result {
            Ok(ports) => {
                ports.iter().try_for_each(|tally| row(&tally.port, tally.statistics(), ""))?
            }
            Err(error) => row("", [f64::NAN; 5], error)?,
        }
    }
    table.finish()
}

pub struct Table<W: Write>(csv::Writer<W>);

impl<W: Write> Table<W> {
    pub fn new(sink: W) -> Self {
        Self(csv::Writer::from_writer(sink))
    }

    pub fn row(&mut self, cells: impl Iterator<Item = String>) -> io::Result<()> {
        let is_number = |cell: &str| cdpp_parsers::value::number(cell).is_some();
        let cells =
            cells.map(|cell| if is_number(&cell) { cell } else { inert(&cell).into_owned() });
        self.0.write_record(cells).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// All the digits of a number, or nothing for NaN.
pub fn number(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => String::new(),
        0.0 | 1e-6..1e16 => value.to_string(),
        _ => format!("{value:e}"),
    }
}
