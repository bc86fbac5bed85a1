//! The options that say what `run`, `view` and `sweep` simulate.

use std::path::PathBuf;

use super::model_args::ModelArgs;
use crate::api::{Scenario, Time, parse_time};

#[derive(Clone, Debug, clap::Args)]
pub struct ScenarioArgs {
    /// The model file
    #[arg(short, long, value_name = "M.ma")]
    pub model: PathBuf,

    /// The event file, whose lines are `time port value`
    #[arg(short, long, value_name = "E.ev")]
    pub events: Option<PathBuf>,

    /// Run a witness of `cdpp verify`: its events, losses, tie orders and lifetimes
    #[arg(long, value_name = "WITNESS", conflicts_with_all = ["events", "playback"])]
    pub replay: Option<PathBuf>,

    /// Stop after this simulated time, such as 00:01:30:000 or 90s [default: when all is passive]
    #[arg(short = 't', long, value_name = "TIME", value_parser = parse_time)]
    pub stop: Option<Time>,

    /// Let atomics say what this log recorded for them, instead of running them
    #[arg(long, value_name = "LOG")]
    pub playback: Option<PathBuf>,

    /// Under --playback, run this atomic for real; repeatable
    #[arg(long, value_name = "NAME", requires = "playback")]
    pub live: Vec<String>,

    /// How many steps at one instant make a zero-time loop [default: two million or more]
    #[arg(long, value_name = "N")]
    pub max_instant_steps: Option<u64>,

    #[command(flatten)]
    pub model_args: ModelArgs,
}

impl ScenarioArgs {
    pub fn scenario(&self) -> Scenario {
        let Self { model, events, replay, stop, playback, live, max_instant_steps, .. } =
            self.clone();
        Scenario { model, events, replay, stop, playback, live, max_instant_steps }
    }
}
