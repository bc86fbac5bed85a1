//! Results in the JUnit XML that CI systems read.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{Case, Judgement, Verdict};

/// `explain` gives the full text of a failure.
pub fn write(
    sink: impl Write,
    suite: &str,
    results: &[(Case, Judgement)],
    explain: impl Fn(&Judgement) -> String,
) -> io::Result<()> {
    let element = |verdict| match verdict {
        Verdict::Failed => Some("failure"),
        Verdict::Clock | Verdict::Skipped => Some("skipped"),
        Verdict::Passed | Verdict::Blessed => None,
    };
    let count = |name| {
        results.iter().filter(|result| element(result.1.verdict) == Some(name)).count().to_string()
    };
    let (suite, mut writer) = (plain(suite), Writer::new_with_indent(sink, b' ', 2));
    let totals = [
        ("name", suite.clone()),
        ("tests", results.len().to_string()),
        ("failures", count("failure")),
        // A run that breaks down is a failure too, but the schema requires this count.
        ("errors", count("error")),
        ("skipped", count("skipped")),
    ];

    let write_case = |writer: &mut Writer<_>, (case, judgement): &(Case, Judgement)| {
        let (name, time) = (plain(&case.name), format!("{:.3}", judgement.duration.as_secs_f64()));
        let start = writer.create_element("testcase").with_attributes([
            ("classname", &*suite),
            ("name", &*name),
            ("time", &*time),
        ]);
        let Some(element) = element(judgement.verdict) else {
            return start.write_empty().map(drop);
        };
        let explained = start.write_inner_content(|writer| {
            let start = writer
                .create_element(element)
                .with_attribute(("message", &*plain(&judgement.note)));
            start.write_text_content(BytesText::new(&plain(&explain(judgement)))).map(drop)
        });
        explained.map(drop)
    };
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer
        .create_element("testsuite")
        .with_attributes(totals.iter().map(|(name, value)| (*name, value.as_str())))
        .write_inner_content(|writer| {
            results.iter().try_for_each(|result| write_case(writer, result))
        })?;
    let mut sink = writer.into_inner();
    writeln!(sink).and_then(|()| sink.flush())
}

/// Text without colours, and without the characters that XML cannot hold.
fn plain(text: &str) -> String {
    let is_allowed = |&c: &char| {
        c == '\n' || c == '\t' || !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    anstream::adapter::strip_str(text).flat_map(str::chars).filter(is_allowed).collect()
}
