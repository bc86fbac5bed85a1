//! A drawing as a tree of SVG elements. Users' text is only ever a leaf or an attribute's value.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::ops::Add;

use quick_xml::escape::escape;

use super::words::printable;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn distance(self, other: Self) -> f64 {
        (other.x - self.x).hypot(other.y - self.y)
    }

    /// The point that lies `length` from here, on the way to `other`.
    pub fn towards(self, other: Self, length: f64) -> Self {
        let share = length / self.distance(other).max(f64::MIN_POSITIVE);
        Self::new(self.x + (other.x - self.x) * share, self.y + (other.y - self.y) * share)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", tidy(self.x), tidy(self.y))
    }
}

fn tidy(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}

#[derive(serde::Serialize)]
pub struct Element {
    tag: &'static str,
    attributes: BTreeMap<&'static str, String>,
    text: String,
    children: Vec<Element>,
}

impl Element {
    pub fn new(tag: &'static str, class: &str) -> Self {
        let attributes = BTreeMap::new();
        let element = Self { tag, attributes, text: String::new(), children: Vec::new() };
        if class.is_empty() { element } else { element.with("class", class) }
    }

    pub fn rectangle(class: &str, corner: Point, size: Point, radius: f64) -> Self {
        let rectangle = Self::new("rect", class).at(corner).with("rx", tidy(radius));
        rectangle.with("width", tidy(size.x)).with("height", tidy(size.y))
    }

    pub fn circle(class: &str, centre: Point, radius: f64) -> Self {
        let circle = Self::new("circle", class).with("r", radius);
        circle.with("cx", tidy(centre.x)).with("cy", tidy(centre.y))
    }

    pub fn path(class: &str, data: impl Display) -> Self {
        Self::new("path", class).with("d", data)
    }

    /// An arrowhead that points away from `tail`.
    pub fn arrowhead(tail: Point, tip: Point) -> Self {
        let base = tip.towards(tail, 8.0);
        let wing = |side: f64| base + Point::new((tip.y - base.y) * side, (base.x - tip.x) * side);
        Self::path("arrow", format_args!("M{tip}L{}L{}Z", wing(0.45), wing(-0.45)))
    }

    /// A line of text, centred vertically on `anchor`.
    pub fn text(class: &str, anchor: Point, text: &str) -> Self {
        Self::new("text", class).at(anchor + Point::new(0.0, 4.0)).saying(text)
    }

    pub fn tooltip(text: &str) -> Self {
        Self::new("title", "").saying(text)
    }

    pub fn with(mut self, name: &'static str, value: impl Display) -> Self {
        self.attributes.insert(name, printable(&value.to_string()).collect());
        self
    }

    pub fn saying(self, text: &str) -> Self {
        Self { text: printable(text).collect(), ..self }
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Element>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn moved_to(self, origin: Point) -> Self {
        self.with("transform", format_args!("translate({origin})"))
    }

    fn at(self, point: Point) -> Self {
        self.with("x", tidy(point.x)).with("y", tidy(point.y))
    }
}

/// As XML.
impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}", self.tag)?;
        for (name, value) in &self.attributes {
            write!(f, " {name}=\"{}\"", escape(value))?;
        }
        match (self.text.as_str(), self.children.as_slice()) {
            ("", []) => writeln!(f, "/>"),
            (text, []) => writeln!(f, ">{}</{}>", escape(text), self.tag),
            (text, children) => {
                writeln!(f, ">{}", escape(text))?;
                children.iter().try_for_each(|child| child.fmt(f))?;
                writeln!(f, "</{}>", self.tag)
            }
        }
    }
}
