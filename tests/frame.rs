//! `cdpp frame`: each verdict, and the paper's cruise controller.

mod support;

use serde_json::{Value, json};
use support::Sandbox;

fn copy_of(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(folder, ".");
    sandbox
}

#[track_caller]
fn report(sandbox: &Sandbox, options: &str, status: i32) -> Value {
    serde_json::from_str(&sandbox.cdpp(&format!("frame --json {options}")).exits(status).stdout)
        .unwrap()
}

fn edit(sandbox: &Sandbox, file: &str, from: &str, to: &str) {
    assert!(sandbox.read(file).contains(from));
    sandbox.write(file, sandbox.read(file).replace(from, to));
}

#[test]
fn each_verdict_comes_with_its_shortest_trace() {
    let sandbox = copy_of("testdata/frame");
    for (verdict, status, steps) in [
        ("exact", 0, None),
        ("coverage-risk", 0, Some(0)),
        ("bias", 1, Some(4)),
        ("outside-domain", 1, Some(3)),
        ("incomplete-model", 1, Some(4)),
    ] {
        for kernel in ["classic", "parallel"] {
            let report = report(
                &sandbox,
                &format!("-m server.ma -f {verdict}.ma --kernel {kernel}"),
                status,
            );
            assert_eq!(report["cases"], json!([verdict]));
            assert_eq!(
                report["evidence"][0]["trace"]["steps"].as_array().map(Vec::len),
                steps,
                "{verdict}"
            );
        }
    }
}

#[test]
fn an_ignored_input_is_not_accepted_either() {
    let found = report(
        &copy_of("testdata/frame"),
        "-m server.ma -f outside-domain.ma --unmatched ignore",
        1,
    );
    assert_eq!(found["cases"], json!(["coverage-risk", "outside-domain", "incomplete-model"]));
    assert_eq!(found["compatibility"]["runs"]["verdict"], "satisfied");
}

#[test]
fn a_value_that_a_condition_names_must_be_sent() {
    let sandbox = copy_of("testdata/frame");
    edit(&sandbox, "server.cdd", "request == 2", "request == 2 or request == 7");
    sandbox.cdpp("frame -m server.ma -f exact.ma").exits(0).prints("would accept 7 on `request`");
}

#[test]
fn a_model_that_stops_answering_is_incomplete() {
    let sandbox = copy_of("testdata/frame");
    edit(&sandbox, "exact.cdd", "wait2 done", "wait2 ask1");
    edit(
        &sandbox,
        "server.cdd",
        "int: second idle reply!2",
        "int: second deaf reply!2\nstate: deaf\next: deaf deaf Any(request)",
    );
    assert_eq!(
        report(&sandbox, "-m server.ma -f exact.ma", 1)["cases"],
        json!(["incomplete-model"])
    );
}

#[test]
fn scope_and_coverage_list_what_is_left_out() {
    let sandbox = copy_of("testdata/frame");
    let coverage = &report(&sandbox, "-m server.ma -f coverage-risk.ma", 0)["coverage"];
    assert_eq!(
        coverage["states"],
        json!({ "covered": 2, "total": 3, "missed": [{ "name": "server.second", "place": "server.cdd:3:19" }] })
    );
    assert_eq!([&coverage["transitions"]["covered"], &coverage["transitions"]["total"]], [2, 4]);

    edit(&sandbox, "exact.ma", " request\n", " order\n");
    let found = report(&sandbox, "-m server.ma -f exact.ma", 1);
    let scope = json!({ "stimulated": [], "observed": ["reply"], "missing": ["order"], "undriven": ["request"], "unobserved": [] });
    assert_eq!(found["scope"], scope);
    assert!(found["cases"].as_array().unwrap().contains(&"outside-domain".into()));
}

#[test]
fn the_acceptor_and_the_limits_decide_the_status_too() {
    let (sandbox, exact) = (copy_of("testdata/frame"), "-m server.ma -f exact.ma");
    report(&sandbox, &format!("{exact} -q 'client.wait1 --> client.ask2 within 1s'"), 0);
    let found =
        report(&sandbox, &format!("{exact} -q 'E<> client.done' -q 'A[] not server.second'"), 1);
    assert_eq!(
        [&found["compatibility"]["targets"], &found["compatibility"]["acceptor"]],
        ["satisfied", "violated"]
    );
    assert_eq!(
        report(&sandbox, &format!("{exact} --max-states 2"), 4)["cases"],
        json!(["unknown"])
    );
}

#[test]
fn an_atomic_of_the_frame_gives_way_to_a_namesake() {
    let sandbox = copy_of("testdata/frame");
    edit(&sandbox, "exact.ma", "client", "server");
    sandbox
        .cdpp("frame -m server.ma -f exact.ma -q 'E<> frame_server.done'")
        .exits(0)
        .says("`frame_server`");
}

#[test]
fn the_cruise_controller_gets_the_verdicts_of_the_paper() {
    let sandbox = copy_of("ma-files/cruise");
    for (model, frame, cases, targets, status) in [
        ("cruise", "case1", json!(["coverage-risk"]), ["satisfied", "satisfied"], 0),
        ("partial", "case2", json!(["outside-domain"]), ["violated", "violated"], 1),
        ("cruise", "scenario1", json!(["outside-domain"]), ["violated", "violated"], 1),
        (
            "cruise",
            "scenario2",
            json!(["coverage-risk", "bias", "incomplete-model"]),
            ["satisfied", "violated"],
            1,
        ),
        ("cruise", "scenario3", json!(["exact"]), ["satisfied", "satisfied"], 0),
    ] {
        let found = report(&sandbox, &format!("-m {model}.ma -f {frame}.ma -q acceptor.q"), status);
        assert_eq!(found["cases"], cases, "{frame}");
        assert_eq!(
            [0, 1].map(|query| &found["compatibility"]["queries"][query]["verdict"]),
            targets,
            "{frame}"
        );
    }
    sandbox
        .cdpp("frame -m cruise.ma -f scenario3.ma")
        .exits(0)
        .prints("17 of 17 transitions (100%)\nVerdict: exact");
}
