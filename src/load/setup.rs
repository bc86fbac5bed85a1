use std::path::PathBuf;

use cdpp_parsers::model_file::Word;
use cdpp_parsers::{Span, time, value};

use super::Options;
use super::document::Document;
use crate::input::{Diagnostics, Reported, Source, suggest};
use crate::model::{ComponentId, Dialect, Kernel, Streams, Time};

/// What an atomic type is given to create a component: above all, its parameters, which are the
/// keys of the section named after it.
pub struct Setup<'s, 'a> {
    pub document: &'s Document<'a>,
    /// The component's name, where it is declared.
    pub name: Word<'a>,
    pub id: ComponentId,
    pub kernel: Kernel,
    pub dialect: Dialect,
    pub options: &'s Options,
    pub streams: &'s mut Streams,
    /// The files that the model has read.
    pub files: &'s mut Vec<PathBuf>,
    /// Those that it will write.
    pub own_results: &'s mut Vec<PathBuf>,
    pub diagnostics: &'s mut Diagnostics,
}

impl<'a> Setup<'_, 'a> {
    pub fn fail(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: Option<String>,
    ) -> Reported {
        self.diagnostics.fail(self.document.error(span, message).with_optional_help(help))
    }

    /// A parameter is the first word of its key. Any others are reported.
    pub fn word(&mut self, key: &str) -> Option<Word<'a>> {
        self.document.word(self.name.text, key, self.diagnostics)
    }

    pub fn required(&mut self, key: &str) -> Result<Word<'a>, Reported> {
        self.word(key).ok_or_else(|| self.missing(key))
    }

    /// Reports that a key is needed.
    pub fn missing(&mut self, key: &str) -> Reported {
        let name = self.name.text;
        let message = format!("`{name}` needs the parameter `{key}`");
        let sections = || self.document.sections(name);
        let mut keys = sections().flat_map(|section| section.entries()).map(|entry| entry.key);
        match (keys.find(|written| suggest(written.text, [key]).is_some()), sections().next()) {
            (Some(written), _) if written.text == key => {
                self.fail(written.span, message, Some("give it a value".to_owned()))
            }
            (Some(written), _) => {
                self.fail(written.span, message, Some(format!("did you mean `{key}`?")))
            }
            (None, Some(section)) => {
                self.fail(section.name().span, message, Some(format!("add a line `{key} : …`")))
            }
            (None, None) => self.fail(
                self.name.span,
                message,
                Some(format!("add a section [{name}] with a line `{key} : …`")),
            ),
        }
    }

    /// A number parameter, which is required unless it has a default.
    pub fn number(&mut self, key: &str, default: Option<f64>) -> Result<f64, Reported> {
        match (self.word(key), default) {
            (Some(word), _) => number(self.document, word, self.diagnostics),
            (None, default) => default.ok_or_else(|| self.missing(key)),
        }
    }

    /// A required number of seconds, which may also be written as a time with a unit.
    pub fn seconds(&mut self, key: &str) -> Result<f64, Reported> {
        let word = self.required(key)?;
        match time::unmistakable(word.text) {
            Some(("", _)) if self.dialect.reads_unit(word.text) => {
                time(self.document, word, self.diagnostics).map(Time::as_secs_f64)
            }
            _ => number(self.document, word, self.diagnostics),
        }
    }

    /// A time parameter, which is required unless it has a default.
    pub fn time(&mut self, key: &str, default: Option<Time>) -> Result<Time, Reported> {
        match (self.word(key), default) {
            (Some(word), _) => time(self.document, word, self.diagnostics),
            (None, default) => default.ok_or_else(|| self.missing(key)),
        }
    }

    /// Finds the file that a key names, beside the model or else in the working directory.
    pub fn find_file(&mut self, key: &str) -> Result<PathBuf, Reported> {
        let (document, shelf) = (self.document, &self.options.shelf);
        let Some(entry) =
            document.entries(self.name.text, key).find(|entry| entry.words().len() > 0)
        else {
            return Err(self.missing(key));
        };
        let (first, whole) =
            (entry.words().next().unwrap_or(entry.key), entry.value().unwrap_or(entry.key));
        let find =
            |word: Word<'_>| shelf.find(document.as_written(word.span), document.source().folder());
        // CD++ takes the first word, but a name may have spaces in it.
        let found =
            find(first).inspect(|_| _ = document.word(self.name.text, key, self.diagnostics));
        let found = found.or_else(|error| find(whole).map_err(|_| error));
        self.diagnostics.take(found.map_err(|error| error.at(document.place(first.span))))
    }

    /// Reads a file that this component names.
    pub fn read_file(&mut self, path: PathBuf) -> Result<Source, Reported> {
        let source = self.diagnostics.take(
            self.options
                .shelf
                .read(&path)
                .map_err(|error| error.at(self.document.place(self.name.span))),
        )?;
        self.files.push(path);
        Ok(source)
    }
}

/// As in CD++, a number ends where it stops making sense; but that is reported.
pub fn number(
    document: &Document<'_>,
    word: Word<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<f64, Reported> {
    let text = word.text;
    if let Some(number) = value::number(text) {
        return Ok(number);
    }
    let digits =
        text.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c)).unwrap_or(text.len());
    let help = "write a plain number, with a point before any decimals";
    match value::number(&text[..digits]) {
        Some(number) if !text[digits..].starts_with(['e', ',']) => {
            diagnostics.add(
                document
                    .warning(word.span, format!("`{text}` is read as {number}, as in CD++"))
                    .with_help(help),
            );
            Ok(number)
        }
        Some(number) if text[digits..].starts_with(',') => {
            let message =
                format!("`{text}` is read as {number}, as in CD++: a comma ends a number");
            diagnostics.add(document.warning(word.span, message).with_help(help));
            Ok(number)
        }
        _ => Err(diagnostics.fail(
            document.error(word.span, format!("expected a number, found `{text}`")).with_help(help),
        )),
    }
}

pub fn time(
    document: &Document<'_>,
    word: Word<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Time, Reported> {
    let invalid = |why| {
        document.error(word.span, format!("expected a time, found `{}`", word.text)).with_help(why)
    };
    let literal = diagnostics.take(time::parse(word.text).map_err(invalid))?;
    let time = Time::from_literal(literal.nanos);
    if let Some(doubt) = literal.doubt {
        diagnostics.add(
            document
                .warning(word.span, format!("`{}` is read as {time}", word.text))
                .with_help(doubt),
        );
    }
    Ok(time)
}
