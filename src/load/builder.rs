//! Builds the hierarchy depth first, which is the order in which CD++ numbers components.

use std::path::PathBuf;
use std::sync::Arc;

use cdpp_parsers::model_file::Word;

use super::document::Document;
use super::links::Linker;
use super::outline::LinkedPorts;
use super::playback::Player;
use super::survey::{Declared, MAX_PORTS, Survey};
use super::{
    Instance, Loaded, Options, Origin, Recording, Registry, Setup, TopSettings, cells, lint,
};
use crate::graph::Graph;
use crate::input::{Diagnostics, Reported, suggest};
use crate::library::Blueprint;
use crate::model::{
    ComponentId, Coupled, Dialect, Direction, Interface, Kernel, Model, Processes, Streams,
    StructureBuilder,
};

pub fn build<'a>(
    document: &Document<'a>,
    survey: &Survey<'a>,
    (kernel, dialect): (Kernel, Dialect),
    options: &Options,
    registry: &mut Registry,
    recording: Option<Recording>,
    diagnostics: &mut Diagnostics,
) -> Result<Loaded, Reported> {
    let components = survey.size.components as usize;
    let mut builder = Builder {
        document,
        kernel,
        dialect,
        options,
        registry,
        player: recording.map(|recording| Player::new(recording, document)),
        outliner: options.outline.then(|| LinkedPorts::new(document)),
        diagnostics,
        structure: StructureBuilder::with_capacity(components, survey.size.links as usize),
        linker: Linker::new(document, kernel, dialect, options, components),
        processes: Processes {
            handles: Vec::with_capacity(components + 1),
            ..Processes::default()
        },
        origins: Vec::new(),
        streams: Streams::new(dialect, options.seed, options.clock),
        files: document.paths().collect(),
        own_results: Vec::new(),
    };
    builder.processes.push(Coupled);
    builder.record_origin(survey.top, None, None);
    let mut open = vec![builder.open(survey.top, ComponentId::ROOT)];
    while let Some((id, name, members)) = open.last_mut() {
        let (id, name) = (*id, *name);
        match members.next().map(|word| Declared::new(word, document)) {
            Some(Declared::Coupled(member)) => open.push(builder.open(member, id)),
            Some(leaf) => builder.leaf(leaf, id)?,
            None => {
                builder.linker.link(id, name, &mut builder.structure, builder.diagnostics)?;
                // CD++ reads `select` only where there are cell spaces.
                builder.linker.select(
                    id,
                    name,
                    survey.has_cells,
                    &mut builder.structure,
                    builder.diagnostics,
                );
                open.pop();
            }
        }
    }
    builder.finish()
}

struct Builder<'a, 'd> {
    document: &'d Document<'a>,
    kernel: Kernel,
    dialect: Dialect,
    options: &'d Options,
    registry: &'d mut Registry,
    player: Option<Player<'a>>,
    outliner: Option<LinkedPorts<'a>>,
    diagnostics: &'d mut Diagnostics,
    structure: StructureBuilder,
    linker: Linker<'a, 'd>,
    processes: Processes,
    origins: Vec<Origin>,
    streams: Streams,
    files: Vec<PathBuf>,
    own_results: Vec<PathBuf>,
}

impl<'a, 'd> Builder<'a, 'd> {
    /// Adds a coupled model, and gives the list of its members.
    fn open(
        &mut self,
        name: Word<'a>,
        parent: ComponentId,
    ) -> (ComponentId, Word<'a>, impl Iterator<Item = Word<'a>> + use<'a, 'd>) {
        let document = self.document;
        let mut interface = Interface::default();
        for (key, direction) in [("in", Direction::Input), ("out", Direction::Output)] {
            for port in document.words(name.text, key) {
                interface.add_port(port.text, direction);
            }
        }
        if document.words(name.text, "components").next().is_none() {
            let keys = || {
                document
                    .sections(name.text)
                    .flat_map(|section| section.entries())
                    .map(|entry| entry.key)
            };
            let error = match keys().find(|key| key.text != "components" && suggest(key.text, ["components"]).is_some()) {
                Some(key) => document.error(key.span, format!("unknown key `{}`", key.text)).with_help("did you mean `components`?"),
                None => document
                    .error(name.span, format!("`{}` has no components", name.text))
                    .with_help("a coupled model lists its `components`; an atomic is declared as name@type"),
            };
            self.diagnostics.add(error);
        }
        let id = self.add(name, parent, Instance::new(Arc::new(interface), Coupled));
        (id, name, document.words(name.text, "components"))
    }

