//! The options that say what is verified and what is asked. `verify` and `export` share them.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::api::verify::{InputOption, LARGEST_BOUND, Ties, Verify};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Environment")]
pub struct SystemArgs {
    /// Inputs that come at fixed times
    #[arg(short, long, value_name = "E.ev")]
    events: Option<PathBuf>,

    /// Let these values come at any time, in any order: PORT=1,2,5, PORT=1..10, 'ir*=0,1', or
    /// PORT=0..1:real for every number between; repeatable
    #[arg(long = "input", value_name = "PORT=VALUES")]
    inputs: Vec<InputOption>,

    /// Let messages from this output be lost; repeatable. `all` is every output at once, and
    /// `each` is one at a time
    #[arg(long, value_name = "PORT@COMPONENT")]
    lose: Vec<String>,

    /// Which atomic goes first when several are due on the classic kernel
    #[arg(long, value_enum, default_value = "kernel")]
    ties: TiesName,

    /// How many jobs a built-in Queue or Transducer may hold; more is a verdict of its own [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=LARGEST_BOUND as u64))]
    queue_bound: Option<u64>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum TiesName {
    /// The one that the simulator takes
    Kernel,
    /// Any of them
    All,
}

#[derive(Clone, Debug, clap::Args)]
pub struct QueryArgs {
    /// Queries, such as 'A[] not deadlock', or .q files with one a line; repeatable
    #[arg(short = 'q', long = "query", value_name = "QUERY", num_args = 1..)]
    pub queries: Vec<String>,
}

/// Hides the options of a model that only matter to what cannot be verified, and frees `-q`.
pub fn without_simulation_options(arg: clap::Arg) -> clap::Arg {
    let is_for_cells = arg.get_help_heading() == Some("Cell spaces");
    let is_for_chance = ["seed", "clock"].contains(&arg.get_id().as_str());
    if is_for_cells || is_for_chance { arg.short(None).hide(true) } else { arg }
}

impl SystemArgs {
    pub fn options(&self, model: &Path, queries: &QueryArgs) -> Verify {
        Verify {
            queries: queries.queries.clone(),
            events: self.events.clone(),
            inputs: self.inputs.iter().cloned().map(Ok).collect(),
            lose: self.lose.clone(),
            ties: match self.ties {
                TiesName::Kernel => Ties::Kernel,
                TiesName::All => Ties::All,
            },
            queue_bound: self.queue_bound.map(|bound| bound as usize),
            ..Verify::new(model)
        }
    }
}
