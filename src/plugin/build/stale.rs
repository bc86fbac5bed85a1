//! Leaves out of a plugin the types whose source is missing or broken, so that they block no model
//! that does without them. Each stays registered, and fails when it is used.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::code::Registration;
use super::program::Program;
use super::{Blame, BuildError, headers};
use crate::input::Diagnostic;

/// Something that did not build, and the types that went with it.
#[derive(Clone, Debug)]
pub struct Omission {
    /// In lower case.
    pub types: Vec<String>,
    pub error: BuildError,
}

impl Omission {
    pub fn warning(&self) -> Diagnostic {
        let names: Vec<_> = self.types.iter().map(|name| format!("`{name}`")).collect();
        let message = match &names[..] {
            [] => "a file that no type needs is left out of the plugin".to_owned(),
            _ => format!("the plugin lacks {}; only a model that uses it fails", names.join(", ")),
        };
        Diagnostic::warning(message).with_help(cause(&self.error))
    }
}

/// What a build does without.
#[derive(Default)]
pub struct Cuts {
    /// The registration file, less some of its includes and types.
    pub registration: Option<String>,
    pub units: BTreeSet<PathBuf>,
}

impl Cuts {
    /// Cuts what an error points at, if that is not the whole plugin.
    pub fn widen(&mut self, program: &Program, error: &BuildError) -> Option<Omission> {
        let code = &program.files[0].code;
        let mut lost: Vec<_> = code.registrations().collect();
        let mut includes = Vec::new();
        let culprit = match &*error.blame {
            Blame::Compiling(unit) => Some(unit),
            Blame::Linking { units, .. } => units.iter().find(|unit| **unit != code.path),
            Blame::Other => return None,
        };
        if lost.is_empty() && self.registration.is_none() {
            return None;
        } else if let Some(unit) = culprit.filter(|unit| **unit != code.path) {
            self.units.insert(unit.clone()).then_some(())?;
            let defined =
                program.files.iter().find(|file| file.code.path == *unit)?.code.functions();
            lost.retain(|one| defined.iter().any(|(class, _)| *class == one.class));
        } else {
            if let Blame::Linking { output, .. } = &*error.blame {
                lost.retain(|one| mentions(output, one.class));
            } else {
                let (file, line) = first_place(program, &error.output)?;
                let is_on_line = |span: &Range<usize>| {
                    file == 0 && (code.line_at(span.start)..=code.line_at(span.end)).contains(&line)
                };
                let leads_there = |(span, target): &&(Range<usize>, Option<usize>)| {
                    is_on_line(span)
                        || target.is_some_and(|target| {
                            file != 0 && program.reach(target).contains(&file)
                        })
                };
                let all = &program.files[0].resolved;
                includes.extend(all.iter().filter(leads_there).map(|(span, _)| span.clone()));
                lost.retain(|one| is_on_line(&one.arguments) || goes_with(program, one, &includes));
            }
            if lost.is_empty() && includes.is_empty() {
                return None;
            }
        }
        let types: Vec<_> = lost.iter().map(|one| type_name(program, one)).collect();
        let reason = literal(&format!("its type did not build: {}", cause(error)));
        let stubs = lost.iter().zip(&types).map(|(one, name)| {
            (one.arguments.clone(), format!("cdpp::unbuilt({reason}), {}", literal(name)))
        });
        let blanks = includes.into_iter().map(|span| (span, String::new()));
        self.registration = Some(replaced(&code.text, stubs.chain(blanks).collect()));
        Some(Omission { types, error: error.clone() })
    }
}

/// Whether a class is gone once these includes of the registration file are.
fn goes_with(program: &Program, one: &Registration<'_>, cut: &[Range<usize>]) -> bool {
    let declares = |file: usize| {
        let code = &program.files[file].code;
        code.derived_classes().any(|(class, _)| class == one.class)
            || ["typedef", "using"]
                .iter()
                .flat_map(|word| code.find(word))
                .any(|at| code.until(at, &[";"]).any(|token| token == one.class))
    };
    let kept = program.files[0].resolved.iter().filter(|(span, _)| !cut.contains(span));
    let mut kept = kept.filter_map(|(_, target)| *target).flat_map(|file| program.reach(file));
    let is_built_in =
        || headers::hiding(one.class).is_some() && !program.reach(0).into_iter().any(declares);
    !cut.is_empty() && !declares(0) && !kept.any(declares) && !is_built_in()
}

/// The name that it is registered under. If a missing header defined that, its class's.
fn type_name(program: &Program, one: &Registration<'_>) -> String {
    let definition = format!("# define {}", one.name);
    let defined = |is_own: bool| {
        let codes = program.files.iter().map(|file| &file.code);
        codes.filter(move |code| !is_own || code.has(&format!("class {} :", one.class))).flat_map(
            |code| code.find(&definition).map(move |at| code.token(at + 3)).collect::<Vec<_>>(),
        )
    };
    let mut names = [one.name].into_iter().chain(defined(true)).chain(defined(false));
    names.find(|name| name.starts_with('"')).unwrap_or(one.class).trim_matches('"').to_lowercase()
}

/// Whether a linker speaks of a class's members, its table of functions or its creation.
fn mentions(output: &str, class: &str) -> bool {
    // MinGW's linker names a function only by its section, whose name is mangled.
    let is_mangled = |start| output.contains(&format!("${start}{}{class}", class.len()));
    let is_named = output.match_indices(class).any(|(at, _)| {
        let (before, after) = (&output[..at], &output[at + class.len()..]);
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let is_whole = !before.ends_with(is_word) && !after.starts_with(is_word);
        is_whole
            && (after.starts_with("::")
                || before.ends_with("for ")
                || before.ends_with("Function<"))
    });
    is_named || ["_ZN", "_ZNK"].into_iter().any(is_mangled)
}

/// The first of the project's files that a compiler complains of, and the line.
fn first_place(program: &Program, output: &str) -> Option<(usize, usize)> {
    let line_in = |text: &str, file: &Path| {
        let rest = text.strip_prefix(&*file.to_string_lossy())?.strip_prefix(':')?;
        rest.split(':').next()?.parse().ok()
    };
    output.lines().filter(|text| !text.contains(" note: ")).find_map(|text| {
        let mut files = program.files.iter().enumerate();
        files.find_map(|(index, file)| Some((index, line_in(text, &file.code.path)?)))
    })
}

/// The line that tells most of an error.
fn cause(error: &BuildError) -> String {
    let telling = match &*error.blame {
        Blame::Linking { output, .. } => {
            output.find("undefined").and_then(|at| output[at..].lines().next())
        }
        _ => error.output.lines().find(|line| line.contains("error")),
    };
    telling.unwrap_or(&error.diagnostic.message).to_owned()
}

/// Text as a string of C++.
fn literal(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b' ' | b'_' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", String::from_iter(escaped))
}

/// The text with these pieces replaced, and every line where it was.
fn replaced(text: &str, mut pieces: Vec<(Range<usize>, String)>) -> String {
    pieces.sort_by_key(|(span, _)| span.start);
    let (mut result, mut copied) = (String::new(), 0);
    for (span, new) in pieces {
        if span.start >= copied {
            result.extend([&text[copied..span.start], &new]);
            result.extend(text[span.clone()].matches('\n'));
            copied = span.end;
        }
    }
    result + &text[copied..]
}
