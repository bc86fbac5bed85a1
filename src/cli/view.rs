//! `cdpp view`.

use std::path::PathBuf;

use clap::{ArgMatches, Command, FromArgMatches};

use super::outcome::{Outcome, say};
use super::scenario::ScenarioArgs;
use crate::api::run::Named;
use crate::api::view::{View, view};
use crate::api::{Handle, Time};

/// Write one self-contained page to explore a run
///
/// The page has the model's diagrams, a timeline, the messages, a player for cell spaces and the
/// path of the simulated robot. It works offline. A run that fails is shown up to the failure.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  cdpp view -m epuck.ma -e epuck.ev -o run.html             Simulate, and show the run
  cdpp view -m epuck.ma --port sim -t 1min -o robot.html    Drive the simulated robot
  cdpp view -m fire.ma --palette fire.pal -o fire.html      Play a cell space in its own colours
  cdpp view -m lift.ma --replay stuck.ev -o stuck.html      Show a witness of `cdpp verify`
  cdpp view -m abp.ma --from abp.log -o abp.html            Show an old log; the model is optional")]
pub struct Args {
    /// Where to write the page; `-` is standard output
    #[arg(short, long, value_name = "PAGE.html")]
    output: PathBuf,

    /// Show this log or output file, instead of simulating
    #[arg(long, value_name = "LOG", conflicts_with_all = ["events", "playback", "replay"])]
    from: Option<PathBuf>,

    /// Drive a simulated e-puck, in the default arena or in that of a file; needs -t. Repeatable
    #[arg(long, value_name = "[NAME=]sim[:ARENA]", value_parser = simulated_port)]
    #[arg(requires = "stop", conflicts_with_all = ["from", "replay"])]
    port: Vec<Named<String>>,

    /// The colours of cell values [default: the .pal file named like the model, if there is one]
    #[arg(long, value_name = "P.pal")]
    palette: Option<PathBuf>,

    /// End the page after so many values, changes of state and changes of cells
    #[arg(long, value_name = "N", default_value_t = 4_000_000)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=20_000_000))]
    max_events: u64,

    #[command(flatten)]
    model: OptionalScenario,
}

pub fn run(args: &Args, handle: &Handle) -> Outcome {
    let scenario = args.model.scenario.as_ref();
    let options = View {
        scenario: scenario.map(ScenarioArgs::scenario),
        from: args.from.clone(),
        stop: args.model.stop,
        ports: args.port.clone(),
        palette: args.palette.clone(),
        max_events: args.max_events,
        output: args.output.clone(),
    };
    let builder = scenario.map(|own| own.model_args.builder()).unwrap_or_default();
    let report = view(&builder, &options, handle)?;
    say(&report.punctuality);
    report.ending
}

fn simulated_port(port: &str) -> Result<Named<String>, &'static str> {
    let advice = "expected sim or sim:ARENA; for a real robot, `cdpp run --record E.ev` and then view with -e E.ev";
    Some(Named::parse(port)).filter(Named::is_simulated).ok_or(advice)
}

/// The options of a scenario, of which `--from` needs none. The derive macro cannot make a group
/// optional that has groups inside it.
struct OptionalScenario {
    scenario: Option<ScenarioArgs>,
    stop: Time,
}

impl clap::Args for OptionalScenario {
    fn augment_args(command: Command) -> Command {
        ScenarioArgs::augment_args(command)
            .mut_arg("model", |model| model.required(false).required_unless_present("from"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OptionalScenario {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let scenario =
            matches.contains_id("model").then(|| ScenarioArgs::from_arg_matches(matches));
        let stop = matches.get_one("stop").copied().unwrap_or(Time::INFINITY);
        Ok(Self { scenario: scenario.transpose()?, stop })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}
