//! The size and the neighbourhood of a space.

use cdpp_parsers::cell::{self, Coordinates};
use cdpp_parsers::{Problem, Span, Spanned};
use rustc_hash::FxHashSet;

use super::{parsed, parsed_with_warnings, values};
use crate::cell::{Grid, MAX_AXES, MAX_VALUES, format_coordinates};
use crate::input::Reported;
use crate::load::Setup;

pub fn read(setup: &mut Setup<'_, '_>, is_wrapped: bool, planes: usize) -> Result<Grid, Reported> {
    let sizes = sizes(setup)?;
    let offsets = offsets(setup, sizes.len())?;
    let shape: Vec<_> = sizes.iter().map(|&size| size.min(u32::MAX.into()) as u32).collect();
    Grid::new(&shape, is_wrapped, offsets, planes).ok_or_else(|| {
        let message = format!("a space of {} cells is too large", format_coordinates(sizes.iter()));
        let help = format!(
            "a space holds at most {} million values: its cells and the border that its neighbourhood reaches, times its ports and variables",
            MAX_VALUES / 1_000_000
        );
        setup.fail(sizes.span, message, Some(help))
    })
}

fn sizes(setup: &mut Setup<'_, '_>) -> Result<Coordinates, Reported> {
    let sides = [setup.word("height"), setup.word("width")];
    let sizes = match (&values(setup, "dim")[..], sides.into_iter().flatten().next()) {
        ([], None) => return Err(setup.missing("dim")),
        ([], Some(word)) => {
            let sides = [side(setup, "height"), side(setup, "width")];
            Spanned { node: sides.into_iter().collect::<Result<_, _>>()?, span: word.span }
        }
        (&[dim], None) => parsed(setup, cell::coordinates(dim))?,
        (&[_], Some(word)) | (&[_, word, ..], _) => {
            let help = "give one `dim`, or else `height` and `width`".to_owned();
            return Err(setup.fail(word.span, "the size is given twice", Some(help)));
        }
    };
    let problem = match sizes.len() {
        _ if sizes.iter().any(|&size| size < 1) => "every size must be at least 1".to_owned(),
        count if count > MAX_AXES => format!("a space has at most {MAX_AXES} dimensions"),
        1 => format!("a space has at least two dimensions; write a row as (1,{})", sizes[0]),
        _ => return Ok(sizes),
    };
    Err(setup.fail(sizes.span, problem, None))
}

fn side(setup: &mut Setup<'_, '_>, key: &str) -> Result<i64, Reported> {
    let word = setup.required(key)?;
    word.text.parse().ok().filter(|&size| size > 0).ok_or_else(|| {
        setup.fail(word.span, format!("expected a number of cells, found `{}`", word.text), None)
    })
}

/// An offset that is listed twice counts once.
fn offsets(setup: &mut Setup<'_, '_>, axes: usize) -> Result<Vec<Vec<i64>>, Reported> {
    let (mut offsets, mut seen) = (Vec::new(), FxHashSet::default());
    for value in values(setup, "neighbors") {
        for offset in parsed_with_warnings(setup, |warnings| cell::neighbours(value, warnings))? {
            parsed(setup, check_axes(&offset, offset.span, axes))?;
            if seen.insert(offset.node.clone()) {
                offsets.push(offset.node);
            }
        }
    }
    if offsets.is_empty() { Err(setup.missing("neighbors")) } else { Ok(offsets) }
}

#[inline]
pub fn check_axes(coordinates: &[i64], span: Span, axes: usize) -> Result<(), Problem> {
    if coordinates.len() == axes {
        return Ok(());
    }
    let found = coordinates.len();
    Err(Problem::error(span, format!("the space has {axes} dimensions, but this has {found}")))
}

pub fn outside(coordinates: &[i64], grid: &Grid) -> String {
    let last = format_coordinates(grid.shape().iter().map(|size| size - 1));
    format!("{} is outside the space, whose last cell is {last}", format_coordinates(coordinates))
}
