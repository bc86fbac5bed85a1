//! The robots' paths as a picture.

use std::io::{self, Write};

use quick_xml::escape::escape;

use super::{Point, Pose, Stripe, Trip};

const STYLE: &str = "\
path, circle { fill: none; stroke-linecap: round; stroke-linejoin: round; \
vector-effect: non-scaling-stroke } \
.wall { stroke: #333; stroke-width: 4 } .way { stroke: #1f6feb; stroke-width: 1.5 } \
.start { stroke: #1a7f37; stroke-width: 2 } .end { stroke: #8250df; stroke-width: 2 } \
.collision { stroke: #cf222e; stroke-width: 2 }";
/// For the ways of the robots after the first, in turn.
const COLOURS: [&str; 4] = ["#bc4c00", "#0f8478", "#bf3989", "#9a6700"];

/// The longer side of the picture, in pixels.
const SIDE: f64 = 800.0;

impl Trip {
    pub fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let ends = || self.walls.iter().flatten();
        let range = |axis: fn(&Point) -> f64| {
            ends().map(axis).fold((0f64, 0f64), |(low, high), at| (low.min(at), high.max(at)))
        };
        let ((left, right), (bottom, top)) = (range(|end| end.x), range(|end| end.y));
        let scale = 0.95 * SIDE / (right - left).max(top - bottom);
        let margin = 0.025 * SIDE;
        let pixel = |at: Point| (margin + (at.x - left) * scale, margin + (top - at.y) * scale);
        let line = |points: &mut dyn Iterator<Item = Point>| {
            let points: Vec<_> = points.map(pixel).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
            format!("M{}", points.join(" "))
        };

        let (width, height) = pixel(Point { x: right, y: bottom });
        let (width, height) = ((width + margin).round(), (height + margin).round());
        let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
        writeln!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>"#)?;
        writeln!(
            out,
            "<title>{}</title>",
            escape(self.to_string().trim_end().replace('\n', ", "))
        )?;
        writeln!(out, r#"<style>{STYLE}</style><rect width="100%" height="100%" fill="white"/>"#)?;
        for &Stripe { ends, width } in &self.stripes {
            let (width, way) = (width * scale, line(&mut ends.into_iter()));
            writeln!(out, r#"<path stroke="silver" stroke-width="{width:.1}" d="{way}"/>"#)?;
        }
        for wall in &self.walls {
            writeln!(out, r#"<path class="wall" d="{}"/>"#, line(&mut wall.iter().copied()))?;
        }
        let styles = COLOURS.iter().cycle().map(|colour| format!(r#" style="stroke: {colour}""#));
        for (route, style) in self.routes.iter().zip([String::new()].into_iter().chain(styles)) {
            let way = line(&mut route.poses.iter().map(|pose| pose.at));
            writeln!(out, r#"<path class="way"{style} d="{way}"/>"#)?;
        }

        let marks = self.routes.iter().flat_map(|route| {
            let collisions = route.collisions.iter().map(|pose| ("collision", Some(pose)));
            collisions.chain([("start", route.poses.first()), ("end", route.poses.last())])
        });
        for (class, pose) in marks {
            let Some(&Pose { time, at, heading }) = pose else { continue };
            let ((x, y), radius) = (pixel(at), Self::BODY_RADIUS * scale);
            let nose =
                line(&mut [at, at + Point::towards(heading) * Self::BODY_RADIUS].into_iter());
            write!(out, r#"<g class="{class}"><title>{class} at {time}</title>"#)?;
            writeln!(
                out,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/><path d="{nose}"/></g>"#
            )?;
        }
        writeln!(out, "</svg>")?;
        out.flush()
    }
}
