//! The `.pal` files with which the viewers of CD++ colour cells.
//!
//! One form has lines such as `[0.5;1.5] 255 0 0`. The other starts with `VALIDSAVEFILE`, and lists
//! colours (`255,0,0`) and then as many ranges (`0.5,1.5`).

use std::path::Path;

use cdpp_parsers::value;

use crate::input::{Diagnostic, Lines};

const MAX_BANDS: usize = 10_000;

/// Colours for ranges of values.
#[derive(Default, serde::Serialize)]
pub struct Palette(Vec<Band>);

#[derive(Debug, PartialEq, serde::Serialize)]
struct Band {
    range: [f64; 2],
    colour: [u8; 3],
}

impl Palette {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        Self::parse(Lines::open(path)?)
    }

    fn parse(mut lines: Lines) -> Result<Self, Diagnostic> {
        let (mut ranges, mut colours) = (Vec::new(), Vec::new());
        while lines.advance()? {
            let line = lines.line().split(['%', '#']).next().unwrap_or_default().trim();
            if line.is_empty() || line.eq_ignore_ascii_case("VALIDSAVEFILE") {
                continue;
            }
            let (range, colour) = entry(line).ok_or_else(|| {
                Diagnostic::error("expected a range and a colour").at(lines.line_place()).with_help(
                    "write `[0.5;1.5] 255 0 0`: from, to, then red, green and blue up to 255",
                )
            })?;
            ranges.extend(range);
            colours.extend(colour);
            if ranges.len().max(colours.len()) > MAX_BANDS {
                let message = format!("a palette has at most {MAX_BANDS} colours");
                return Err(Diagnostic::error(message).at(lines.line_place()));
            }
        }
        if ranges.len() != colours.len() || ranges.is_empty() {
            let (path, ranges, colours) = (lines.path().display(), ranges.len(), colours.len());
            return Err(Diagnostic::error(format!(
                "{path} has {colours} colours for {ranges} ranges"
            )));
        }
        Ok(Self(
            ranges.into_iter().zip(colours).map(|(range, colour)| Band { range, colour }).collect(),
        ))
    }
}

type Entry = (Option<[f64; 2]>, Option<[u8; 3]>);

fn entry(line: &str) -> Option<Entry> {
    match line.strip_prefix(['[', '(']).and_then(|rest| rest.split_once([']', ')'])) {
        Some((bounds, rest)) => Some((Some(range(bounds)?), Some(colour(rest)?))),
        None => colour(line)
            .map(|colour| (None, Some(colour)))
            .or_else(|| Some((Some(range(line)?), None))),
    }
}

/// Beside a semicolon, a comma can only be a decimal one.
fn range(text: &str) -> Option<[f64; 2]> {
    let number = |text: &str| value::number(&text.trim().replace(',', "."));
    let (from, to) = text
        .split_once(';')
        .or_else(|| text.split_once(',').filter(|(_, to)| !to.contains(',')))?;
    let (from, to) = (number(from)?, number(to)?);
    Some([from.min(to), from.max(to)])
}

fn colour(text: &str) -> Option<[u8; 3]> {
    let parts = text.split([' ', '\t', ',', ';']).filter(|part| !part.is_empty());
    parts.map(|part| part.parse::<u8>().ok()).collect::<Option<Vec<u8>>>()?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Vec<Band>, String> {
        let palette = Palette::parse(Lines::from_text("p.pal", text));
        palette.map(|palette| palette.0).map_err(|error| error.message)
    }

    #[test]
    fn both_forms_mean_the_same() {
        for text in [
            "[-0.5;0.5] 255 0 10\n",
            "% mine\r\n[-0,5; 0,5]\t255,0,10",
            "VALIDSAVEFILE\n255,0,10\n\n-0.5,0.5\n",
        ] {
            assert_eq!(parse(text), Ok(vec![Band { range: [-0.5, 0.5], colour: [255, 0, 10] }]));
        }
    }

    #[test]
    fn nothing_is_guessed() {
        for text in ["[0;1] 256 0 0", "[0;1] 1 2", "[a;1] 1 2 3", "0,0,256"] {
            assert_eq!(parse(text), Err("expected a range and a colour".to_owned()), "{text}");
        }
        assert_eq!(parse("1,2,3\n4,5,6\n0,1"), Err("p.pal has 2 colours for 1 ranges".to_owned()));
    }
}
