//! The types whose components are DEVS graphs: `ggad`, and the built-in `epuck`.

use std::collections::HashMap;
use std::sync::Arc;

use super::{AtomicType, Instance, Registry, Setup, setup};
use crate::graph::{Constant, EPUCK, Graph, GraphAtomic, ParsedGraph};
use crate::input::{Diagnostics, Reported, Source};

pub fn register(registry: &mut Registry) {
    registry.register("ggad", Graphs { type_name: "ggad", embedded: None, files: HashMap::new() });
    registry.register(
        "epuck",
        Graphs { type_name: "epuck", embedded: Some(EPUCK), files: HashMap::new() },
    );
}

struct Graphs {
    type_name: &'static str,
    /// The text of a built-in graph. Without one, each component names its `source`.
    embedded: Option<&'static str>,
    /// By the name that the model gives, so that each is found and parsed once.
    files: HashMap<String, Result<GraphFile, Reported>>,
}

struct GraphFile {
    parsed: ParsedGraph,
    /// By the words that override its parameters.
    compiled: HashMap<Vec<Option<String>>, Result<Arc<Graph>, Reported>>,
}

impl AtomicType for Graphs {
    fn create(&mut self, setup: &mut Setup<'_, '_>) -> Result<Instance, Reported> {
        let document = setup.document;
        let source = self
            .embedded
            .is_none()
            .then(|| document.entries(setup.name.text, "source").find_map(|entry| entry.value()));
        let name = match source {
            Some(None) => return Err(setup.missing("source")),
            Some(Some(name)) => document.as_written(name.span),
            None => "",
        };
        let file = self.files.entry(name.to_owned()).or_insert_with(|| {
            let source = match self.embedded {
                Some(text) => Source::from_text(format!("<built-in {}>", self.type_name), text),
                None => setup.find_file("source").and_then(|path| setup.read_file(path))?,
            };
            Ok(GraphFile {
                parsed: ParsedGraph::parse(source, setup.diagnostics)?,
                compiled: HashMap::new(),
            })
        });
        let graph = file.as_mut().map_err(|reported| *reported)?.instantiate(
            self.type_name,
            self.embedded.is_none(),
            setup,
        )?;
        let instance =
            Instance::new(Arc::clone(&graph.interface), GraphAtomic::new(Arc::clone(&graph)));
        Ok(Instance { graph: Some(graph), ..instance })
    }
}

impl GraphFile {
    fn instantiate(
        &mut self,
        type_name: &str,
        is_users: bool,
        setup: &mut Setup<'_, '_>,
    ) -> Result<Arc<Graph>, Reported> {
        let words: Vec<_> =
            self.parsed.parameter_names().map(|name| (name, setup.word(name))).collect();
        let key = words.iter().map(|(_, word)| word.map(|word| word.text.to_owned())).collect();
        let is_first = self.compiled.is_empty();
        let compile = || {
            let mut parameter = |name: &str, default: Constant, diagnostics: &mut Diagnostics| {
                let Some(word) =
                    words.iter().find_map(|&(other, word)| word.filter(|_| other == name))
                else {
                    return default;
                };
                let value = match default {
                    Constant::Number(_) => {
                        setup::number(setup.document, word, diagnostics).map(Constant::Number)
                    }
                    Constant::Time(_) => {
                        setup::time(setup.document, word, diagnostics).map(Constant::Time)
                    }
                };
                value.unwrap_or(default)
            };
            let mut graph = self.parsed.compile(type_name, &mut parameter, setup.diagnostics)?;
            graph.ignores_unmatched =
                setup.options.ignore_unmatched.unwrap_or(graph.ignores_unmatched);
            if is_users && is_first {
                self.parsed.warn_of_surprises(&graph, setup.diagnostics);
                if setup.options.lint {
                    self.parsed.lint(&graph, setup.diagnostics);
                }
            }
            Ok(Arc::new(graph))
        };
        self.compiled.entry(key).or_insert_with(compile).clone()
    }
}
