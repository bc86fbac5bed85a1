//! Resolves the names in `link` and `select` lists.

use std::hash::BuildHasher;

use cdpp_parsers::model_file::Word;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Options;
use super::document::Document;
use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::model::{ComponentId, Dialect, Direction, Endpoint, Kernel, StructureBuilder};

pub struct Linker<'a, 'd> {
    document: &'d Document<'a>,
    kernel: Kernel,
    dialect: Dialect,
    options: &'d Options,
    /// The first component of each name. CD++ looks names up in the whole model, not in one section.
    by_name: HashTable<ComponentId>,
    /// The others by their parent, if links look there first.
    namesakes: FxHashMap<(ComponentId, &'a str), ComponentId>,
    /// Components that failed to load. Their links are skipped, so that one error stays one.
    broken: FxHashSet<ComponentId>,
    /// The links of the present coupled model so far.
    seen: FxHashSet<(Endpoint, Endpoint)>,
    /// Its own outputs at which links start, each with the warning for that.
    doubtful: Vec<(Endpoint, Diagnostic)>,
    /// Ports that are listed under `out`, but are used as inputs only. That works in CD++.
    misfiled: FxHashSet<Endpoint>,
    /// Components whose ports work in both directions.
    two_way: FxHashSet<ComponentId>,
}

fn hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}

impl<'a, 'd> Linker<'a, 'd> {
    pub fn new(
        document: &'d Document<'a>,
        kernel: Kernel,
        dialect: Dialect,
        options: &'d Options,
        components: usize,
    ) -> Self {
        let by_name = HashTable::with_capacity(components);
        Self {
            document,
            kernel,
            dialect,
            options,
            by_name,
            namesakes: FxHashMap::default(),
            broken: FxHashSet::default(),
            seen: FxHashSet::default(),
            doubtful: Vec::new(),
            misfiled: FxHashSet::default(),
            two_way: FxHashSet::default(),
        }
    }

    pub fn declare(
        &mut self,
        name: Word<'a>,
        id: ComponentId,
        structure: &StructureBuilder,
        diagnostics: &mut Diagnostics,
    ) {
        let is_same = |&other: &ComponentId| structure.name(other) == name.text;
        let first = match self
            .by_name
            .entry(hash(name.text), is_same, |&other| hash(structure.name(other)))
        {
            Entry::Vacant(vacant) => {
                vacant.insert(id);
                return;
            }
            Entry::Occupied(first) => *first.get(),
        };
        let (key, is_scoped) =
            ((structure.parent(id), name.text), self.dialect.links_own_components());
        let has_twin = structure.parent(first) == key.0 || self.namesakes.contains_key(&key);
        let takes_links = !has_twin || self.dialect.links_later_namesake();
        if is_scoped && takes_links {
            self.namesakes.insert(key, id);
        }
        if has_twin || self.options.lint && !is_scoped {
            let message = format!("an earlier component is also called `{}`", name.text);
            let help = match (is_scoped, takes_links) {
                (false, _) => "links always mean the first, wherever it is in the model",
                (true, false) => "links mean the earlier one",
                (true, true) => "links mean the later one",
            };
            diagnostics.add(self.document.warning(name.span, message).with_help(help));
        }
    }

    pub fn mark_broken(&mut self, id: ComponentId) {
        self.broken.insert(id);
    }

    pub fn mark_two_way(&mut self, id: ComponentId) {
        self.two_way.insert(id);
    }

    pub fn into_broken(self) -> FxHashSet<ComponentId> {
        self.broken
    }

