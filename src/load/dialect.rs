//! Settles the dialect and the kernel of a run.

use super::Options;
use super::document::Document;
use super::survey::Survey;
use crate::input::{Diagnostics, suggest};
use crate::model::{Dialect, DialectName, Kernel};

const KERNELS: [(&str, Kernel); 2] = [("classic", Kernel::Classic), ("parallel", Kernel::Parallel)];

/// An option goes before a key of `[top]`, and both before what the model needs. `recorded` is
/// the kernel that a log to be played back shows.
pub fn settle(
    document: &Document<'_>,
    survey: &Survey<'_>,
    options: &Options,
    recorded: Option<Kernel>,
    diagnostics: &mut Diagnostics,
) -> (Kernel, Dialect) {
    let name = named(document, options, diagnostics);
    let kernel = asked(options.kernel, document, "kernel", &KERNELS, diagnostics);
    let needed = kernel.or(recorded).unwrap_or_else(|| survey.kernel(options));
    let (name, why) = match (name, &options.stands_in_for) {
        (Some(_), _) if options.dialect.is_some() => (name, "an option names it"),
        (Some(_), _) => (name, "the model names it"),
        (None, Some(program)) => choose(program, survey, options, kernel.or(recorded), needed),
        (None, None) => (None, "neither an option nor the model names one"),
    };
    tracing::debug!("dialect {}: {why}", name.map_or("none", DialectName::word));
    let kernel = kernel.or(name.map(DialectName::kernel)).unwrap_or(needed);
    (kernel, Dialect::new(name, kernel, options.legacy_bugs))
}

/// The dialect that an option or the model names.
pub fn named(
    document: &Document<'_>,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Option<DialectName> {
    let names = DialectName::ALL.map(|name| (name.word(), name));
    asked(options.dialect, document, "dialect", &names, diagnostics)
}

/// The dialect of a run that stands in for the CD++ called `program`, and the reason. `fixed` is
/// the kernel that must run, and `needed` the one that runs if there is no dialect.
fn choose(
    program: &str,
    survey: &Survey<'_>,
    options: &Options,
    fixed: Option<Kernel>,
    needed: Kernel,
) -> (Option<DialectName>, &'static str) {
    use DialectName::{Classic, Lopez, Santi};
    let (name, why) = match survey.written_for {
        Some(Santi) => (Santi, "an atomic is written for CD++ 4"),
        _ if survey.uses_version_4 || options.has_tuple_inputs => {
            (Santi, "only CD++ 4 has tuples and a generator's `stop`")
        }
        Some(Classic) => (Classic, "the C++ is written for CD++ 2 or ECD++"),
        // Most of what is written for CD++ 3 suits CD++ 4 too.
        _ if program.eq_ignore_ascii_case("cd++") => (Santi, "the program is called cd++"),
        Some(Lopez) => (Lopez, "an atomic is written for CD++ 3"),
        None if survey.uses_version_3 => {
            (Lopez, "CD++ 3 brought state variables and neighbour ports")
        }
        None => (Classic, "nothing needs a later CD++, and the program is not called cd++"),
    };
    let kernel = if name == Classic { Some(needed) } else { fixed };
    if kernel.is_some_and(|kernel| kernel != name.kernel()) {
        return (None, "the kernel is not that of the CD++ which the model seems written for");
    }
    (Some(name), why)
}

/// What an option says, or else the key of `[top]`.
fn asked<T: Copy>(
    option: Option<T>,
    document: &Document<'_>,
    key: &str,
    choices: &[(&str, T)],
    diagnostics: &mut Diagnostics,
) -> Option<T> {
    let word = document.word("top", key, diagnostics);
    option.or_else(|| {
        let word = word?;
        let found = choices.iter().find(|choice| choice.0 == word.text);
        if found.is_none() {
            let words = || choices.iter().map(|choice| choice.0);
            let all = words().map(|word| format!("`{word}`")).collect::<Vec<_>>();
            let (last, others) = all.split_last()?;
            let help = suggest(word.text, words())
                .unwrap_or_else(|| format!("it is {} or {last}", others.join(", ")));
            let error = document.error(word.span, format!("unknown {key} `{}`", word.text));
            diagnostics.add(error.with_help(help));
        }
        found.map(|choice| choice.1)
    })
}
