//! Imports between the top-level modules point one way.

mod support;

use std::collections::BTreeSet;
use std::path::Path;

/// Each module may import only those before it.
const LAYERS: [&str; 20] = [
    "model", "kernel", "library", "input", "signals", "memory", "graph", "cell", "load", "trace",
    "view", "sweep", "plugin", "realtime", "verify", "export", "frame", "project", "api", "cli",
];

fn sources(path: &Path) -> Vec<String> {
    match path.read_dir() {
        Ok(_) if path.ends_with("tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            vec![std::fs::read_to_string(path).unwrap().replace('\r', "")]
        }
        Err(_) => Vec::new(),
    }
}

/// Tests inside a module may reach further, so they are left out.
fn code(path: &Path) -> Vec<String> {
    let before_tests =
        |source: String| source.split("#[cfg(test)]\nmod tests {").next().map(str::to_owned);
    sources(path)
        .into_iter()
        .filter_map(before_tests)
        .filter(|code| !code.contains("#[test]"))
        .collect()
}

fn imports(path: &Path) -> BTreeSet<&'static str> {
    let code = code(path);
    let mentions = code.iter().flat_map(|code| code.split("crate::").skip(1));
    let names = mentions.flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split([';']).next().unwrap().split([',', '}']).collect(),
        None => vec![rest],
    });
    let first_word = |name: &str| {
        name.trim_start().split(|c: char| !c.is_alphanumeric()).next().map(str::to_owned)
    };
    names
        .filter_map(first_word)
        .filter_map(|word| LAYERS.into_iter().find(|&layer| layer == word))
        .collect()
}

#[test]
fn no_module_imports_a_later_one() {
    for entry in support::repository("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        if !["lib", "main"].contains(&module) {
            let allowed =
                &LAYERS[..=LAYERS.iter().position(|&layer| layer == module).expect(module)];
            let forbidden: Vec<_> =
                imports(&path).into_iter().filter(|import| !allowed.contains(import)).collect();
            assert!(forbidden.is_empty(), "{module} imports {forbidden:?}");
        }
    }
    assert_eq!(imports(&support::repository("src/kernel")), ["kernel", "model"].into());
}

#[test]
fn the_command_imports_only_the_api() {
    let cli = support::repository("src/cli");
    assert_eq!(&imports(&cli) - &["cli"].into(), ["api"].into());
    assert!(code(&cli).iter().all(|code| !code.contains("cdpp_parsers")));
}

#[test]
fn the_api_neither_prints_nor_exits() {
    let forbidden =
        ["print!", "println!", "dbg!", "stderr()", "anstream", "process::exit", "indicatif"];
    for code in code(&support::repository("src/api")) {
        let found: Vec<_> = forbidden.iter().filter(|word| code.contains(**word)).collect();
        assert!(found.is_empty(), "{found:?} in\n{code}");
    }
}
