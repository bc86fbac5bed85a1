//! Imports between the top-level modules point one way.

mod support;

use std::collections::BTreeSet;
use std::path::Path;

/// Each module may import only those before it.
const LAYERS: [&str; 19] = [
    "model", "kernel", "library", "input", "signals", "graph", "cell", "load", "trace", "plugin",
    "realtime", "verify", "export", "frame", "view", "sweep", "project", "api", "cli",
];

fn sources(path: &Path) -> Vec<String> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => {
            vec![std::fs::read_to_string(path).unwrap()]
        }
        Err(_) => Vec::new(),
    }
}

/// Tests inside a module may reach further, so they are left out.
fn imports(path: &Path) -> BTreeSet<&'static str> {
    let sources = sources(path);
    let code = sources.iter().filter_map(|source| {
        source.split_once("#[cfg(test)]").map(|(code, _)| code).or(Some(source))
    });
    let code = code.filter(|code| !code.contains("#[test]"));
    let mentions = code.flat_map(|code| code.split("crate::").skip(1));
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