    fn leaf(&mut self, declared: Declared<'a>, parent: ComponentId) -> Result<(), Reported> {
        let (Declared::Atomic { name, .. }
        | Declared::Cells(name)
        | Declared::Coupled(name)
        | Declared::Missing(name)) = declared;
        let mut setup = Setup {
            document: self.document,
            name,
            id: self.structure.next_id(),
            kernel: self.kernel,
            dialect: self.dialect,
            options: self.options,
            streams: &mut self.streams,
            files: &mut self.files,
            own_results: &mut self.own_results,
            diagnostics: self.diagnostics,
        };
        let instance = match (declared, &mut self.player) {
            (Declared::Atomic { type_name, .. }, _)
                if name.text.is_empty() || type_name.text.is_empty() =>
            {
                Err(setup.fail(
                    name.span.to(type_name.span),
                    "expected name@type, with no space beside the @",
                    None,
                ))
            }
            (Declared::Atomic { type_name, .. }, Some(player)) if !player.is_live(name.text) => {
                player.create(type_name.text, self.structure.name(parent), &mut setup)
            }
            (Declared::Atomic { type_name, .. }, _) => match &self.outliner {
                Some(ports) if !["ggad", "epuck"].contains(&type_name.text) => {
                    Ok(ports.outline(type_name.text, &setup))
                }
                _ => self.registry.create(type_name, &mut setup),
            },
            (Declared::Cells(_), _) => cells::create(&mut setup),
            _ => {
                let help = match suggest(name.text, self.document.section_names()) {
                    _ if name.text.starts_with(['#', '/', ';']) => "a comment in a model file starts with %".to_owned(),
                    Some(nearest) => nearest,
                    None => "a coupled model needs a section of its own; an atomic is declared as name@type".to_owned(),
                };
                Err(setup.fail(
                    name.span,
                    format!("there is no section [{}]", name.text),
                    Some(help),
                ))
            }
        };
        let instance = instance.or_else(|_| {
            self.linker.mark_broken(self.structure.next_id());
            self.diagnostics.give_up_if_hopeless()?;
            Ok(Instance::new(Arc::new(Interface::atomic("", &[], &[])), Coupled))
        })?;
        self.add(name, parent, instance);
        if self.structure.port_count() as u64 > MAX_PORTS {
            return Err(self.diagnostics.fail(
                self.document
                    .error(name.span, format!("the model has more than {MAX_PORTS} ports")),
            ));
        }
        Ok(())
    }

    fn add(&mut self, name: Word<'a>, parent: ComponentId, instance: Instance) -> ComponentId {
        let id = self.structure.add(name.text, parent, instance.interface);
        self.linker.declare(name, id, &self.structure, self.diagnostics);
        if instance.has_two_way_ports {
            self.linker.mark_two_way(id);
        }
        (instance.install)(&mut self.processes);
        self.record_origin(name, instance.graph, instance.blueprint);
        id
    }

    fn record_origin(
        &mut self,
        name: Word<'a>,
        graph: Option<Arc<Graph>>,
        blueprint: Option<Arc<Blueprint>>,
    ) {
        if self.options.keep_origins || self.options.lint {
            self.origins.push(Origin { place: self.document.place(name.span), graph, blueprint });
        }
    }

    fn finish(mut self) -> Result<Loaded, Reported> {
        let broken = self.linker.into_broken();
        let structure = Arc::new(self.structure.finish());
        if let Some(player) = self.player {
            self.files.push(player.finish(&structure, self.diagnostics));
        }
        if self.options.lint {
            lint::unconnected_ports(
                self.document,
                &structure,
                &self.origins,
                &broken,
                self.diagnostics,
            );
        }
        Ok(Loaded {
            top: TopSettings::read(self.document, structure.top(), self.diagnostics),
            model: Model {
                kernel: self.kernel,
                dialect: self.dialect,
                structure,
                processes: self.processes,
                streams: self.streams,
            },
            origins: self.origins,
            files: self.files,
            own_results: self.own_results,
            is_windows_1252: self.document.source().is_windows_1252,
        })
    }
}
