//! Places an automaton so that it reads like a listing, and no line crosses a label.
//!
//! The locations stand in one column, in order. The edge to the next one goes straight down, and loops hang
//! on the right. Any other edge leaves to the left, under its label, and follows a vertical track
//! that it shares only with edges to the same location.

use crate::export::automata::Process;

/// The room for a line and for a character, in UPPAAL's default font.
pub const LINE: i32 = 17;
const CHARACTER: i32 = 8;
/// How far from the column the labels of loops and of tracked edges are.
const MARGIN: i32 = 85;
const TRACK: i32 = 17;

pub type Point = (i32, i32);

pub struct Layout {
    pub locations: Vec<Point>,
    pub edges: Vec<Route>,
}

#[derive(Clone, Default)]
pub struct Route {
    /// The top left corner of its labels.
    pub label: Point,
    pub nails: Vec<Point>,
}

/// `sizes` are those of each edge's labels, in characters and lines.
pub fn layout(process: &Process, sizes: &[(usize, usize)]) -> Layout {
    let mut leaving = vec![Vec::new(); process.locations.len()];
    process.edges.iter().enumerate().for_each(|(index, edge)| leaving[edge.from].push(index));
    let mut layout =
        Layout { locations: Vec::new(), edges: vec![Route::default(); process.edges.len()] };
    let (mut y, mut tracked) = (0, Vec::new());
    let target = |index: usize| process.edges[index].to;
    for (location, leaving) in leaving.iter().enumerate() {
        layout.locations.push((0, y));
        let down = leaving.iter().find(|&&index| target(index) == location + 1);
        let (mut left, mut right) = (y + LINE / 2, y);
        for &index in leaving.iter().filter(|&index| Some(index) != down) {
            let (width, height) =
                (sizes[index].0 as i32 * CHARACTER, sizes[index].1.max(1) as i32 * LINE);
            if target(index) == location {
                let nails = vec![(MARGIN - 8, right), (MARGIN - 8, right + height)];
                layout.edges[index] = Route { label: (MARGIN, right), nails };
                right += height + LINE;
            } else {
                let nails = vec![(-MARGIN, left + height + 4)];
                layout.edges[index] = Route { label: (-MARGIN - width, left), nails };
                left += height + LINE;
                tracked.push(index);
            }
        }
        right = right.max(y + LINE);
        if let Some(&index) = down {
            layout.edges[index].label = (10, right);
            right += sizes[index].1 as i32 * LINE;
        }
        // The name and the invariant of the next location stand above it.
        y = left.max(right + LINE) + 3 * LINE;
    }
    lay_tracks(process, &tracked, &mut layout);
    layout
}

fn lay_tracks(process: &Process, tracked: &[usize], layout: &mut Layout) {
    let mut reaches: Vec<_> = layout.locations.iter().map(|&(_, y)| (y, y)).collect();
    for &index in tracked {
        let (reach, y) = (&mut reaches[process.edges[index].to], layout.edges[index].nails[0].1);
        *reach = (reach.0.min(y), reach.1.max(y));
    }
    let mut targets: Vec<_> =
        (0..reaches.len()).filter(|&own| reaches[own].0 < reaches[own].1).collect();
    targets.sort_by_key(|&target| reaches[target].1 - reaches[target].0);
    let (mut tracks, mut numbers) = (Vec::<Vec<(i32, i32)>>::new(), vec![0; reaches.len()]);
    for target in targets {
        let (top, bottom) = reaches[target];
        let is_free =
            |track: &Vec<(i32, i32)>| track.iter().all(|own| own.1 < top || bottom < own.0);
        numbers[target] = tracks.iter().position(is_free).unwrap_or(tracks.len());
        tracks.resize(tracks.len().max(numbers[target] + 1), Vec::new());
        tracks[numbers[target]].push((top, bottom));
    }
    let first = tracked.iter().map(|&index| layout.edges[index].label.0).min().unwrap_or(0) - TRACK;
    for &index in tracked {
        let (to, nails) = (process.edges[index].to, &mut layout.edges[index].nails);
        let x = first - TRACK * numbers[to] as i32;
        nails.extend([(x, nails[0].1), (x, layout.locations[to].1)]);
    }
}
