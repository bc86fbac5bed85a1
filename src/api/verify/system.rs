//! Loading what is verified and what is asked. Proofs, exports and frames share it.

use std::path::{Path, PathBuf};

use super::Verify;
use crate::api::scenario::read_events;
use crate::api::{Builder, Handle};
use crate::input::{Diagnostic, Diagnostics, Reported, Source};
use crate::load::{self, EventFile};
use crate::verify::{Environment, Network, Query, System, USUAL_BOUND};

impl Verify {
    /// Gives the system with its queries, and every file that was read. Losing `each` is left to
    /// the caller.
    pub(in crate::api) fn load(
        &self,
        queries: &[String],
        builder: &Builder,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<(System, Vec<Query>, Vec<PathBuf>), Reported> {
        let (mut system, mut files) = self.load_system(builder, handle, diagnostics)?;
        let network = &mut system.network;
        let queries =
            read_each(queries, builder, &mut files, diagnostics, |source, diagnostics| {
                Query::read_with_outputs(source, network, diagnostics)
            })?;
        diagnostics.take(system.choose_values(&queries))?;
        Ok((system, queries, files))
    }

    fn load_system(
        &self,
        builder: &Builder,
        handle: &Handle,
        diagnostics: &mut Diagnostics,
    ) -> Result<(System, Vec<PathBuf>), Reported> {
        let inputs =
            diagnostics.take(self.inputs.iter().cloned().collect::<Result<Vec<_>, _>>())?;
        let options = load::Options { keep_origins: true, ..builder.options.clone() };
        let mut loaded = builder.load_file(&self.model, &options, None, handle, diagnostics)?;
        let bound = self.queue_bound.unwrap_or(USUAL_BOUND);
        let network = Network::with_stand_ins(&loaded, bound, diagnostics)?;

        let mut events = EventFile::default();
        if let Some(path) = &self.events {
            let lines = builder.open(path, diagnostics)?;
            loaded.files.push(lines.path().to_owned());
            events = read_events(lines, diagnostics)?;
        }
        let events = events.bind(network.structure.top(), diagnostics)?;
        let environment = Environment::new(&network, &events, &inputs, &loaded.top.deadlines);
        let environment = diagnostics.take(environment)?;
        let roundings = inputs.iter().filter_map(|option| option.rounding(network.dialect));
        roundings.for_each(|warning| diagnostics.add(warning));
        let mut system = System { environment, ties: self.ties, ..System::closed(network) };
        diagnostics.take(self.add_losses(&mut system))?;
        Ok((system, loaded.files))
    }

    pub(crate) fn loses_each(&self) -> bool {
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

/// Each text is a query, or names a file of them, which is added to `files`.
pub(in crate::api) fn load_queries(
    texts: &[String],
    builder: &Builder,
    network: &Network,
    files: &mut Vec<PathBuf>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Query>, Reported> {
    read_each(texts, builder, files, diagnostics, |source, found| {
        Query::read(source, network, found)
    })
}

fn read_each(
    texts: &[String],
    builder: &Builder,
    files: &mut Vec<PathBuf>,
    diagnostics: &mut Diagnostics,
    mut parse: impl FnMut(&Source, &mut Diagnostics) -> Result<Vec<Query>, Reported>,
) -> Result<Vec<Query>, Reported> {
    let mut read = |text: &String| {
        let source = if is_file_name(text) {
            builder
                .read(Path::new(text), diagnostics)
                .inspect(|source| files.push(source.path.clone()))?
        } else {
            Source::from_text("<query>", text.as_str())
        };
        parse(&source, diagnostics)
    };
    let results: Vec<_> = texts.iter().map(&mut read).collect();
    Ok(results.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}

/// A query with a `.` has `[` or `>`, so `E<> cell.q` is not taken for a file.
fn is_file_name(text: &str) -> bool {
    let path = Path::new(text);
    let has_extension = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("q"));
    path.is_file() || text == "-" || (has_extension && !text.contains(['[', '>']))
}
