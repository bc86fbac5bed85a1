//! `cdpp check`.

use crate::support::{Sandbox, repository};

/// Each file in `testdata/bad` has its full report beside it. `BLESS=1` rewrites those.
#[test]
fn reports_are_as_recorded() {
    let sandbox = Sandbox::new();
    sandbox.copy("testdata/bad", ".");
    let names = repository("testdata/bad")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let inputs: Vec<_> =
        names.filter(|name| !name.ends_with(".report") && !name.ends_with(".inc")).collect();
    assert!(inputs.len() >= 6);
    for name in inputs {
        let run = sandbox.cdpp(&format!("check {name}")).exits(if name.starts_with("suspicious") {
            0
        } else {
            2
        });
        let (report, path) =
            (run.stderr + &run.stdout, repository(&format!("testdata/bad/{name}.report")));
        if std::env::var_os("BLESS").is_some() {
            std::fs::write(&path, &report).unwrap();
        }
        assert_eq!(report, std::fs::read_to_string(path).unwrap(), "{name}");
    }
}

#[test]
fn events_are_checked_against_the_only_model() {
    let sandbox = Sandbox::with_examples();
    sandbox
        .cdpp("check --strict ma-files/epuck.ma ev-files/epuck.ev")
        .exits(0)
        .prints("epuck.ev: ok");
    sandbox.write("e.ev", "1s inir8 0");
    sandbox.cdpp("check e.ev").exits(0);
    sandbox.cdpp("check e.ev ma-files/epuck.ma").exits(2).says("the top model has no port `inir8`");
}

#[test]
fn json_gives_each_place_and_strict_fails_on_a_warning() {
    let sandbox = Sandbox::with(&[("e.ev", "1s a 1\n 5 a 1")]);
    let report: serde_json::Value =
        serde_json::from_str(&sandbox.cdpp("check e.ev --json --strict").exits(2).stdout).unwrap();
    let first = &report["diagnostics"][0];
    assert_eq!([&report["warnings"], &first["line"], &first["column"]], [1, 2, 2]);
    assert_eq!([&first["severity"], &first["file"]], ["warning", "e.ev"]);
}

#[test]
fn an_event_file_with_two_readings_is_pointed_out() {
    let model = "[top] components : a@devstone in : in out : out link : in in@a out@a out";
    let sandbox = Sandbox::with(&[("m.ma", model), ("e.ev", "1s;in;1,5\n3s;in;2.500\n")]);
    sandbox.cdpp("check e.ev").exits(2).says("may mark thousands").says("e.ev:2:7");
    sandbox.write("e.ev", "1s 10s in in 1\n");
    sandbox.cdpp("check m.ma e.ev").exits(0).says("a deadline awaits `in`");
    sandbox.write("e.ev", "1s in one\n".repeat(200));
    sandbox.cdpp("check e.ev").exits(2).prints("too many errors to go on");
}
