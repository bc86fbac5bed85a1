//! The options that concern cell spaces.

use std::path::PathBuf;

use crate::api::{CellSettings, Quantum, parse_number};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Cell spaces")]
pub struct CellArgs {
    /// Numbers that differ by no more than this are equal [default: 1e-8]
    #[arg(short = 'd', long, value_name = "X", value_parser = not_negative)]
    tolerance: Option<f64>,

    /// Drop changes that do not cross a multiple of this
    #[arg(short = 'q', long, value_name = "Q", value_parser = not_negative)]
    quantum: Option<f64>,

    /// Shrink a cell's quantum by this ratio after a dropped change, and grow it after a kept one
    #[arg(short = 'y', long, value_name = "RATIO", value_parser = ratio, requires = "quantum")]
    shrink_quantum: Option<f64>,

    /// Grow a cell's quantum by this ratio after a dropped change, and shrink it after a kept one
    #[arg(short = 'Y', long, value_name = "RATIO", value_parser = ratio, requires = "quantum", conflicts_with = "shrink_quantum")]
    grow_quantum: Option<f64>,

    /// Fail if two rules hold for a cell and disagree
    #[arg(short = 'r', long)]
    check_rules: bool,

    /// Write the rule that each evaluation uses to this file (legacy -v)
    #[arg(long, value_name = "FILE")]
    pub trace_rules: Option<PathBuf>,
}

impl CellArgs {
    pub fn settings(&self) -> CellSettings {
        let growth = self.shrink_quantum.or(self.grow_quantum.map(|ratio| -ratio)).unwrap_or(0.0);
        CellSettings {
            tolerance: self.tolerance.unwrap_or(CellSettings::default().tolerance),
            quantum: self.quantum.map(|size| Quantum { size, growth }),
            check_rules: self.check_rules,
            trace: None,
        }
    }
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    parse_number(text).filter(|&number| number >= 0.0).ok_or("expected a number from 0")
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    not_negative(text)
        .ok()
        .filter(|&number| number < 1.0)
        .ok_or("expected a number from 0 to below 1")
}
