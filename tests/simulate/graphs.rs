//! DEVS graphs: the legacy rules, then the extensions.

use crate::support::Sandbox;
use crate::{outputs_in, single};

/// A graph with inputs `a b`, outputs `x y`, a variable `v`, and states `idle` (initial) and `busy`.
pub fn graph(body: &str, events: &str) -> Sandbox {
    let graph = format!(
        "[g]\nin: a b\nout: x y\nvar: v\nstate: idle busy\ninitial: idle\n{}\n",
        body.replace(" | ", "\n")
    );
    Sandbox::with(&[
        ("m.ma", &single("ggad", "a b", "x y", "source : g.cdd")),
        ("g.cdd", &graph),
        ("e.ev", events),
    ])
}

#[track_caller]
fn run(body: &str, events: &str) -> String {
    outputs_in(&graph(body, events), "-t 1min")
}

#[test]
fn every_function_has_its_legacy_meaning() {
    for (expression, value) in [
        ("Value(a)", "6"),
        ("Any(a)", "1"),
        ("Any(b)", "0"),
        ("Add(a,1)", "7"),
        ("Minus(1,a)", "-5"),
        ("Multiply(a,-2)", "-12"),
        ("Divide(a,4)", "1.5"),
        ("Divide(v,v)", "?"),
        ("Pow(a,2)", "36"),
        ("Equal(a,6)", "1"),
        ("NotEqual(b,6)", "1"),
        ("Less(a,6)", "0"),
        ("Greater(b,6)", "1"),
        ("GreaterEqual(a,6)", "1"),
        ("And(a,v)", "0"),
        ("Or(a,v)", "1"),
        ("Not(a)", "0"),
        ("Between(6,a,7)", "1"),
        ("Between(a,1,7)", "0"),
        ("Compare(a,7,1,2,3)", "1"),
        ("Compare(a,6,1,2,3)", "2"),
        ("Compare(a,5,1,2,3)", "3"),
        ("Rand(0,1)", "0.520501"),
        ("Pi", "3.14159"),
        ("Pi()", "3.14159"),
        ("Round(2.5)", "3"),
        ("Round(-2.1)", "-3"),
        ("1 + a * 2 - 4 / -2", "15"),
        ("not a < 3 and (v or 1)", "1"),
    ] {
        let body = format!("ext: idle busy Any(a)?1 | busy: 0s | int: busy idle x!{expression}");
        assert_eq!(run(&body, "1s a 6"), format!("1 x {value}"), "{expression}");
    }
}

#[test]
fn outputs_go_by_port_name_and_see_the_old_variables() {
    let body = "idle: 1s | v: 5 | int: idle busy y!v x!1 x!2 {v=9;}";
    assert_eq!(outputs_in(&graph(body, ""), "--quiet"), "1 x 1, 1 y 5");
    assert_eq!(run(&format!("{body} | outputs: written"), ""), "1 y 5, 1 x 1, 1 x 2");
}

#[test]
fn the_last_internal_transition_of_a_state_counts() {
    let twice = graph("idle: 1s | int: idle busy x!1 | int: idle busy x!2", "");
    assert_eq!(outputs_in(&twice, "--quiet"), "1 x 2");
}

#[test]
fn a_transition_restarts_the_lifetime_unless_it_keeps_it() {
    let body = |keep| {
        format!("idle: 5s | int: idle busy x!v | ext: idle idle Any(a)?1 {keep} {{v=a; v=v+1;}}")
    };
    assert_eq!(run(&body(""), "2s a 7"), "7 x 8");
    assert_eq!(run(&body("keep"), "2s a 7"), "5 x 8");
}

#[test]
fn an_ignored_input_changes_nothing() {
    let body = "ext: idle busy Any(a)?1 | busy: 5s | int: busy idle x!a";
    assert_eq!(run(&format!("{body} | unmatched: ignore"), "1s a 7\n2s b 8"), "6 x 7");
    assert_eq!(outputs_in(&graph(body, "1s a 7\n2s b 8"), "--unmatched ignore"), "6 x 7");
}

#[test]
fn elapsed_runs_on_through_kept_and_ignored_inputs() {
    let body = "unmatched: ignore | ext: idle idle b == 1 keep | ext: idle busy Any(a) and elapsed >= 3s {v = elapsed;} \
                | busy: 0 | int: busy idle x!v";
    assert_eq!(run(body, "1s b 1\n2999ms a 0\n3s a 0\n5s a 0\n6.5s a 0"), "3 x 3, 6.5 x 3.5");
}

#[test]
fn a_decimal_input_equals_the_same_decimal_in_the_graph() {
    let body = "ext: idle busy Any(a) | busy: 0 | int: busy idle x!a == 0.02 y!a < 0.02";
    for kernel in ["classic", "parallel"] {
        assert_eq!(
            outputs_in(&graph(body, "1s a 0.02"), &format!("--kernel {kernel}")),
            "1 x 1, 1 y 0"
        );
    }
}

#[test]
fn the_model_file_overrides_parameters() {
    let sandbox =
        graph("param: wait = 1s | param: gain = 2 | idle: 2 * wait | int: idle busy x!gain", "");
    assert_eq!(outputs_in(&sandbox, ""), "2 x 2");
    assert_eq!(outputs_in(&sandbox, "--set a.wait=250ms --set a.gain=0.5"), "0.5 x 0.5");
}

#[test]
fn let_names_and_on_actions() {
    let body = "unmatched: ignore | on: a {v = v + a;} | let: full = v >= 5 | ext: idle busy full | busy: 0 | int: busy idle x!v {v=0;}";
    assert_eq!(run(body, "1s a 2\n2s a 2\n3s a 2"), "3 x 6");
}

#[test]
fn a_range_is_drawn_from_end_to_end() {
    let outputs = outputs_in(&graph("idle: 2ms .. 4ms | int: idle idle x!0", ""), "-t 1s");
    let millis: Vec<_> = outputs
        .split(", ")
        .map(|line| (line.split(' ').next().unwrap().parse::<f64>().unwrap() * 1e3).round() as i32)
        .collect();
    let gaps: std::collections::BTreeSet<_> =
        millis.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert_eq!(gaps, [2, 3, 4].into());
}

#[test]
fn legacy_names_that_are_new_keywords_keep_their_meaning() {
    let body = "state: param outputs | var: elapsed keep | elapsed: 4 | param: 0:0:2:0 | outputs: infinite \
                | ext: idle param keep?0 | int: param outputs x!elapsed";
    assert_eq!(run(body, "1s a 0"), "3 x 4");
}

#[test]
fn a_graph_that_cannot_go_on_names_its_state_and_place() {
    for (body, message) in [
        (
            "ext: idle busy a?1",
            "`a` failed at 00:00:01:000: no `ext:` of state `idle` matches 2 on `a` (g.cdd:5:8)",
        ),
        (
            "ext: idle busy a?2 | ext: idle idle Any(a)?1",
            "several `ext:` of state `idle` match 2 on `a` (g.cdd:7:1 and g.cdd:8:1)",
        ),
        ("idle: 500ms", "the lifetime of state `idle` has run out"),
        ("idle: 0 | int: idle busy x!b", "the value to send on `x` is infinite (g.cdd:8:1)"),
        ("idle: 0 | int: idle busy x!Rand(2,1)", "bounds in the wrong order"),
    ] {
        graph(body, "1s a 2").cdpp("run -m m.ma -e e.ev").exits(3).says(message);
    }
}
