//! The keys that name cells: `dim`, `neighbors`, `zone`, and the ends of links.

use super::Name;
use super::token::{Parsed, Tokens};
use crate::model_file::Word;
use crate::{Problem, Spanned};

/// A position, an offset or a size.
pub type Coordinates = Spanned<Vec<i64>>;

/// `rules { (0,0)..(3,9) (5,5) }`.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// The section that holds the rules.
    pub rules: Name,
    /// The first and last corner of each box.
    pub boxes: Vec<[Coordinates; 2]>,
}

/// `port@space(0,0)`.
#[derive(Clone, Debug, PartialEq)]
pub struct CellPort {
    /// What stands before the `@`.
    pub port: Name,
    /// What stands after it.
    pub space: Name,
    /// The cell.
    pub cell: Coordinates,
}

/// `(20,30)`, and nothing after it.
pub fn coordinates(text: Word<'_>) -> Parsed<Coordinates> {
    let mut tokens = Tokens::new([text]);
    let coordinates = tokens.coordinates()?;
    tokens.take(";");
    tokens.end(coordinates)
}

/// `life(-1,0) life(0,0)`. The text before each bracket means nothing.
pub fn neighbours(text: Word<'_>, warnings: &mut Vec<Problem>) -> Parsed<Vec<Coordinates>> {
    let (mut tokens, mut offsets) = (Tokens::new([text]), Vec::new());
    while !tokens.is_done() {
        tokens.text_before(&["("]);
        offsets.push(tokens.coordinates()?);
        tokens.skip_rest_of_word(warnings);
    }
    Ok(offsets)
}

/// The values of a space's `zone` keys, which together make one text.
pub fn zones<'a>(
    values: impl IntoIterator<Item = Word<'a>>,
    warnings: &mut Vec<Problem>,
) -> Parsed<Vec<Zone>> {
    let (mut tokens, mut zones) = (Tokens::new(values), Vec::new());
    while !tokens.is_done() {
        if tokens.peek().text == "{" {
            return Err(tokens.expected("the name of a section of rules"));
        }
        let (rules, mut boxes) = (tokens.text_before(&["{"]), Vec::new());
        tokens.expect("{")?;
        while !tokens.take("}") {
            let first = tokens.corner()?;
            let last = if tokens.take("..") { tokens.corner()? } else { first.clone() };
            tokens.skip_rest_of_word(warnings);
            boxes.push([first, last]);
        }
        zones.push(Zone { rules, boxes });
    }
    Ok(zones)
}

/// `port@space(0,0)`, and nothing after it.
pub fn cell_port(text: Word<'_>) -> Parsed<CellPort> {
    let mut tokens = Tokens::new([text]);
    let port = tokens.text_before(&["@"]);
    tokens.expect("@").map_err(|problem| problem.with_help("write port@space(row,column)"))?;
    let (space, cell) = (tokens.text_before(&["("]), tokens.coordinates()?);
    tokens.end(CellPort { port, space, cell })
}

impl Tokens<'_> {
    fn coordinates(&mut self) -> Parsed<Coordinates> {
        let (start, numbers) = (self.peek().span, self.integers()?);
        Ok(self.since(start, numbers))
    }

    fn corner(&mut self) -> Parsed<Coordinates> {
        let expected = self.expected("a cell, a range such as (0,0)..(3,9), or `}`");
        self.text_before(&["(", "{", "}"]);
        if self.peek().text == "(" { self.coordinates() } else { Err(expected) }
    }

    /// CD++ ignores what touches a closing bracket. That matters only if it holds another cell.
    fn skip_rest_of_word(&mut self, warnings: &mut Vec<Problem>) {
        if let Some(rest) =
            self.touches().then(|| self.text_before(&["}"])).filter(|rest| rest.contains('('))
        {
            let warning = Problem::warning(rest.span, "this is ignored, as in CD++");
            warnings.push(warning.with_help("put a space before it"));
        }
    }

    fn end<T>(&self, node: T) -> Parsed<T> {
        if self.is_done() { Ok(node) } else { Err(self.expected("nothing more")) }
    }
}
