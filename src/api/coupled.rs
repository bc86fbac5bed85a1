use super::Error;
use crate::input::Diagnostic;

/// A coupled model described in code, as a section of a model file describes one.
///
/// Names ignore case, and those of components must be unique in the whole model.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Coupled {
    /// Keys with their words.
    entries: Vec<(&'static str, Vec<String>)>,
    nested: Vec<(String, Coupled)>,
}

impl Coupled {
    /// A model with no ports and no components yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an input port.
    pub fn input(self, name: &str) -> Self {
        self.with("in", &[name])
    }

    /// Adds an output port.
    pub fn output(self, name: &str) -> Self {
        self.with("out", &[name])
    }

    /// Adds an atomic of a built-in or registered type. [`Builder::set`](crate::Builder::set)
    /// gives it parameters. On the classic kernel, a component that is added earlier wins a tie.
    pub fn atomic(self, name: &str, type_name: &str) -> Self {
        self.with("components", &[&format!("{name}@{type_name}")])
    }

    /// Adds a coupled model as a component.
    pub fn coupled(mut self, name: &str, model: Coupled) -> Self {
        self.nested.push((name.to_owned(), model));
        self.with("components", &[name])
    }

    /// Adds a link. Each end is `port@component`, or just `port` for one of this model's own.
    pub fn link(self, from: &str, to: &str) -> Self {
        self.with("link", &[from, to])
    }

    fn with(mut self, key: &'static str, words: &[&str]) -> Self {
        self.entries.push((key, words.iter().map(|&word| word.to_owned()).collect()));
        self
    }

    /// The model as a model file, so that the loader checks it like any other.
    pub(super) fn to_text(&self) -> Result<String, Error> {
        let (mut text, mut open) = (String::new(), vec![("top", self)]);
        let mut names = std::collections::HashSet::new();
        while let Some((name, model)) = open.pop() {
            if !names.insert(name.to_ascii_lowercase()) {
                return Err(Error::input(format!("two coupled models are called `{name}`")));
            }
            text += &format!("[{name}]\n");
            for (key, words) in &model.entries {
                words.iter().try_for_each(|word| check_name(word, "[]:,%#"))?;
                text += &format!("{key} : {}\n", words.join(" "));
            }
            open.extend(model.nested.iter().map(|(name, model)| (name.as_str(), model)));
        }
        Ok(text)
    }
}

/// The `marks` would change the meaning of the text that the name is put into.
pub(super) fn check_name(name: &str, marks: &str) -> Result<(), Diagnostic> {
    if name.is_empty()
        || name.contains(|c: char| c.is_whitespace() || c.is_control() || marks.contains(c))
    {
        return Err(Diagnostic::error(format!(
            "{name:?} is no name: it must be one word, without any of {marks}"
        )));
    }
    Ok(())
}
