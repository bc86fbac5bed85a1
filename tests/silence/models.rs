//! Models, graphs and macros that load, but do not mean what their writer thought.

use crate::{SCALER, scaler};

const RUN: &str = "run -m m.ma -e e.ev";

#[test]
fn every_command_that_loads_a_model_warns_of_a_misspelt_key() {
    let sandbox = scaler("fcator : 3\n", "");
    for command in [
        RUN,
        "-mm.ma -ee.ev",
        "check m.ma",
        "view -m m.ma -e e.ev -o page.html",
        "sweep -m m.ma -e e.ev --runs 3",
        "verify -m m.ma -e e.ev -q 'E<> s.busy'",
        "export -m m.ma --to dot",
    ] {
        let said = sandbox.cdpp(command).exits(0).says("m.ma:9:1").says("did you mean `factor`?");
        assert_eq!(said.stderr.matches("fcator`").count(), 1, "{command}");
        sandbox.cdpp(&format!("{command} --strict")).exits(2).says("fcator");
        assert!(!sandbox.cdpp(&format!("{command} --quiet")).exits(0).stderr.contains("fcator"));
    }
}

#[test]
fn strict_leaves_an_earlier_result_and_quiet_hides_no_error() {
    let sandbox = scaler("fcator : 3\n", "");
    sandbox.write("o.out", "earlier");
    sandbox.cdpp("run -m m.ma -o o.out --strict").exits(2).says("error: `s` does not use the key");
    assert_eq!(sandbox.read("o.out"), "earlier");
    sandbox.cdpp("run -m m.ma -e none.ev --quiet").exits(2).says("cannot find the file");
    assert_eq!(
        scaler("", "").cdpp(&format!("{RUN} --strict")).quiet_output(),
        "00:00:01:000 scaled 14\n"
    );
}

#[test]
fn strict_and_quiet_also_hold_for_a_warning_during_the_run() {
    let sandbox = scaler("", "");
    sandbox.write("e.ev", "1s raw 16777217\n");
    sandbox.cdpp(&format!("{RUN} --strict")).exits(2).says("where CD++ rounds it");
    sandbox.cdpp(&format!("{RUN} --quiet")).quiet_output();
}

#[test]
fn what_can_change_a_result_is_said_by_a_run() {
    for (model, graph, warning) in [
        ("[top]\nlink : scaled y@s\n", "", "the other way round"),
        ("[top]\nlink : scaled x@s\n", "", "the other way round"),
        ("[top]\nlink : raw x@s\n", "", "written twice"),
        ("[top]\nlnik : raw x@s\n", "", "did you mean `link`?"),
        ("[top]\nselect : z\n", "", "`z` is not a component of `top`"),
        ("[top]\nkernel : parallel classic\n", "", "`classic` is ignored"),
        ("factor 3\n", "", "`factor` is ignored"),
        ("factor : 12.5%\n", "", "this is read as 12.5"),
        ("", "busy: 5s\n", "a later line sets `busy` again"),
        ("", "n: 1\nn: 2\n", "a later line sets `n` again"),
        ("", "initial: busy\n", "a later line sets `initial` again"),
        ("", "int: busy idle y!n % 2\n", "`%` is no operator"),
        ("", "state: late\nlate: 1s\next: busy late Any(x)\n", "its lifetime is ignored"),
    ] {
        let sandbox = scaler(model, graph);
        sandbox.cdpp("run -m m.ma").exits(0).says(warning);
        sandbox.cdpp("check m.ma").exits(0).says(warning);
    }
    let sandbox = scaler("", "");
    sandbox.write("e.ev", "1s scaled 7\n");
    sandbox.cdpp(RUN).says("`scaled` is an output of the top model");
}

#[test]
fn what_cannot_change_a_result_is_left_to_check() {
    for (model, graph) in [
        ("[top]\nout : spare\n", ""),
        ("[top]\nout : misfiled\nlink : misfiled x@s\n", ""),
        ("[old]\nfactor : 9\n", ""),
        ("", "state: unused\n"),
        ("", "out: silent\n"),
    ] {
        let sandbox = scaler(model, graph);
        assert_eq!(sandbox.cdpp(RUN).quiet_output(), "00:00:01:000 scaled 14\n");
        sandbox.cdpp("check m.ma").says("warning");
    }
    scaler("", "busy: 0s\n").cdpp(RUN).quiet_output();
}

#[test]
fn a_section_under_the_wrong_name_is_missed() {
    for (section, help) in [("pilto", "did you mean `pilot`?"), ("epuck", "not that of its type")] {
        let sandbox = scaler("", "");
        sandbox.write(
            "m.ma",
            format!("[top]\ncomponents : pilot@epuck\n[{section}]\nturn45Time : 1s\n"),
        );
        sandbox.cdpp("run -m m.ma").exits(0).says("no component uses the section").says(help);
    }
}

#[test]
fn an_included_file_that_is_no_macro_is_reported() {
    let sandbox = scaler("", "");
    sandbox.write("m.ma", format!("#include(more.inc)\n{SCALER}"));
    sandbox.write("more.inc", "[s]\nfactor : 3\n");
    sandbox.cdpp(RUN).says("more.inc:1").says("gives only its macros").prints("scaled 14");
}
