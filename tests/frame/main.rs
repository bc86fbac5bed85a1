//! `cdpp frame`: each verdict, and the paper's cruise controller.

#[path = "../support/mod.rs"]
mod support;

mod machines;
mod oracle;

use serde_json::{Value, json};
use support::Sandbox;

fn copy_of(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(folder, ".");
    sandbox
}

fn sandbox() -> Sandbox {
    copy_of("testdata/frame")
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
    let sandbox = sandbox();
    for (verdict, status, steps) in [
        ("exact", 0, None),
        ("coverage-risk", 0, Some(1)),
        ("bias", 1, Some(2)),
        ("outside-domain", 1, Some(1)),
        ("incomplete-model", 1, Some(2)),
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
    let found = report(&sandbox(), "-m server.ma -f outside-domain.ma --unmatched ignore", 1);
    assert_eq!(found["cases"], json!(["outside-domain"]));
    assert_eq!(found["compatibility"]["runs"]["verdict"], "satisfied");
}

#[test]
fn a_value_that_a_condition_names_must_be_sent() {
    let sandbox = sandbox();
    edit(&sandbox, "server.cdd", "request == 2", "request == 2 or request == 7");
    sandbox.cdpp("frame -m server.ma -f exact.ma").exits(0).prints("would accept 7 on `request`");
}

/// A frame that is one graph, `client.cdd`.
const FRAME: &str = "[top]\ncomponents : client@ggad\nin : reply\nout : request
    link : request@client request\nlink : reply reply@client\n[client]\nsource : client.cdd\n";

/// The cases, which are the same on both kernels, and the report.
#[track_caller]
fn judge(model: &str, client: &str) -> (String, String) {
    let sandbox = sandbox();
    sandbox.write("f.ma", FRAME);
    sandbox.write("server.cdd", format!("in: request\nout: reply\n{model}\n"));
    sandbox.write("client.cdd", format!("in: reply\nout: request\n{client}\n"));
    let [classic, parallel] = ["classic", "parallel"].map(|kernel| {
        let finished = sandbox.cdpp(&format!("frame -m server.ma -f f.ma --kernel {kernel}"));
        let verdict = finished.stdout.split_once("Verdict: ");
        let verdict = verdict.unwrap_or_else(|| panic!("{}", finished.stderr)).1.trim().to_owned();
        (verdict, finished.stdout + &finished.stderr)
    });
    assert_eq!(classic.0, parallel.0);
    classic
}

/// It replies 1 to each request that passes this guard.
fn server(guard: &str) -> String {
    format!(
        "state: idle busy\ninitial: idle\next: idle busy {guard}\nbusy: 1s\nint: busy idle reply!1\n"
    )
}

/// It makes this request, and again after each reply.
fn client(request: &str) -> String {
    format!(
        "state: ask wait\ninitial: ask\nask: 2s .. 4s\nint: ask wait request!({request})
        ext: wait ask reply == 1\n"
    )
}

#[test]
fn equivalent_guards_get_the_same_verdict() {
    for guard in [
        "request == 1 or request > 150",
        "request - 100 > 50 or 3 * request == 3",
        "not (request <= 150 and request != 1)",
        "2 * request > request + 150 or Between(1, request, 1)",
        "Pow(request, 3) > 3375000 or 1 / request == 1",
        "request > 0 and (request * request > 22500 or request == 1)",
        "Compare(request, 150, request == 1, 0, 1)",
        "request > most or request == 1\nvar: most\nmost: 150",
    ] {
        let (cases, report) = judge(&server(guard), &client("1"));
        assert_eq!(cases, "coverage-risk", "{guard}");
        assert!(report.contains("would accept 151 on `request`"), "{report}");
        assert_eq!(
            judge(&server(guard), &client("1 + 199 * (elapsed > 3s)")).0,
            "exact",
            "{guard}"
        );
    }
}

#[test]
fn a_decimal_is_one_value_in_either_precision() {
    assert_eq!(judge(&server("request == 0.1"), &client("0.1")).0, "exact");
}

#[test]
fn values_that_the_model_keeps_all_differ() {
    let keeping = |action: &str| {
        let model = server(&format!("Any(request) {{kept = {action};}}")) + "var: kept";
        judge(&model.replace("reply!1", "reply!(1 + 0 * kept)"), &client("1")).0
    };
    assert_eq!(keeping("7"), "exact");
    for action in ["request", "request > 5", "Round(request / 1000)"] {
        assert_eq!(keeping(action), "coverage-risk", "{action}");
    }
}

#[test]
fn a_guard_that_cannot_be_worked_out_is_not_exact() {
    let (cases, report) = judge(&server("request - request == 0"), &client("1"));
    assert_eq!(cases, "unknown");
    assert!(report.contains("not known which values on `request`"), "{report}");
}

#[test]
fn a_frame_that_stops_leaves_longer_traces_out() {
    let once = client("1").replace("ext: wait ask", "state: done\next: wait done");
    let (cases, report) = judge(&server("Any(request)"), &once);
    assert_eq!(cases, "coverage-risk");
    assert!(report.contains("2 of 2 transitions"), "{report}");
}

#[test]
fn what_only_other_timing_shows_is_a_risk() {
    let hasty =
        "state: rash\next: idle rash Any(request) and elapsed < 1s\nrash: 1s\nint: rash idle";
    let model = server("Any(request) and elapsed >= 1s") + hasty + " reply!1";
    assert!(judge(&model, &client("1")).1.contains("would use server: idle -> rash"));
    assert_eq!(judge(&model, &client("1").replace("2s", "0s")).0, "exact");

    let model = server("Any(request) {late = elapsed >= 1s;}").replace("!1", "!late") + "var: late";
    let (cases, report) = judge(&model, &client("1"));
    assert_eq!(cases, "coverage-risk");
    assert!(report.contains("would give 0 on `reply`"), "{report}");
}

#[test]
fn a_model_that_stops_answering_is_incomplete_even_while_it_ticks() {
    let deaf = "state: deaf\next: deaf deaf Any(request) keep\ndeaf: 1s .. 3s\nint: deaf deaf";
    let model = server("Any(request)").replace("busy idle", "busy deaf") + deaf;
    assert_eq!(judge(&model, &client("1")).0, "coverage-risk, incomplete-model");
}

#[test]
fn an_output_that_the_frame_only_tolerates_need_not_come() {
    let sink = "state: ask\ninitial: ask\nask: 2s\nint: ask ask request!1\nvar: last
        ext: ask ask Any(reply) and last != 9 keep {last = reply;}";
    assert_eq!(judge(&server("Any(request)"), sink).0, "exact");
}

#[test]
fn a_transducer_may_be_ready_before_the_stimulus() {
    let sandbox = sandbox();
    let frame = FRAME.replace("reply@client", "reply@ear\ncomponents : ear@ggad");
    sandbox.write("f.ma", frame + "[ear]\nsource : ear.cdd");
    sandbox.write("client.cdd", "out: request\nstate: s t\ninitial: s\ns: 1s\nint: s t request!2");
    for (more, cases, status) in [
        ("", json!(["coverage-risk"]), 0),
        ("ext: one two Any(reply)", json!(["coverage-risk", "incomplete-model"]), 1),
    ] {
        let ear = "in: reply\nstate: none one two\ninitial: none\next: none one Any(reply)";
        sandbox.write("ear.cdd", format!("{ear}\n{more}"));
        assert_eq!(report(&sandbox, "-m server.ma -f f.ma", status)["cases"], cases);
    }
}

#[test]
fn what_a_failure_forestalls_is_not_compared() {
    let failing = server("Any(request)").replace("reply!1", "reply!Divide(1, 0)");
    assert_eq!(judge(&failing, &client("1")).0, "unknown");
}

#[test]
fn a_port_that_the_model_lacks_is_a_mismatch_even_if_unused() {
    for (ports, case) in [("in : reply", "incomplete-model"), ("out : request", "outside-domain")] {
        let sandbox = sandbox();
        edit(&sandbox, "exact.ma", ports, &format!("{ports} other"));
        assert_eq!(report(&sandbox, "-m server.ma -f exact.ma", 1)["cases"], json!([case]));
    }
}

#[test]
fn a_risk_is_found_in_a_product_without_end() {
    let sandbox = sandbox();
    let counting = "var: n\next: wait1 ask1 reply == 1 and n >= 0 {n = n + 1;}";
    edit(&sandbox, "coverage-risk.cdd", "ext: wait1 done reply == 1", counting);
    let found = report(&sandbox, "-m server.ma -f coverage-risk.ma --max-states 100", 4);
    assert_eq!(found["cases"], json!(["coverage-risk"]));
}

#[test]
fn scope_and_coverage_list_what_is_left_out() {
    let sandbox = sandbox();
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
    let (sandbox, exact) = (sandbox(), "-m server.ma -f exact.ma");
    report(&sandbox, &format!("{exact} -q 'client.waiting --> client.thinking within 1s'"), 0);
    let found = report(
        &sandbox,
        &format!("{exact} -q 'E<> client.asked == 2' -q 'A[] not server.second'"),
        1,
    );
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
    let sandbox = sandbox();
    edit(&sandbox, "exact.ma", "client", "server");
    sandbox
        .cdpp("frame -m server.ma -f exact.ma -q 'E<> frame_server.waiting'")
        .exits(0)
        .says("`frame_server`");
}

#[test]
fn the_cruise_controller_gets_the_verdicts_of_the_paper() {
    let sandbox = copy_of("ma-files/cruise");
    for (model, frame, cases, targets, status) in [
        ("cruise", "case1", json!(["coverage-risk"]), ["satisfied", "satisfied"], 0),
        ("partial", "case2", json!(["outside-domain"]), ["violated", "violated"], 1),
        ("cruise", "scenario1", json!(["bias", "outside-domain"]), ["satisfied", "violated"], 1),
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
        .prints("19 of 19 transitions (100%)\nVerdict: exact");
}
