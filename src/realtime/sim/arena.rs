//! Arena files: the outer walls, obstacles, lines on the floor, and where the robots start.

use cdpp_parsers::{Problem, Span};

use super::body::Obstacles;
use crate::input::{Diagnostic, Diagnostics, Reported, Source, suggest};
use crate::realtime::MAX_DEVICES;
use crate::trace::trip::{Point, Stripe, Wall};

const VERSION: f64 = 1.0;
const MAX_WALLS: usize = 10_000;
const MAX_STRIPES: usize = 10_000;
const MAX_NUMBER: f64 = 1000.0;
/// That of insulating tape, about.
const LINE_WIDTH: f64 = 0.02;
/// An arc is drawn in straight pieces of at most so many degrees.
const ARC_STEP: f64 = 5.0;
/// A robot that the file does not place gets one of so many spots along each axis.
const SPOTS: u32 = 20;

/// Each statement, and the numbers that it takes.
const FORMS: [(&str, &str); 7] = [
    ("arena", "VERSION"),
    ("size", "WIDTH HEIGHT"),
    ("robot", "X Y DEGREES"),
    ("wall", "X1 Y1 X2 Y2"),
    ("box", "X Y WIDTH HEIGHT"),
    ("line", "X1 Y1 X2 Y2 [WIDTH]"),
    ("arc", "X Y RADIUS FROM_DEGREES TO_DEGREES [WIDTH]"),
];

pub struct Arena {
    /// The four outer ones come first.
    pub walls: Vec<Wall>,
    pub stripes: Vec<Stripe>,
    /// Each robot's place, and its heading in radians.
    pub starts: Vec<(Point, f64)>,
    size: Point,
    /// Each box's corner and size.
    boxes: Vec<[Point; 2]>,
}

/// What a file has said so far.
#[derive(Default)]
struct Plan {
    size: Option<Point>,
    robots: Vec<(Point, f64, Span)>,
    walls: Vec<Wall>,
    stripes: Vec<Stripe>,
    boxes: Vec<[Point; 2]>,
}

const ORIGIN: Point = Point { x: 0.0, y: 0.0 };

impl Default for Arena {
    fn default() -> Self {
        let boxes = vec![[Point { x: 0.45, y: 0.25 }, Point { x: 0.12, y: 0.12 }]];
        let starts = vec![(Point { x: 0.15, y: 0.2 }, 20f64.to_radians())];
        Self { starts, ..Self::empty(Point { x: 0.8, y: 0.6 }, &[], boxes) }
    }
}

impl Arena {
    fn empty(size: Point, inner_walls: &[Wall], boxes: Vec<[Point; 2]>) -> Self {
        let mut walls = outline([ORIGIN, size]).to_vec();
        walls.extend(inner_walls.iter().copied().chain(boxes.iter().copied().flat_map(outline)));
        Self { walls, stripes: Vec::new(), starts: Vec::new(), size, boxes }
    }

    /// Leaves a start for each of `count` robots. One that has none gets the roomiest spot.
    pub fn seat(&mut self, count: usize) -> Result<(), Diagnostic> {
        self.starts.truncate(count);
        while self.starts.len() < count {
            let along = |side: f64, step: u32| side * (f64::from(step) + 0.5) / f64::from(SPOTS);
            let Point { x, y } = self.size;
            let spots = (0..SPOTS * SPOTS)
                .map(|spot| Point { x: along(x, spot % SPOTS), y: along(y, spot / SPOTS) });
            let best =
                spots.map(|spot| (self.room_at(spot), spot)).max_by(|a, b| a.0.total_cmp(&b.0));
            let (_, spot) = best.filter(|&(room, _)| room >= 0.0).ok_or_else(|| {
                Diagnostic::error(format!("the arena has no room for {count} robots"))
                    .with_help("make it larger, or place each with `robot X Y DEGREES`")
            })?;
            self.starts.push((spot, 0.0));
        }
        Ok(())
    }

    /// The gap around one more robot, were it centred here. It is negative if that does not fit.
    fn room_at(&self, centre: Point) -> f64 {
        let covers = |&[corner, size]: &[Point; 2]| {
            let Point { x, y } = centre - corner;
            (0.0..size.x).contains(&x) && (0.0..size.y).contains(&y)
        };
        if !covers(&[ORIGIN, self.size]) || self.boxes.iter().any(covers) {
            return f64::NEG_INFINITY;
        }
        let others: Vec<_> = self.starts.iter().map(|start| start.0).collect();
        Obstacles { walls: &self.walls, robots: &others }.gap(centre)
    }

    pub fn read(source: &Source, diagnostics: &mut Diagnostics) -> Result<Self, Reported> {
        let mut plan = Plan::default();
        diagnostics.checked(|diagnostics| {
            for line in source.text.lines() {
                let line = line.split(['%', '#']).next().unwrap_or_default();
                if let Err(problem) = plan.add(line, &source.text) {
                    diagnostics.add(source.diagnostic(problem));
                    diagnostics.give_up_if_hopeless()?;
                }
            }
            Ok(())
        })?;
        diagnostics.take(plan.finish(source))
    }
}

