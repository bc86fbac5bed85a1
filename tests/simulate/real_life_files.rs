//! Files as editors and spreadsheets save them give the result of the clean file.

use crate::support::Sandbox;

const MODEL: &str = "[top]\ncomponents : Señal@ggad\nin : in\nout : año\nlink : in a@Señal\nlink : x@Señal año\n[Señal]\nsource : graphs\\Relay.cdd\n";
const GRAPH: &str = "[relay]\nin: a\nout: x\nstate: idle busy\ninitial: idle\next: idle busy Any(a)?1\nbusy: 00:00:01:000\nint: busy idle x!a\n";
const EVENTS: &str = "00:00:01:500 in 2.5\n00:00:04:000 in -3\n";
const RESULT: &str = "00:00:02:500 año 2.5\n00:00:05:000 año -3\n";

fn saved(save: impl Fn(&str) -> Vec<u8>) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in [("m/m.ma", MODEL), ("m/Graphs/relay.CDD", GRAPH), ("e.ev", EVENTS)] {
        sandbox.write(name, save(text));
    }
    sandbox
}

fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn encodings_line_ends_and_blanks() {
    let ways: [fn(&str) -> Vec<u8>; 11] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}\x1a").into(),
        |text| text.trim_end().replace('\n', " \n\n").into(),
        |text| text.replace(' ', "\t").into(),
        |text| text.replace(' ', "\u{a0}").into(),
        |text| text.replace(" : ", ":").to_ascii_uppercase().into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows_1252,
    ];
    for (index, save) in ways.into_iter().enumerate() {
        assert_eq!(saved(save).cdpp("run -m m/m.ma -e e.ev").quiet_output(), RESULT, "way {index}");
    }
}

#[test]
fn a_windows_1252_model_gets_result_files_in_that_encoding() {
    let sandbox = saved(windows_1252);
    sandbox.cdpp("run -m m/m.ma -e e.ev -o m.out").quiet_output();
    assert_eq!(std::fs::read(sandbox.path("m.out")).unwrap(), windows_1252(RESULT));
}

#[test]
fn event_files_from_spreadsheets_and_from_people() {
    let sandbox = saved(|text| text.into());
    for events in [
        "Trial 3\nTime,Port,Value\n00:00:01:500,in,2.5\n,,\n00:00:04:000,IN,-3\n",
        "sep=;\ntime;port;value\n0:00:01,5;in;2,5\n0:00:04;in;-3\n",
        "\"time\",\"port\",\"value\"\n\"1.5s\",\"in\",\"2,5\"\n\"4s\",\"in\",\"-3\"\n",
        "% inputs\n1500ms in 2.5 # first\n// second\n4s in -3e0\n",
        "00:00:01:500\nin\n\n2.5 00:00:04:000 in\n-3",
    ] {
        sandbox.write("e.ev", events);
        assert_eq!(sandbox.cdpp("run -m m/m.ma -e e.ev").quiet_output(), RESULT, "{events}");
    }
}

#[test]
fn what_is_ambiguous_is_named() {
    let sandbox = saved(|text| text.into());
    for (events, status, message) in [
        ("1s;in;1,234", 2, "may mark decimals or thousands"),
        ("1s,in,2,5", 2, "unexpected `5` after the value"),
        ("1.5 in 1", 2, "expected a time"),
        ("1s in 1\ntotal in 1", 2, "e.ev:2:1"),
        ("5 in 1", 0, "a bare number counts hours"),
        ("only words", 0, "has text, but no events"),
        ("PK\x03\x04", 2, "office document"),
    ] {
        sandbox.write("e.ev", events);
        sandbox.cdpp("run -m m/m.ma -e e.ev").exits(status).says(message);
    }
}
