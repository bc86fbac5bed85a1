//! The page: one HTML file with its script, its style and the run inside it.
//!
//! The only part that varies is a block of Base64, so nothing from a user's file can be markup.
//! The Content-Security-Policy names the script and the style by their hashes, and allows no more.

mod data;
mod pack;

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use super::diagram::{self, Subject};
use super::{History, Palette};
use crate::trace::trip::Trip;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
/// Each after those that it imports. They become one module, so no two may share a top-level name.
const SCRIPTS: &[&str] = &[
    include_str!("script/dom.js"),
    include_str!("script/format.js"),
    include_str!("script/search.js"),
    include_str!("script/data.js"),
    include_str!("script/clock.js"),
    include_str!("script/rows.js"),
    include_str!("script/colours.js"),
    include_str!("script/diagram.js"),
    include_str!("script/plot.js"),
    include_str!("script/timeline.js"),
    include_str!("script/messages.js"),
    include_str!("script/reel.js"),
    include_str!("script/grid.js"),
    include_str!("script/cells.js"),
    include_str!("script/arena.js"),
    include_str!("script/main.js"),
];

/// What a page shows.
pub struct Page {
    pub title: String,
    pub subject: Option<Subject>,
    pub history: History,
    pub palette: Palette,
    pub trip: Option<Trip>,
    pub notices: Vec<Notice>,
}

/// A line at the top of the page.
#[derive(serde::Serialize)]
pub struct Notice {
    pub is_error: bool,
    pub text: String,
}

impl Page {
    pub fn new(title: String, history: History) -> Self {
        Self {
            title,
            subject: None,
            history,
            palette: Palette::default(),
            trip: None,
            notices: Vec::new(),
        }
    }

    pub fn write(mut self, mut sink: impl Write) -> io::Result<()> {
        self.history.sort();
        let (style, script) = (joined(&[STYLE, diagram::STYLE]), joined(SCRIPTS));
        let policy = format!(
            "default-src 'none'; script-src '{}'; style-src '{}'; img-src data:; base-uri 'none'; \
             form-action 'none'; require-trusted-types-for 'script'",
            hash(&script),
            hash(&style)
        );
        let frame = TEMPLATE
            .replace("{{policy}}", &policy)
            .replace("{{style}}", &style)
            .replace("{{script}}", &script);
        let (head, tail) = frame.split_once("{{data}}").unwrap_or_default();
        sink.write_all(head.as_bytes())?;
        data::pack(&self).write(&mut sink)?;
        sink.write_all(tail.as_bytes())?;
        sink.flush()
    }
}

/// A browser hashes a text after turning its line ends into `\n`.
fn joined(files: &[&str]) -> String {
    let lines =
        files.iter().flat_map(|file| file.lines()).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}

fn hash(text: &str) -> String {
    format!("sha256-{}", BASE64_STANDARD.encode(Sha256::digest(text)))
}
