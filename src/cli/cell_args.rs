//! The options that concern cell spaces.

use std::path::PathBuf;

use crate::load::CellOptions;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Cell spaces")]
pub struct CellArgs {
    /// Numbers that differ by no more than this are equal [default: 1e-8]
    #[arg(short = 'd', long, value_name = "X")]
    tolerance: Option<f64>,

    /// Drop changes that do not cross a multiple of this
    #[arg(short = 'q', long, value_name = "Q")]
    quantum: Option<f64>,

    /// Shrink a cell's quantum by this ratio after a dropped change, and grow it after a kept one
    #[arg(short = 'y', long, value_name = "RATIO")]
    shrink_quantum: Option<f64>,

    /// Grow a cell's quantum by this ratio after a dropped change, and shrink it after a kept one
    #[arg(short = 'Y', long, value_name = "RATIO", conflicts_with = "shrink_quantum")]
    grow_quantum: Option<f64>,

    /// Fail if two rules hold for a cell and disagree
    #[arg(short = 'r', long)]
    check_rules: bool,

    /// Write the rule that each evaluation uses to this file (legacy -v)
    #[arg(long, value_name = "FILE")]
    trace_rules: Option<PathBuf>,
}

impl CellArgs {
    pub fn options(&self) -> CellOptions {
        CellOptions {}
    }
}
