//! Arena files: the outer walls, obstacles, and where the robot starts.

use cdpp_parsers::{Problem, Span};

use crate::input::{Diagnostic, Diagnostics, Reported, Source, suggest};
use crate::trace::trip::{Point, Trip, Wall};

const VERSION: f64 = 1.0;
const MAX_WALLS: usize = 10_000;
const MAX_NUMBER: f64 = 1000.0;

/// Each statement, and the numbers that it takes.
const FORMS: [(&str, &str); 5] = [
    ("arena", "VERSION"),
    ("size", "WIDTH HEIGHT"),
    ("robot", "X Y DEGREES"),
    ("wall", "X1 Y1 X2 Y2"),
    ("box", "X Y WIDTH HEIGHT"),
];

pub struct Arena {
    /// The four outer ones come first.
    pub walls: Vec<Wall>,
    pub start: Point,
    /// In radians.
    pub heading: f64,
}

/// What a file has said so far.
#[derive(Default)]
struct Plan {
    size: Option<Point>,
    robot: Option<(Point, f64, Span)>,
    walls: Vec<Wall>,
    /// Each box's corner and size.
    boxes: Vec<[Point; 2]>,
}

const ORIGIN: Point = Point { x: 0.0, y: 0.0 };

impl Default for Arena {
    fn default() -> Self {
        let mut walls = outline([ORIGIN, Point { x: 0.8, y: 0.6 }]).to_vec();
        walls.extend(outline([Point { x: 0.45, y: 0.25 }, Point { x: 0.12, y: 0.12 }]));
        Self { walls, start: Point { x: 0.15, y: 0.2 }, heading: 20f64.to_radians() }
    }
}

impl Arena {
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
            let help = suggest(word, FORMS.map(|form| form.0))
                .unwrap_or_else(|| "a line starts with arena, size, robot, wall or box".to_owned());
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
            ("robot", _) if self.robot.is_some() => return refuse("the robot is placed twice"),
            ("size", [x, y]) | ("box", [_, _, x, y]) if x.min(*y) <= 0.0 => {
                return refuse("a width and a height are above zero");
            }
            ("wall" | "box", _) if self.walls.len() + 4 * self.boxes.len() >= MAX_WALLS => {
                return refuse(&format!("an arena has at most {MAX_WALLS} walls"));
            }
            ("size", &[x, y]) => self.size = Some(Point { x, y }),
            ("robot", &[x, y, degrees]) => {
                self.robot = Some((Point { x, y }, degrees, Span::within(text, line.trim())))
            }
            ("wall", &[x, y, x2, y2]) => self.walls.push([Point { x, y }, Point { x: x2, y: y2 }]),
            ("box", &[x, y, w, h]) => self.boxes.push([Point { x, y }, Point { x: w, y: h }]),
            _ => return refuse(&format!("expected `{name} {form}`")),
        }
        Ok(())
    }

    fn finish(self, source: &Source) -> Result<Arena, Diagnostic> {
        let path = source.path.display();
        let size = self.size.ok_or_else(|| {
            Diagnostic::error(format!("{path} gives no size"))
                .with_help("add a line such as `size 0.8 0.6`, in metres")
        })?;
        let mut walls = outline([ORIGIN, size]).to_vec();
        walls
            .extend(self.walls.iter().copied().chain(self.boxes.iter().copied().flat_map(outline)));
        let (start, degrees) = self.robot.map_or((size * 0.5, 0.0), |robot| (robot.0, robot.1));
        let covers = |&[corner, size]: &[Point; 2]| {
            let Point { x, y } = start - corner;
            (0.0..size.x).contains(&x) && (0.0..size.y).contains(&y)
        };
        if covers(&[ORIGIN, size])
            && !self.boxes.iter().any(covers)
            && walls.iter().all(|&wall| start.distance_to(wall) >= Trip::BODY_RADIUS)
        {
            return Ok(Arena { walls, start, heading: degrees.to_radians() });
        }
        let error = Diagnostic::error(format!("the robot has no room where {path} starts it"))
            .with_help("`robot X Y DEGREES` places its centre, which is 0.035 m from its edge");
        Err(match self.robot {
            Some((_, _, span)) => error.at(source.place(span)),
            None => error,
        })
    }
}

/// The sides of the rectangle with this corner and size.
fn outline([corner, size]: [Point; 2]) -> [Wall; 4] {
    let corners = [ORIGIN, Point { y: 0.0, ..size }, size, Point { x: 0.0, ..size }];
    std::array::from_fn(|side| [corner + corners[side], corner + corners[(side + 1) % 4]])
}
