//! The manual is true: its `console` blocks print what they show, and its links lead somewhere.

mod support;

use std::path::PathBuf;

use support::{Sandbox, repository};

fn pages() -> Vec<PathBuf> {
    let entries =
        ["", "docs"].into_iter().flat_map(|folder| repository(folder).read_dir().unwrap());
    entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .collect()
}

/// Follows a page as a reader would, and gives the number of commands in it.
fn follow(page: &str, sandbox: &Sandbox) -> usize {
    let (mut commands, pieces) = (0, page.split("```").collect::<Vec<_>>());
    for [prose, block] in pieces.as_chunks().0 {
        let (language, text) = block.split_once('\n').unwrap();
        let file_after =
            |words| prose.trim_end().strip_suffix("`:")?.rsplit_once(words).map(|(_, name)| name);
        if let Some(name) = file_after("Save this as `") {
            sandbox.write(name, text);
        } else if let Some(name) = file_after("this change to `") {
            let side = |mark| {
                text.split_inclusive('\n')
                    .filter_map(|line| line.strip_prefix(mark))
                    .collect::<String>()
            };
            sandbox.write(name, sandbox.read(name).replace(&side('-'), &side('+')));
        } else if language == "console" {
            commands += format!("\n{text}")
                .split("\n$ ")
                .skip(1)
                .map(|exchange| run(exchange, sandbox))
                .count();
        }
    }
    commands
}

/// Runs a command. The lines shown after it must be among those that it prints, in that order.
fn run(exchange: &str, sandbox: &Sandbox) {
    let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
    let arguments =
        command.strip_prefix("cdpp ").or(command.strip_prefix("cargo run -- ")).expect(command);
    let finished = sandbox.cdpp(arguments).exits(i32::from(shown.contains("violated")));
    let mut printed = finished.stdout.lines().chain(finished.stderr.lines());
    for line in shown.lines().filter(|line| line.trim() != "…") {
        assert!(
            printed.any(|other| other == line),
            "`{command}` did not print\n{line}\n{finished:#?}"
        );
    }
}

#[test]
fn the_tutorial_works_in_an_empty_folder() {
    assert!(
        follow(&std::fs::read_to_string(repository("docs/tutorial.md")).unwrap(), &Sandbox::new())
            >= 7
    );
}

#[test]
fn the_readme_works_in_a_clone() {
    assert!(
        follow(
            &std::fs::read_to_string(repository("README.md")).unwrap(),
            &Sandbox::with_examples()
        ) >= 5
    );
}

#[test]
fn so_do_the_other_pages() {
    let others = pages()
        .into_iter()
        .filter(|path| !path.ends_with("README.md") && !path.ends_with("tutorial.md"));
    let commands = others
        .map(|path| follow(&std::fs::read_to_string(path).unwrap(), &Sandbox::with_examples()));
    assert!(commands.sum::<usize>() > 0);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let slug = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|&c| c.is_alphanumeric() || " -_".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2);
        let links = prose
            .flat_map(|prose| prose.split("](").skip(1))
            .filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(
                target.exists() && (anchor.is_empty() || has_anchor()),
                "{}: {link}",
                page.display()
            );
        }
    }
}