    /// Adds the links of a coupled model whose components have all been built.
    pub fn link(
        &mut self,
        coupled: ComponentId,
        name: Word<'a>,
        structure: &mut StructureBuilder,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Reported> {
        let document = self.document;

        self.seen.clear();

        // A pair may run over two entries, so an odd entry is at fault only if the total is odd.
        let is_whole = document.word_count(name.text, "link").is_multiple_of(2);
        let mut source = None;
        for entry in document.entries(name.text, "link") {
            if !is_whole && entry.words().len() % 2 == 1 {
                let error = document.error(
                    entry.value().unwrap_or(entry.key).span,
                    "a link needs a source and a destination",
                );
                diagnostics.add(
                    error.with_help("write `link : port@from port@to`; a comment starts with %"),
                );
                diagnostics.give_up_if_hopeless()?;
                continue;
            }
            for word in entry.words() {
                let Some(from) = source.take() else {
                    source = Some(word);
                    continue;
                };
                let start = self.endpoint(from, coupled, structure, diagnostics);
                match start.zip(self.endpoint(word, coupled, structure, diagnostics)) {
                    Some((start, end)) => {
                        self.judge(coupled, [(from, start), (word, end)], structure, diagnostics);
                        structure.link(start, end);
                    }
                    None => diagnostics.give_up_if_hopeless()?,
                }
            }
        }
        self.settle_doubts(diagnostics);
        Ok(())
    }

    fn settle_doubts(&mut self, diagnostics: &mut Diagnostics) {
        if self.doubtful.is_empty() {
            return;
        }
        let destinations: FxHashSet<_> = self.seen.iter().map(|link| link.1).collect();
        for (port, warning) in self.doubtful.drain(..) {
            if self.options.lint || destinations.contains(&port) {
                diagnostics.add(warning);
            } else {
                self.misfiled.insert(port);
            }
        }
    }

    /// Reads the order in which children win ties. CD++ ignores names that are no children, and
    /// the whole list unless it `counts`.
    pub fn select(
        &self,
        coupled: ComponentId,
        name: Word<'a>,
        counts: bool,
        structure: &mut StructureBuilder,
        diagnostics: &mut Diagnostics,
    ) {
        let (document, mut seen, mut children) = (self.document, FxHashSet::default(), Vec::new());
        let has_ties = self.kernel == Kernel::Classic;
        for word in document.words(name.text, "select") {
            let found = self.find(word.text, coupled, structure);
            match found.filter(|&child| structure.parent(child) == coupled) {
                Some(child) => children.extend(seen.insert(child).then_some(child)),
                None if has_ties => {
                    let message = format!("`{}` is not a component of `{}`", word.text, name.text);
                    let help =
                        suggest(word.text, self.by_name.iter().map(|&id| structure.name(id)));
                    diagnostics.add(document.warning(word.span, message).with_optional_help(help));
                }
                None => {}
            }
        }
        let first = document.words(name.text, "select").next();
        if counts && !children.is_empty() {
            structure.select(coupled, children);
        } else if let Some(first) = first.filter(|_| has_ties && !children.is_sorted()) {
            let warning = document.warning(first.span, "this order is ignored, as in CD++");
            let help =
                "in a model without cell spaces, the component that is declared first wins a tie";
            diagnostics.add(warning.with_help(help));
        }
    }

    /// What a name means in the section of `coupled`.
    #[inline]
    fn find(
        &self,
        name: &'a str,
        coupled: ComponentId,
        structure: &StructureBuilder,
    ) -> Option<ComponentId> {
        let first = *self.by_name.find(hash(name), |&id| structure.name(id) == name)?;
        if self.namesakes.is_empty() {
            return Some(first);
        }
        let is_itself = structure.parent(first) != coupled && structure.name(coupled) == name;
        Some(self.namesakes.get(&(coupled, name)).copied().unwrap_or(if is_itself {
            coupled
        } else {
            first
        }))
    }

    fn endpoint(
        &self,
        word: Word<'a>,
        coupled: ComponentId,
        structure: &StructureBuilder,
        diagnostics: &mut Diagnostics,
    ) -> Option<Endpoint> {
        let (port, component) = match word.split_once(b'@') {
            None => (word, coupled),
            Some((port, owner)) => {
                let found = self.find(owner.text, coupled, structure);
                if found.is_none() {
                    let help =
                        suggest(owner.text, self.by_name.iter().map(|&id| structure.name(id)));
                    let error = self
                        .document
                        .error(owner.span, format!("unknown component `{}`", owner.text));
                    diagnostics.add(error.with_optional_help(help));
                }
                (port, found?)
            }
        };
        let found =
            structure.interface(component).find(port.text).map(|port| Endpoint { component, port });
        if found.is_none() && !self.broken.contains(&component) {
            diagnostics.add(self.unknown_port(port, component, structure));
        }
        found
    }

    #[cold]
    fn unknown_port(
        &self,
        port: Word<'a>,
        component: ComponentId,
        structure: &StructureBuilder,
    ) -> Diagnostic {
        let interface = structure.interface(component);
        let help = match suggest(port.text, interface.names()) {
            _ if port.text.starts_with(['#', '/', ';']) => {
                "a comment in a model file starts with %".to_owned()
            }
            Some(nearest) => nearest,
            None if interface.port_count() == 0 => "it has no ports".to_owned(),
            None => format!(
                "its ports are {}",
                interface.names().take(20).collect::<Vec<_>>().join(", ")
            ),
        };
        self.document
            .error(
                port.span,
                format!("`{}` has no port `{}`", structure.name(component), port.text),
            )
            .with_help(help)
    }

    /// Reports a link that CD++ loads but that cannot work, or probably does not do what was meant.
    #[inline]
    fn judge(
        &mut self,
        coupled: ComponentId,
        ends: [(Word<'a>, Endpoint); 2],
        structure: &StructureBuilder,
        diagnostics: &mut Diagnostics,
    ) {
        let [(from, source), (to, destination)] = ends;
        let (document, is_classic) = (self.document, self.kernel == Kernel::Classic);
        let direction = |end: Endpoint| structure.interface(end.component).direction(end.port);
        let report = |is_tolerated: bool, span, message: String, help: &str| {
            if is_tolerated {
                document.warning(span, message)
            } else {
                document.error(span, message)
            }
            .with_help(help)
        };
        let name = || structure.name(coupled);

        if destination.component == coupled
            && (source.component == coupled || direction(destination) == Direction::Input)
        {
            let (message, help) = if direction(destination) == Direction::Input {
                (
                    format!("this link leads to an input of `{}` itself", name()),
                    "a name under both `in` and `out` means the input",
                )
            } else {
                (
                    format!("this link joins two ports of `{}` itself", name()),
                    "put a component between them",
                )
            };
            let help = format!(
                "{help}; CD++ stops without a word when a value takes such a link, and --legacy-bugs loads it"
            );
            return diagnostics.add(report(
                is_classic && self.dialect.loads_stalling_link(),
                to.span,
                message,
                &help,
            ));
        }
        for (word, end) in ends.into_iter().filter(|(_, end)| {
            end.component != coupled && structure.parent(end.component) != coupled
        }) {
            let message =
                format!("`{}` is not a component of `{}`", structure.name(end.component), name());
            let help = if self.dialect.links_own_components() {
                "link it through the ports of the coupled models between them"
            } else {
                "in classic CD++ a name means the first component of the whole model that has it; rename one, or use --dialect santi"
            };
            diagnostics.add(report(is_classic, word.span, message, help));
        }
        let is_input = |end| direction(end) == Direction::Input || self.misfiled.contains(&end);
        let is_misused =
            |end: Endpoint, is_source| is_input(end) != (is_source == (end.component == coupled));
        let misused = [is_misused(source, true), is_misused(destination, false)];
        let is_backward = misused == [true; 2];
        for ((word, end), _) in ends.into_iter().zip(misused).filter(|own| own.1) {
            let kind = if is_input(end) { "an input" } else { "an output" };
            let message =
                format!("`{}` is {kind}, but this link uses it the other way round", word.text);
            let help = "a link names its source, then its destination";
            let warning = report(true, word.span, message, help);
            if end.component == coupled {
                self.doubtful.push((end, warning));
            } else if is_backward || self.options.lint || !self.two_way.contains(&end.component) {
                diagnostics.add(warning);
            }
        }
        if !self.seen.insert((source, destination)) {
            diagnostics.add(document.warning(
                from.span.to(to.span),
                "this link is written twice, so it delivers twice",
            ));
        }
    }
}
