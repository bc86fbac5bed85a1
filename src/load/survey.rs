//! A first look at the hierarchy, before anything is built: is it finite, is it within the
//! limits, and which kernel and CD++ does it need?

use cdpp_parsers::model_file::Word;
use rustc_hash::FxHashMap;

use super::document::Document;
use super::{Options, Registry, cells};
use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::model::{DialectName, Kernel};

const MAX_DEPTH: usize = 100_000;
const MAX_COMPONENTS: u64 = 20_000_000;
const MAX_LINKS: u64 = 100_000_000;
pub const MAX_PORTS: u64 = 200_000_000;

/// What a word of a `components` list declares.
#[derive(Clone, Copy)]
pub enum Declared<'a> {
    Atomic {
        name: Word<'a>,
        type_name: Word<'a>,
    },
    Cells(Word<'a>),
    Coupled(Word<'a>),
    /// A bare name with no section.
    Missing(Word<'a>),
}

impl<'a> Declared<'a> {
    pub fn new(word: Word<'a>, document: &Document<'a>) -> Self {
        if let Some((name, type_name)) = word.split_once(b'@') {
            return Self::Atomic { name, type_name };
        }
        let first = |key| document.words(word.text, key).next();
        if document.sections(word.text).next().is_none() {
            Self::Missing(word)
        } else if first("type").is_some_and(|kind| matches!(kind.text, "cell" | "flat")) {
            Self::Cells(word)
        } else if first("components").is_none() && first("source").is_some() {
            // CD++Modeler exports a graph without its type.
            Self::Atomic { name: word, type_name: Word { text: "ggad", ..word } }
        } else {
            Self::Coupled(word)
        }
    }
}

/// The totals of a coupled model, itself included.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub components: u64,
    pub links: u64,
    /// Those of coupled models only. An atomic's are known once it is built.
    ports: u64,
    depth: usize,
}

pub struct Survey<'a> {
    /// The name in `[top]`.
    pub top: Word<'a>,
    pub size: Size,
    /// The latest CD++ that the code of one of the atomics is written for.
    pub written_for: Option<DialectName>,
    /// Whether the model file itself has what came with CD++ 3, and with CD++ 4.
    pub uses_version_3: bool,
    pub uses_version_4: bool,
    has_parallel_atomic: bool,
    pub has_cells: bool,
}

impl Survey<'_> {
    fn meet(&mut self, type_name: &str, registry: &Registry) {
        let Some(atomic_type) = registry.get(type_name) else { return };
        self.has_parallel_atomic |= atomic_type.needs_parallel();
        let versions = [self.written_for, atomic_type.written_for()].into_iter().flatten();
        self.written_for = versions.max_by_key(|&name| name as u8);
    }

    pub fn kernel(&self, options: &Options) -> Kernel {
        if self.has_parallel_atomic
            || self.uses_version_3
            || self.uses_version_4
            || options.has_tuple_inputs
        {
            Kernel::Parallel
        } else {
            Kernel::Classic
        }
    }
}

/// Each section is visited once, so a model that doubles at every level is refused at once.
pub fn survey<'a>(
    document: &Document<'a>,
    registry: &Registry,
    diagnostics: &mut Diagnostics,
) -> Result<Survey<'a>, Reported> {
    let Some(top) = document.sections("top").next().map(|section| section.name()) else {
        let error = Diagnostic::error("this model has no [top] section")
            .at(document.source().place(Default::default()));
        return Err(
            diagnostics.fail(error.with_optional_help(suggest("top", document.section_names())))
        );
    };
    let mut survey = Survey {
        top,
        size: Size::default(),
        written_for: None,
        uses_version_3: false,
        uses_version_4: false,
        has_parallel_atomic: false,
        has_cells: false,
    };
    // `None` while a section is open, so that meeting it again shows a cycle.
    let mut sizes: FxHashMap<&str, Option<Size>> = FxHashMap::from_iter([("top", None)]);
    let enter = |name: Word<'a>| {
        let links = document.word_count(name.text, "link") as u64 / 2;
        let ports =
            ["in", "out"].map(|key| document.word_count(name.text, key) as u64).iter().sum();
        (
            name,
            document.words(name.text, "components"),
            Size { components: 1, links, ports, depth: 0 },
        )
    };
    let mut open = vec![enter(top)];
    let mut last_type = "";
    while let Some((_, members, _)) = open.last_mut() {
        let leaf = Size { components: 1, ..Size::default() };
        let member = match members.next().map(|word| Declared::new(word, document)) {
            None => {
                let Some((name, _, size)) = open.pop() else { break };
                diagnostics.take(within_limits(size).map_err(|limit| {
                    document.error(name.span, format!("`{}` {limit}", name.text))
                }))?;
                sizes.insert(name.text, Some(size));
                survey.size = size;
                size
            }
            Some(Declared::Coupled(name)) => match sizes.get(name.text) {
                Some(Some(size)) => *size,
                Some(None) => {
                    return Err(diagnostics.fail(
                        document.error(name.span, format!("`{}` contains itself", name.text)),
                    ));
                }
                None => {
                    sizes.insert(name.text, None);
                    open.push(enter(name));
                    continue;
                }
            },
            Some(Declared::Atomic { type_name, .. }) => {
                if type_name.text != std::mem::replace(&mut last_type, type_name.text) {
                    survey.meet(type_name.text, registry);
                }
                leaf
            }
            Some(Declared::Cells(name)) => {
                survey.has_cells = true;
                survey.uses_version_3 |= cells::has_extra_planes(document, name.text);
                survey.uses_version_4 |= cells::mentions_tuples(document, name.text);
                leaf
            }
            Some(Declared::Missing(_)) => leaf,
        };
        if let Some((_, _, size)) = open.last_mut() {
            size.components += member.components;
            size.links += member.links;
            size.ports += member.ports;
            size.depth = size.depth.max(member.depth + 1);
        }
    }
    survey.uses_version_4 |= stops_a_generator(document, registry);
    Ok(survey)
}

fn within_limits(size: Size) -> Result<(), String> {
    if size.depth > MAX_DEPTH {
        Err(format!("is nested more than {MAX_DEPTH} deep"))
    } else if size.components > MAX_COMPONENTS {
        Err(format!("has more than {MAX_COMPONENTS} components"))
    } else if size.links > MAX_LINKS {
        Err(format!("has more than {MAX_LINKS} links"))
    } else if size.ports > MAX_PORTS {
        Err(format!("has more than {MAX_PORTS} ports"))
    } else {
        Ok(())
    }
}

/// Only the parallel kernel's generator has a `stop` port.
fn stops_a_generator(document: &Document<'_>, registry: &Registry) -> bool {
    let text = document.file.text().as_bytes();
    if !registry.is_built_in("generator") || memchr::memmem::find(text, b"stop@").is_none() {
        return false;
    }
    let words = |key| {
        document
            .all_entries()
            .filter(move |(_, entry)| entry.key.text == key)
            .flat_map(|(_, entry)| entry.words())
    };
    let stopped: rustc_hash::FxHashSet<_> =
        words("link").filter_map(|end| end.text.strip_prefix("stop@")).collect();
    words("components")
        .filter_map(|word| word.text.strip_suffix("@generator"))
        .any(|name| stopped.contains(name))
}
