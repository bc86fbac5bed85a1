//! One space without the rest of its model, whose atomics may need C++ that is not at hand.

use cdpp_parsers::Severity;
use cdpp_parsers::model_file::Word;

use super::{has_extra_planes, initial, mentions_tuples, outline};
use crate::cell::Cells;
use crate::input::{Diagnostic, Diagnostics, Reported, Source, suggest};
use crate::load::document::Document;
use crate::load::{Options, Setup, dialect};
use crate::model::{CellLayout, CellRole, ComponentId, Dialect, DialectName, Kernel, Streams};

impl Options {
    /// The name, shape, ports and initial values of a space. It needs no name if it is the only one.
    pub fn load_space_layout(
        &self,
        source: &Source,
        name: Option<&str>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(String, CellLayout), Reported> {
        let mut options = self.clone();
        options.cells.is_for_drawing = true;
        with_space(source, name, &options, diagnostics, |setup| {
            let definition = outline(setup)?;
            let state = initial::read(setup, &definition)?;
            Ok((
                setup.name.text.to_owned(),
                Cells::new(definition, state).layout(CellRole::Emitters, true),
            ))
        })
    }

    /// The only space of a model that is valid.
    #[cfg(test)]
    pub fn load_cells(&self, text: &str) -> Cells {
        let (source, mut diagnostics) =
            (Source::from_text("test.ma", text), Diagnostics::default());
        let read = with_space(&source, None, self, &mut diagnostics, super::read);
        read.unwrap_or_else(|_| panic!("{text}\n{}", diagnostics.render(false))).0
    }
}

fn with_space<T>(
    source: &Source,
    name: Option<&str>,
    options: &Options,
    diagnostics: &mut Diagnostics,
    work: impl FnOnce(&mut Setup<'_, '_>) -> Result<T, Reported>,
) -> Result<T, Reported> {
    // Macros mostly hold rules, which the layout does not need.
    Document::read_with(source, options, Severity::Warning, diagnostics, |document, diagnostics| {
        let name = diagnostics.take(find_space(document, name))?;
        let is_parallel =
            has_extra_planes(document, name.text) || mentions_tuples(document, name.text);
        let needed = if is_parallel { Kernel::Parallel } else { Kernel::Classic };
        let named = dialect::named(document, options, diagnostics);
        let kernel = options.kernel.or(named.map(DialectName::kernel)).unwrap_or(needed);
        let dialect = Dialect::new(named, kernel, options.legacy_bugs);
        let (streams, files) = (&mut Streams::new(dialect, None, None), &mut Vec::new());
        work(&mut Setup {
            document,
            name,
            id: ComponentId::TOP,
            kernel,
            dialect,
            options,
            streams,
            files,
            own_results: &mut Vec::new(),
            diagnostics,
        })
    })
}

fn find_space<'a>(document: &Document<'a>, wanted: Option<&str>) -> Result<Word<'a>, Diagnostic> {
    let is_space = |name: &&str| {
        document.words(name, "type").next().is_some_and(|kind| matches!(kind.text, "cell" | "flat"))
    };
    let mut names: Vec<_> = document.section_names().filter(is_space).collect();
    names.sort_unstable();
    let found = match (wanted, &names[..]) {
        (Some(wanted), _) => names.iter().find(|name| name.eq_ignore_ascii_case(wanted)),
        (None, [only]) => Some(only),
        (None, _) => None,
    };
    found.and_then(|name| document.sections(name).next()).map(|section| section.name()).ok_or_else(
        || {
            let (file, list) =
                (document.source().path.display(), format!("its spaces are {}", names.join(", ")));
            match wanted {
                _ if names.is_empty() => Diagnostic::error(format!("{file} has no cell space")),
                None => {
                    Diagnostic::error(format!("{file} has several cell spaces; choose one with -c"))
                        .with_help(list)
                }
                Some(wanted) => Diagnostic::error(format!("{file} has no cell space `{wanted}`"))
                    .with_help(suggest(wanted, names.iter().copied()).unwrap_or(list)),
            }
        },
    )
}
