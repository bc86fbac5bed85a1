//! Diagnostics as a terminal shows them, and as JSON.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use cdpp_parsers::Severity;

use super::{Diagnostic, Diagnostics};

impl Diagnostic {
    /// The message with its source line, in the style of rustc.
    pub(crate) fn render(&self, coloured: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let message = shortened(&self.message);
        let mut group = Group::with_title(level.primary_title(&message));
        if let Some(place) = &self.place {
            let snippet: Snippet<'_, Annotation<'_>> = Snippet::source(&place.excerpt)
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(place.highlight.clone()));
            group = if place.is_cut {
                group
                    .element(Origin::path(&place.file).line(place.line).char_column(place.column))
                    .element(snippet)
            } else {
                group.element(snippet.path(&place.file))
            };
        }
        if let Some(help) = &self.help {
            group = group.element(
                Level::HELP.message(help.replace(|c: char| c.is_control() && c != '\n', " ")),
            );
        }
        if coloured { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        let place = self.place.as_deref();
        serde_json::json!({
            "severity": if self.severity == Severity::Error { "error" } else { "warning" },
            "message": self.message,
            "file": place.map(|place| &place.file),
            "line": place.map(|place| place.line),
            "column": place.map(|place| place.column),
            "help": self.help,
        })
    }
}

/// A message can quote a word of any length.
fn shortened(message: &str) -> String {
    if message.len() <= 4000 {
        return message.to_owned();
    }
    let (head, tail) =
        (message.floor_char_boundary(200), message.ceil_char_boundary(message.len() - 200));
    format!("{} … {}", &message[..head], &message[tail..])
}

impl Diagnostics {
    pub fn render(&self, coloured: bool) -> String {
        let mut text = self.tool_output.clone();
        text.extend(self.iter().map(|diagnostic| diagnostic.render(coloured) + "\n\n"));
        if self.omitted() > 0 {
            text += "and more, which are not shown\n";
        }
        text
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

/// "1 error", "2 errors".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
