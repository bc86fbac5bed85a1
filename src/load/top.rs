//! The keys of `[top]` that describe the run rather than the structure.

use super::Options;
use super::document::Document;
use crate::input::{Diagnostics, suggest};
use crate::model::{Direction, Interface, Kernel, Port, Time};

/// A port with one of these names cannot have a period, because its key means something else.
const RESERVED_KEYS: [&str; 7] = ["components", "in", "out", "link", "select", "kernel", "type"];

/// What `[top]` says about running in real time.
#[derive(Clone, Debug, Default)]
pub struct TopSettings {
    /// How often a driver polls each of these inputs.
    pub periods: Vec<(Port, Time)>,
}

impl TopSettings {
    pub(super) fn read(
        document: &Document<'_>,
        top: &Interface,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut settings = Self::default();
        let keys = document
            .all_entries()
            .filter(|(section, _)| *section == "top")
            .map(|(_, entry)| entry.key.text);
        for key in keys.filter(|key| !RESERVED_KEYS.contains(key)) {
            let Some(port) = top.find(key).filter(|&port| top.direction(port) == Direction::Input)
            else {
                continue;
            };
            let Some(word) = document.words("top", key).next() else { continue };
            match cdpp_parsers::time::parse(word.text) {
                Ok(time) if time.doubt.is_none() && time.nanos > 0 => {
                    settings.periods.push((port, Time::from_literal(time.nanos)))
                }
                // CD++ ignores the key, so the model must still load.
                _ => {
                    let warning = document.warning(
                        word.span,
                        format!("`{}` is no period, so `{key}` has none", word.text),
                    );
                    diagnostics.add(warning.with_help("write a period as 00:00:00:100 or 100ms"));
                }
            }
        }
        settings.periods.sort();
        settings.periods.dedup();
        settings
    }
}

/// The kernel that the user or the model asks for.
pub(super) fn kernel(
    document: &Document<'_>,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<Kernel> {
    let word = document.words("top", "kernel").next();
    options.kernel.or_else(|| match word?.text {
        "classic" => Some(Kernel::Classic),
        "parallel" => Some(Kernel::Parallel),
        other => {
            let help = suggest(other, ["classic", "parallel"])
                .unwrap_or_else(|| "it is `classic` or `parallel`".to_owned());
            diagnostics.add(
                document.error(word?.span, format!("unknown kernel `{other}`")).with_help(help),
            );
            None
        }
    })
}