impl Plan {
    /// `line` is a part of `text`.
    fn add(&mut self, line: &str, text: &str) -> Result<(), Problem> {
        let error = |part: &str, message: String| Problem::error(Span::within(text, part), message);
        let mut words = line.split_whitespace();
        let Some(word) = words.next() else { return Ok(()) };
        let Some((name, form)) = FORMS.into_iter().find(|form| form.0.eq_ignore_ascii_case(word))
        else {
            let help = suggest(word, FORMS.map(|form| form.0)).unwrap_or_else(|| {
                format!("the statements are {}", FORMS.map(|it| it.0).join(", "))
            });
            return Err(error(word, format!("unknown statement `{word}`")).with_help(help));
        };
        let number = |word| {
            let number = cdpp_parsers::value::number(word).filter(|n| n.abs() <= MAX_NUMBER);
            let message = || format!("expected a number up to ±{MAX_NUMBER}, found `{word}`");
            number.ok_or_else(|| error(word, message()))
        };
        let numbers = words.map(number).collect::<Result<Vec<_>, _>>()?;
        let refuse = |message: &str| Err(error(line.trim(), message.to_owned()));
        match (name, numbers.as_slice()) {
            ("arena", [VERSION]) => {}
            ("arena", [_]) => return refuse("this cdpp reads arenas of version 1"),
            ("size", _) if self.size.is_some() => return refuse("the size is given twice"),
            ("size", [x, y]) | ("box", [_, _, x, y]) if x.min(*y) <= 0.0 => {
                return refuse("a width and a height are above zero");
            }
            ("wall" | "box", _) if self.walls.len() + 4 * self.boxes.len() >= MAX_WALLS => {
                return refuse(&format!("an arena has at most {MAX_WALLS} walls"));
            }
            ("line", &[_, _, _, _, size])
            | ("arc", &[_, _, size, _, _, ..] | &[_, _, _, _, _, size])
                if size <= 0.0 =>
            {
                return refuse("a radius and a width are above zero");
            }
            ("line" | "arc", _) if self.stripes.len() >= MAX_STRIPES => {
                return refuse(&format!("an arena has at most {MAX_STRIPES} pieces of line"));
            }
            ("robot", _) if self.robots.len() >= MAX_DEVICES => {
                return refuse(&format!("an arena has at most {MAX_DEVICES} robots"));
            }
            ("line", &[x, y, x2, y2, ref width @ ..]) if width.len() <= 1 => {
                self.paint(&[Point { x, y }, Point { x: x2, y: y2 }], width);
            }
            ("arc", &[x, y, radius, from, to, ref width @ ..]) if width.len() <= 1 => {
                let pieces = ((to - from).abs() / ARC_STEP).ceil().max(1.0);
                let points = (0..=pieces as u32).map(|piece| {
                    let degrees = from + (to - from) * f64::from(piece) / pieces;
                    Point { x, y } + Point::towards(degrees.to_radians()) * radius
                });
                self.paint(&points.collect::<Vec<_>>(), width);
            }
            ("size", &[x, y]) => self.size = Some(Point { x, y }),
            ("robot", &[x, y, degrees]) => {
                self.robots.push((Point { x, y }, degrees, Span::within(text, line.trim())));
            }
            ("wall", &[x, y, x2, y2]) => self.walls.push([Point { x, y }, Point { x: x2, y: y2 }]),
            ("box", &[x, y, w, h]) => self.boxes.push([Point { x, y }, Point { x: w, y: h }]),
            _ => return refuse(&format!("expected `{name} {form}`")),
        }
        Ok(())
    }

    fn paint(&mut self, points: &[Point], width: &[f64]) {
        let width = width.first().copied().unwrap_or(LINE_WIDTH);
        self.stripes.extend(points.array_windows().map(|&ends| Stripe { ends, width }));
    }

    fn finish(self, source: &Source) -> Result<Arena, Diagnostic> {
        let path = source.path.display();
        let size = self.size.ok_or_else(|| {
            Diagnostic::error(format!("{path} gives no size"))
                .with_help("add a line such as `size 0.8 0.6`, in metres")
        })?;
        let mut arena =
            Arena { stripes: self.stripes, ..Arena::empty(size, &self.walls, self.boxes) };
        let unplaced = self.robots.is_empty().then_some((size * 0.5, 0.0, None));
        let placed = self.robots.into_iter().map(|(at, degrees, span)| (at, degrees, Some(span)));
        for (at, degrees, span) in placed.chain(unplaced) {
            if arena.room_at(at) < 0.0 {
                let help = "`robot X Y DEGREES` places its centre, which is 0.035 m from its edge";
                let error = format!("the robot has no room where {path} starts it");
                let place = span.map(|span| Box::new(source.place(span)));
                return Err(Diagnostic { place, ..Diagnostic::error(error).with_help(help) });
            }
            arena.starts.push((at, f64::to_radians(degrees)));
        }
        Ok(arena)
    }
}

/// The sides of the rectangle with this corner and size.
fn outline([corner, size]: [Point; 2]) -> [Wall; 4] {
    let corners = [ORIGIN, Point { y: 0.0, ..size }, size, Point { x: 0.0, ..size }];
    std::array::from_fn(|side| [corner + corners[side], corner + corners[(side + 1) % 4]])
}
