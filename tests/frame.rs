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

/// Takes any request, and replies 1 to the first. `then` is its state after that.
fn server(then: &str) -> String {
    format!(
        "state: idle busy deaf\ninitial: idle\next: idle busy Any(request)\nbusy: 1s
         int: busy {then} reply!1\next: deaf deaf Any(request) keep\n"
    )
}

/// Sends these requests, 5 s apart, and hears no reply.
fn generator(values: &[i32]) -> String {
    let step =
        |(at, value)| format!("state: s{0}\ns{at}: 5s\nint: s{at} s{0} request!{value}\n", at + 1);
    "state: s0\ninitial: s0\n".to_owned() + &values.iter().enumerate().map(step).collect::<String>()
}

/// The cases, on both kernels, of a model against a client and perhaps a listener to both.
#[track_caller]
fn cases(model: &str, client: &str, listener: Option<&str>) -> String {
    let sandbox = copy_of("testdata/frame");
    let mut frame = "[client]\nsource : client.cdd\n[top]\ncomponents : client@ggad
        in : reply\nout : request\nlink : request@client request\n"
        .to_owned();
    if let Some(listener) = listener {
        frame += "components : ear@ggad\nlink : reply reply@ear\nlink : request@client sent@ear
            [ear]\nsource : ear.cdd\n";
        sandbox.write("ear.cdd", format!("in: sent reply\n{listener}\n"));
    } else if client.contains("reply") {
        frame += "link : reply reply@client\n";
    } else {
        frame = frame.replace("in : reply\n", "");
    }
    sandbox.write("f.ma", frame);
    sandbox.write("server.cdd", format!("in: request\nout: reply\n{model}\n"));
    sandbox.write("client.cdd", format!("in: reply\nout: request\n{client}\n"));
    let [classic, parallel] = ["classic", "parallel"].map(|kernel| {
        let finished = sandbox.cdpp(&format!("frame -m server.ma -f f.ma --kernel {kernel}"));
        let verdict = finished.stdout.split_once("Verdict: ");
        verdict.unwrap_or_else(|| panic!("{}", finished.stderr)).1.trim().to_owned()
    });
    assert_eq!(classic, parallel);
    classic
}

const CLIENT: &str = "state: ask wait\ninitial: ask\nask: 2s\nint: ask wait request!1
    ext: wait ask reply == 1\n";

#[test]
fn a_wait_is_in_vain_even_while_the_model_ticks() {
    for tick in ["1s", "1s .. 3s"] {
        let ticking = server("deaf") + &format!("deaf: {tick}\nint: deaf deaf");
        assert_eq!(cases(&ticking, CLIENT, None), "incomplete-model");
        let impatient = format!("{CLIENT}wait: 5s\nint: wait ask");
        assert_eq!(cases(&ticking, &impatient, None), "exact");
    }
    assert_eq!(cases(&server("idle"), CLIENT, None), "exact");
}

#[test]
fn a_listener_waits_only_where_the_frame_has_put_it() {
    let pairing = "state: idle waiting\ninitial: idle
        ext: idle waiting Any(sent)\next: waiting idle Any(reply)";
    assert_eq!(cases(&server("deaf"), &generator(&[1, 1]), Some(pairing)), "incomplete-model");
    assert_eq!(cases(&server("idle"), &generator(&[1, 1]), Some(pairing)), "exact");

    let counting = "unmatched: ignore\nstate: off even odd\ninitial: off
        ext: off even Any(sent)\next: even odd Any(reply)\next: odd even Any(reply)";
    for requests in [&[1; 2][..], &[1; 3]] {
        assert_eq!(cases(&server("idle"), &generator(requests), Some(counting)), "exact");
    }
}

#[test]
fn a_range_is_covered_like_the_list_of_its_values() {
    let judged = |guard: &str, sent: &[i32]| {
        cases(&server("idle").replacen("Any(request)", guard, 1), &generator(sent), None)
    };
    for guard in [
        "request == 1 or request == 2 or request == 3",
        "request >= 1 and request <= 3",
        "request > 0 and 4 > request",
        "Between(1, request, 3)?1",
    ] {
        assert_eq!(judged(guard, &[1]), "coverage-risk", "{guard}");
        assert_eq!(judged(guard, &[1, 3]), "coverage-risk", "{guard}");
        assert_eq!(judged(guard, &[1, 2, 3]), "exact", "{guard}");
    }
    for guard in ["Any(request)", "request >= 1", "request < 0 or request > 5"] {
        assert_eq!(judged(guard, &[7]), "exact", "{guard}");
    }
}

#[test]
fn what_a_failure_forestalls_is_not_lacking() {
    let model = "state: idle busy more\ninitial: idle\nbusy: 1s\nmore: 1ms
        ext: idle busy request == 1\next: idle idle request == 2\nint: busy more reply!1\n";
    let client = "state: ask wait again done\ninitial: ask\nask: 1s\nagain: 1s
        int: ask wait request!1\next: wait again reply == 1\nint: again done request!2";
    let judged =
        |last: &str, client: &str| cases(&format!("{model}int: more idle {last}"), client, None);
    assert_eq!(judged("", client), "exact");
    assert_eq!(judged("reply!9", client), "bias");
    assert_eq!(judged("reply!9", &client.replace("request!2", "")), "coverage-risk, bias");
    assert_eq!(judged("reply!Divide(1, 0)", client), "unknown");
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
        ("cruise", "scenario2", json!(["coverage-risk", "bias"]), ["satisfied", "violated"], 1),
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
