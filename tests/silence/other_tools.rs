//! Files that other programs open.

use crate::scaler;
use crate::support::Sandbox;

#[test]
fn a_name_that_promises_another_format_is_reported() {
    let sandbox = scaler("", "");
    sandbox.write("a.out", "00:00:01:000 a 1\n");
    for (command, said) in [
        ("run -m m.ma -o r.csv", "--format csv"),
        ("run -m m.ma -o r.VCD --format csv", "--format vcd"),
        ("run -m m.ma -o r.gif", "not as GIF"),
        ("run -m m.ma -l r.csv", "cdpp convert"),
        ("convert a.out --to vcd -o r.csv", "written as VCD, not as CSV"),
        ("export -m m.ma --to dot -o r.svg", "written as DOT, not as SVG"),
        ("view -m m.ma -o r.gif", "written as HTML, not as GIF"),
        ("sweep -m m.ma -o r.xlsx", "written as CSV, not as XLSX"),
        ("verify -m m.ma -e e.ev -q 'E<> s.busy' --graph r.png", "written as DOT, not as PNG"),
    ] {
        sandbox.cdpp(command).exits(0).says(said);
        sandbox.cdpp(&format!("{command} --strict")).exits(2);
    }
    for command in ["run -m m.ma -o r.csv --format csv -l r.log", "run -m m.ma -o r.txt"] {
        sandbox.cdpp(command).quiet_output();
    }
}

#[test]
fn a_dump_lasts_as_long_as_the_run() {
    let dump = scaler("", "").cdpp("run -m m.ma -e e.ev -t 2500us --format vcd").quiet_output();
    assert!(dump.contains("1 us") && dump.ends_with("#2500\n"), "{dump}");
    let dump = scaler("", "").cdpp("run -m m.ma -e e.ev -t 1s --format vcd").quiet_output();
    assert_eq!(dump.matches("#1000\n").count(), 1, "{dump}");
}

#[test]
fn a_dump_forgets_the_end_of_a_longer_tuple() {
    let outputs = "0:0:1:0 p [1, 2, 3]\n0:0:2:0 p [4, 5]\n0:0:3:0 p 6\n";
    let dump = Sandbox::with(&[("a.out", outputs)]).cdpp("convert a.out --to vcd").quiet_output();
    let values = dump.lines().filter_map(|line| line.strip_prefix('r')?.split(' ').next());
    let values: Vec<_> = values.collect();
    assert_eq!(values, ["1.0", "2.0", "3.0", "4.0", "5.0", "NaN", "6.0", "NaN"]);
}

#[test]
fn a_junit_suite_has_every_count_that_the_schema_requires() {
    let sandbox = scaler("", "");
    sandbox.write("cdpp-tests.txt", "one: -m m.ma -e e.ev -o one.out\n");
    sandbox.write("one.out", "00:00:01:000 scaled 14\n");
    sandbox.cdpp("test . --junit r.xml").exits(0);
    let report = sandbox.read("r.xml");
    let suite = report.lines().find(|line| line.contains("<testsuite ")).unwrap();
    assert!(suite.contains(r#"tests="1" failures="0" errors="0""#), "{suite}");
}

#[test]
fn diagrams_show_what_a_graph_does_outside_its_transitions() {
    let sandbox = scaler("", "on: x {n = n + 17;}\nlet: large = n > 42\n");
    for form in ["svg", "dot"] {
        let drawing = sandbox.cdpp(&format!("export -m m.ma --to {form}")).exits(0);
        drawing.prints("on: x").prints("n + 17").prints("let: large").prints("42");
    }
}

#[test]
fn a_quote_in_the_name_of_a_folder_stays_text_in_generated_code() {
    let folder = if cfg!(windows) { "it's" } else { "5\" pipe\\n" };
    let sandbox = Sandbox::new();
    for file in ["kiln.cpp", "kiln.h"] {
        sandbox.copy(&format!("plugins/examples/cpp/{file}"), &format!("{folder}/{file}"));
    }
    let mut build = sandbox.command();
    build.args(["build", folder, "-o", "p.so"]).env("CDPP_CACHE", env!("CARGO_TARGET_TMPDIR"));
    crate::support::Finished::of(&mut build).exits(0);
}
