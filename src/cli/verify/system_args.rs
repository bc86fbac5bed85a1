//! The options that say what is verified and what is asked. `verify` and `export` share them.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::cli::model_args::ModelArgs;
use crate::cli::scenario::read_events;
use crate::input::{Diagnostic, Diagnostics, Lines, Reported, Source, locate};
use crate::load::{self, EventFile};
use crate::verify::{Environment, InputOption, Network, Query, System, Ties};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Environment")]
pub struct SystemArgs {
    /// Inputs that come at fixed times
    #[arg(short, long, value_name = "E.ev")]
    pub events: Option<PathBuf>,

    /// Let these values come at any time, in any order: PORT=1,2,5, PORT=1..10 or 'ir*=0,1';
    /// repeatable
    #[arg(long = "input", value_name = "PORT=VALUES")]
    pub inputs: Vec<InputOption>,

    /// Let messages from this output be lost; repeatable. `all` is every output at once, and
    /// `each` is one at a time
    #[arg(long, value_name = "PORT@COMPONENT")]
    pub lose: Vec<String>,

    /// Which atomic goes first when several are due on the classic kernel
    #[arg(long, value_enum, default_value = "kernel")]
    ties: TiesName,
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
    /// Gives the system, and every file that was read. `--lose each` is left to the caller.
    pub fn load(
        &self,
        model: &Path,
        model_args: &ModelArgs,
        diagnostics: &mut Diagnostics,
    ) -> Result<(System, Vec<PathBuf>), Reported> {
        let options = load::Options { keep_origins: true, ..model_args.options() };
        let mut loaded = model_args.load(model, &options, None, diagnostics)?;
        let structure = &loaded.model.structure;
        let network = Network::new(
            loaded.model.kernel,
            loaded.model.dialect,
            structure,
            &loaded.origins,
            diagnostics,
        )?;

        let mut events = EventFile::default();
        if let Some(path) = &self.events {
            let lines = diagnostics.take(locate(path).and_then(|path| Lines::open(&path)))?;
            loaded.files.push(lines.path().to_owned());
            events = read_events(lines, diagnostics)?;
        }
        let events = events.bind(structure.top(), false, diagnostics)?;
        let environment = diagnostics.take(Environment::new(&network, &events, &self.inputs))?;
        let roundings = self.inputs.iter().filter_map(|option| option.rounding(network.dialect));
        roundings.for_each(|warning| diagnostics.add(warning));
        let ties = match self.ties {
            TiesName::Kernel => Ties::Kernel,
            TiesName::All => Ties::All,
        };
        let mut system = System { network, environment, lossy: Default::default(), ties };
        diagnostics.take(self.add_losses(&mut system))?;
        Ok((system, loaded.files))
    }

    pub fn loses_each(&self) -> bool {
        self.lose.iter().any(|name| name == "each")
    }

    fn add_losses(&self, system: &mut System) -> Result<(), Diagnostic> {
        for name in &self.lose {
            match name.as_str() {
                "each" if self.lose.len() == 1 => {}
                "each" => return Err(Diagnostic::error("`--lose each` takes no other --lose")),
                "all" => system.lossy = system.network.channels(),
                name => drop(system.lossy.insert(system.network.find_channel(name)?)),
            }
        }
        Ok(())
    }
}

impl QueryArgs {
    /// Adds the files that it reads to `files`.
    pub fn load(
        &self,
        network: &Network,
        files: &mut Vec<PathBuf>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Query>, Reported> {
        let mut read = |text: &String| {
            let source = if is_file_name(text) {
                let source = locate(Path::new(text)).and_then(|path| Source::read(&path));
                diagnostics.take(source).inspect(|source| files.push(source.path.clone()))?
            } else {
                Source::from_text("<query>", text.as_str())
            };
            Query::read(&source, network, diagnostics)
        };
        let results: Vec<_> = self.queries.iter().map(&mut read).collect();
        Ok(results.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// A query with a `.` has `[` or `>`, so `E<> cell.q` is not taken for a file.
fn is_file_name(text: &str) -> bool {
    let path = Path::new(text);
    let has_extension = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("q"));
    path.is_file() || text == "-" || (has_extension && !text.contains(['[', '>']))
}
