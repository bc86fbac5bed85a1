//! The UPPAAL file: what it says, and that it can be read when opened.

use quick_xml::events::{BytesStart, Event};

use crate::single;
use crate::support::{Sandbox, repository};

const RAILROAD: &str = "-m ma-files/railroad/railroad.ma -q ma-files/railroad/railroad.q";

type Point = (i64, i64);

/// The text boxes and the lines of one template.
#[derive(Default)]
struct Picture {
    boxes: Vec<[Point; 2]>,
    lines: Vec<[Point; 2]>,
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).unwrap()?.value.into_owned())
}

fn position(tag: &BytesStart<'_>) -> Option<Point> {
    Some((attribute(tag, "x")?.parse().unwrap(), attribute(tag, "y")?.parse().unwrap()))
}

/// Also fails on malformed XML.
fn pictures(xml: &str) -> Vec<Picture> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let (mut pictures, mut picture) = (Vec::new(), Picture::default());
    let (mut locations, mut path) = (std::collections::HashMap::new(), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => match (tag.name().as_ref(), position(&tag)) {
                ("location", at) => _ = locations.insert(attribute(&tag, "id"), at.unwrap()),
                ("source", _) => path = vec![locations[&attribute(&tag, "ref")]],
                ("target", _) => path.push(locations[&attribute(&tag, "ref")]),
                ("nail", at) => path.insert(path.len() - 1, at.unwrap()),
                ("name" | "label", Some((x, y))) => {
                    let raw = reader.read_text(tag.name()).unwrap();
                    let text = quick_xml::escape::unescape(&raw).unwrap();
                    let width = text.lines().map(str::len).max().unwrap() as i64;
                    picture
                        .boxes
                        .push([(x, y), (x + 7 * width, y + 16 * text.lines().count() as i64)]);
                }
                _ => {}
            },
            Event::End(tag) => match tag.name().as_ref() {
                "transition" => picture.lines.extend(path.array_windows().copied()),
                "template" => pictures.push(std::mem::take(&mut picture)),
                _ => {}
            },
            Event::Eof => return pictures,
            _ => {}
        }
    }
}

/// No text touches other text, or the rectangle that a stretch of an edge spans.
pub fn assert_readable(xml: &str) {
    let meet = |a: &[Point; 2], [p, q]: &[Point; 2]| {
        a[0].0 < p.0.max(q.0)
            && p.0.min(q.0) < a[1].0
            && a[0].1 < p.1.max(q.1)
            && p.1.min(q.1) < a[1].1
    };
    let pictures = pictures(xml);
    assert!(pictures.len() >= 3);
    for Picture { boxes, lines } in pictures {
        for (index, text) in boxes.iter().enumerate() {
            let clash = boxes[..index].iter().chain(&lines).find(|other| meet(text, other));
            assert_eq!(clash, None, "with {text:?}");
        }
    }
}

fn formulas(xml: &str) -> Vec<String> {
    let raw = xml
        .lines()
        .filter_map(|line| line.trim().strip_prefix("<formula>")?.strip_suffix("</formula>"));
    raw.map(|text| quick_xml::escape::unescape(text).unwrap().into_owned()).collect()
}

#[test]
fn the_railroad_is_as_the_tools_have_accepted_it() {
    let sandbox = Sandbox::with_examples();
    for (options, file) in [
        ("--to uppaal", "railroad.xml"),
        ("--to tchecker --kernel parallel --lose dn@controller", "railroad-parallel.tck"),
    ] {
        let expected =
            std::fs::read_to_string(repository(&format!("testdata/export/{file}"))).unwrap();
        assert_eq!(sandbox.cdpp(&format!("export {RAILROAD} {options}")).quiet_output(), expected);
    }
}

#[test]
fn the_epuck_is_readable_and_keeps_its_names_and_decimals() {
    let line = "export -m ma-files/epuck.ma --to uppaal --input inir*=0.01,0.045,0.1";
    let xml = Sandbox::with_examples().cdpp(line).quiet_output();
    assert_readable(&xml);
    assert!(xml.contains("int[10, 100] controller_d0 = 100;  // times 1000"));
    assert!(xml.contains(
        "bool controller_blocked() { return controller_d0 &lt; 50 &amp;&amp; controller_d7 &lt; 50; }"
    ));
    assert!(xml.contains(">controller_X &lt;= 700<") && xml.contains(">controller_X &gt;= 700<"));
}

#[test]
fn every_kind_of_query_looks_between_steps() {
    let sandbox = single("var: v\nstate: s t\ninitial: s\ns: 1.5s\nint: s t {v = 0.25;}");
    let queries =
        "A[] v < 1\nE<> t\nA<> t\nE[] s\ns --> t\ns --> t within 2s\nsup s --> t\nE<> deadlock";
    sandbox.write("m.q", queries);
    let expected = [
        "A[] Root.Idle imply g_v < 100",
        "E<> Root.Idle && g.t",
        "A<> Root.Idle && g.t",
        "E[] !(Root.Idle && !g.s)",
        "(Root.Idle && g.s) --> (Root.Idle && g.t)",
        "A[] Root.Idle && Pending1 == 1 imply Waited1 <= 2000",
        "sup{Root.Idle && Pending1 == 1}: Waited1",
        "E<> Root.Idle && g.t",
    ];
    assert_eq!(
        formulas(&sandbox.cdpp("export -m m.ma -q m.q --to uppaal").quiet_output()),
        expected
    );
}

#[test]
fn with_no_query_it_asks_for_deadlock_which_includes_failure() {
    let sandbox = single("state: s\ninitial: s\next: s s a == 1");
    let xml = sandbox.cdpp("export -m m.ma --input a=1,2 --to uppaal").quiet_output();
    assert_eq!(formulas(&xml), ["A[] !(Root.Failed)"]);
}

#[test]
fn keywords_and_odd_characters_are_escaped() {
    let sandbox = Sandbox::new();
    sandbox.copy("testdata/export/names", ".");
    let xml = sandbox.cdpp("export -m names.ma -q names.q --to uppaal").quiet_output();
    assert_readable(&xml);
    assert!(xml.contains("<system>system "));
    assert_eq!(
        formulas(&xml),
        ["E<> Root.Idle && system_.clock__2 && int8_t_ < 1", "E<> Root.Idle && system_.clock_"]
    );
}
