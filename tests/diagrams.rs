//! `cdpp export --to svg` and `--to dot`.

mod support;

use std::collections::HashMap;
use std::fmt::Write;

use quick_xml::events::Event;
use support::Sandbox;

/// An element of a well-formed SVG file.
#[derive(Debug)]
struct Element {
    tag: String,
    attributes: HashMap<String, String>,
    /// The classes of the elements around it, then its own.
    classes: String,
    origin: [f64; 2],
    text: String,
}

fn elements(svg: &str) -> Vec<Element> {
    let mut reader = quick_xml::Reader::from_str(svg);
    reader.config_mut().expand_empty_elements = true;
    let (mut all, mut open) = (Vec::<Element>::new(), Vec::<usize>::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(start) => {
                let pairs = start.attributes().map(Result::unwrap);
                let attributes: HashMap<_, _> =
                    pairs.map(|pair| (pair.key.0.to_owned(), pair.value.into_owned())).collect();
                let (outer, [x, y]) =
                    open.last().map_or(("", [0.0; 2]), |&at| (&all[at].classes, all[at].origin));
                let shift = attributes.get("transform").map_or(vec![0.0; 2], |text| numbers(text));
                let classes =
                    format!("{outer}/{}", attributes.get("class").map_or("", String::as_str));
                let (tag, origin) = (start.name().0.to_owned(), [x + shift[0], y + shift[1]]);
                open.push(all.len());
                all.push(Element { tag, attributes, classes, origin, text: String::new() });
            }
            Event::Text(text) => open.last().into_iter().for_each(|&at| all[at].text += &text),
            Event::GeneralRef(name) => {
                all[open[open.len() - 1]].text +=
                    quick_xml::escape::resolve_predefined_entity(&name).unwrap();
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof => return all,
            _ => {}
        }
    }
}

fn numbers(text: &str) -> Vec<f64> {
    text.split(|c: char| !c.is_ascii_digit() && !".-".contains(c))
        .filter_map(|word| word.parse().ok())
        .collect()
}

impl Element {
    fn number(&self, name: &str) -> f64 {
        self.attributes[name].parse().unwrap()
    }

    /// Left, top, right, bottom.
    fn bounds(&self) -> [f64; 4] {
        let [x, y] = [self.origin[0] + self.number("x"), self.origin[1] + self.number("y")];
        [x, y, x + self.number("width"), y + self.number("height")]
    }
}

fn overlap(a: [f64; 4], b: [f64; 4]) -> bool {
    a[0] + 0.5 < b[2] && b[0] + 0.5 < a[2] && a[1] + 0.5 < b[3] && b[1] + 0.5 < a[3]
}

fn draw(sandbox: &Sandbox, model: &str) -> Vec<Element> {
    elements(&sandbox.cdpp(&format!("export -m {model} --to svg")).exits(0).stdout)
}

fn texts<'a>(drawing: &'a [Element], classes: &str) -> Vec<&'a str> {
    let chosen =
        drawing.iter().filter(|element| element.tag == "text" && element.classes.contains(classes));
    chosen.map(|element| element.text.as_str()).collect()
}

/// A seeded tangle of links among atomics of unknown type, and a graph as tangled.
fn tangle(seed: u64) -> (Sandbox, usize) {
    let mut state = seed;
    let mut below = |limit: u64| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % limit
    };
    let mut links =
        std::collections::BTreeSet::from(["in i0@a0".to_owned(), "o0@a1 out".to_owned()]);
    links.extend(
        (0..14).map(|_| format!("o{}@a{} i{}@a{}", below(3), below(7), below(3), below(7))),
    );
    let mut model =
        "[g]\nsource : g.cdd\n[top]\nin : in\nout : out\ncomponents : g@ggad\n".to_owned();
    (0..7).for_each(|atomic| writeln!(model, "components : a{atomic}@lost").unwrap());
    links.iter().for_each(|link| writeln!(model, "link : {link}").unwrap());
    let mut graph = "[g]\nin: p\nstate: s0 s1 s2 s3 s4 s5 s6\ninitial: s0\n".to_owned();
    (0..14)
        .for_each(|value| writeln!(graph, "ext: s{} s{} p > {value}", below(7), below(7)).unwrap());
    (Sandbox::with(&[("m.ma", &model), ("g.cdd", &graph)]), links.len())
}

#[test]
fn the_robot_has_its_ports_states_and_lifetimes() {
    let drawing = draw(&Sandbox::with_examples(), "ma-files/epuck.ma");
    assert_eq!(texts(&drawing, "port-name").len(), 20);
    let states = texts(&drawing, "/state/");
    assert_eq!(states.len(), 2 * 12);
    for pair in [["forward", "∞"], ["left90", "700 ms"], ["about", "2 s"], ["prepare_about", "0"]]
    {
        assert!(states.chunks(2).any(|state| state == pair), "{pair:?}");
    }
    assert!(texts(&drawing, "transition internal").contains(&"led!100 motor!1 led!1"));
    assert!(
        texts(&drawing, "transition external")
            .windows(2)
            .any(|lines| lines == ["from any state but forward", "clear"])
    );
}

#[test]
fn nothing_overlaps_and_every_wire_joins_its_ports() {
    for seed in 0..12 {
        let (sandbox, links) = tangle(seed);
        let drawing = draw(&sandbox, "m.ma");
        let is_box = |element: &&Element| {
            element.classes.ends_with("/body") || element.classes.ends_with("/label")
        };
        let boxes: Vec<_> = drawing.iter().filter(is_box).map(Element::bounds).collect();
        let sheet = [drawing[0].number("width"), drawing[0].number("height")];
        for (index, &a) in boxes.iter().enumerate() {
            assert!(
                a[0] >= 0.0 && a[1] >= 0.0 && a[2] <= sheet[0] && a[3] <= sheet[1],
                "seed {seed}"
            );
            assert!(boxes[..index].iter().all(|&b| !overlap(a, b)), "seed {seed}");
        }

        let port = |name: &str| {
            let is_it =
                |e: &Element| e.classes.ends_with("/port") && e.attributes["data-port"] == name;
            let dot = &drawing[drawing.iter().position(is_it).unwrap() + 1];
            [dot.origin[0] + dot.number("cx"), dot.origin[1] + dot.number("cy")]
        };
        let wires: Vec<_> = drawing
            .array_windows()
            .filter(|[_, path]| path.classes.ends_with("link/line"))
            .collect();
        assert_eq!(wires.len(), links);
        let mut levels: Vec<(&str, &str, [f64; 4])> = Vec::new();
        for [tooltip, path] in wires {
            let [x, y] = path.origin;
            let points: Vec<_> =
                numbers(&path.attributes["d"]).chunks(2).map(|at| [x + at[0], y + at[1]]).collect();
            let (from, to) = tooltip.text.split_once(" → ").unwrap();
            let is_near = |a: [f64; 2], b: [f64; 2], gap: f64| {
                (a[0] + gap - b[0]).abs() + (a[1] - b[1]).abs() < 0.6
            };
            assert!(
                is_near(points[0], port(from), 0.0)
                    && is_near(points[points.len() - 1], port(to), 8.0),
                "seed {seed}: {from} {to}"
            );
            for [a, b] in points.array_windows() {
                let stretch = [a[0].min(b[0]), a[1].min(b[1]), a[0].max(b[0]), a[1].max(b[1])];
                assert!(
                    boxes.iter().all(|&bounds| !overlap(stretch, bounds)),
                    "seed {seed}: {from} {to}"
                );
                if a[1] == b[1] {
                    // Only wires with a common end may share a line.
                    let line = [stretch[0], a[1] - 1.0, stretch[2], a[1] + 1.0];
                    let strangers = levels.iter().filter(|other| other.0 != from && other.1 != to);
                    assert_eq!(
                        strangers.filter(|other| overlap(other.2, line)).count(),
                        0,
                        "seed {seed}: {from} {to}"
                    );
                    levels.push((from, to, line));
                }
            }
        }
    }
}

#[test]
fn dot_has_clusters_ports_and_both_kinds_of_transition() {
    let dot = Sandbox::with_examples().cdpp("export -m ma-files/epuck.ma --to dot").quiet_output();
    assert!(
        dot.contains("subgraph cluster_c1 {\n    label=\"top\"")
            && dot.contains("c1p0:e -> c2:p0:w")
    );
    assert_eq!([dot.matches("style=dashed").count(), dot.matches("style=solid").count()], [11, 28]);
    assert!(dot.contains(r#"label="left90\n700 ms""#));
}

#[test]
fn names_stay_text() {
    let name = r#"<script>&"{a|b}\"#;
    let model = format!("[top]\ncomponents : {name}@lost\nout : ]]>\nlink : <p>@{name} ]]>\n");
    let sandbox = Sandbox::with(&[("m.ma", &model)]);
    let drawing = draw(&sandbox, "m.ma");
    assert!(drawing.iter().all(|element| element.tag != "script" && element.tag != "p"));
    assert_eq!(texts(&drawing, "leaf"), [name, "lost", "<p>"]);
    sandbox
        .cdpp("export -m m.ma --to dot")
        .prints(r#"\<script\>&amp;\"\{a\|b\}\\\nlost|{<p0>\<p\>}"#);
}

#[test]
fn a_type_that_is_lost_or_has_other_ports_is_drawn_from_its_links() {
    for (kind, reason) in [("teller", "unknown type `teller`"), ("queue", "has no port `customer`")]
    {
        let model = format!(
            "[top]\ncomponents : a@{kind}\nin : in\nlink : in customer@a\n[a]\npreparation : 1s\n"
        );
        let sandbox = Sandbox::with(&[("m.ma", &model)]);
        let svg = sandbox.cdpp("export -m m.ma --to svg").exits(0).says(reason).stdout;
        assert_eq!(texts(&elements(&svg), "leaf"), ["a", kind, "customer"]);
    }
    let sandbox = Sandbox::with(&[
        ("m.ma", "[top]\ncomponents : a@lost\nlink : out@b in@a\n"),
        ("m.svg", "old"),
    ]);
    sandbox.cdpp("export -m m.ma --to svg -o m.svg").exits(2).says("unknown component `b`");
    assert_eq!(sandbox.read("m.svg"), "old");
}

#[test]
fn a_model_beyond_the_limits_says_what_is_missing() {
    let mut wide = "[top]\n".to_owned();
    (0..400).for_each(|atomic| {
        writeln!(wide, "components : a{atomic}@lost\nlink : out@a{atomic} in@a0").unwrap()
    });
    let mut deep = "[top]\ncomponents : c0\n".to_owned();
    (0..200).for_each(|level| writeln!(deep, "[c{level}]\ncomponents : c{}", level + 1).unwrap());
    let sandbox = Sandbox::with(&[
        ("wide.ma", &wide),
        ("deep.ma", &(deep + "[c200]\ncomponents : a@lost\n")),
    ]);
    assert!(
        texts(&draw(&sandbox, "wide.ma"), "name")
            .contains(&"top (not drawn: 100 components, 100 links)")
    );
    assert_eq!(texts(&draw(&sandbox, "deep.ma"), "closed"), ["c11", "1 inside, not drawn"]);
    assert_eq!(sandbox.cdpp("export -m wide.ma --to dot").stdout.matches(" -> ").count(), 400);
}
