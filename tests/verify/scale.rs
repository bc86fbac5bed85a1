//! The models of the benchmark, and the reductions that let large ones be proved.

use crate::models::{Model, Protocol, csma, fischer, queues, train_gate};
use crate::report;
use crate::support::Sandbox;

fn sandbox(model: &Model) -> Sandbox {
    let sandbox = Sandbox::new();
    model.files.iter().for_each(|(name, text)| sandbox.write(name, text));
    sandbox.write("model.q", &model.query);
    sandbox
}

/// These sizes are large enough for the search to forget bounds.
#[test]
fn each_protocol_is_proved_and_its_flawed_twin_refuted() {
    for (protocol, size) in [(fischer as Protocol, 6), (csma, 5), (train_gate, 5)] {
        let options = "-m model.ma -q model.q --max-memory 2";
        let proof = report(&sandbox(&protocol(size, false)), options, 0);
        assert!(proof["stats"]["states"].as_u64() > Some(1024), "{proof}");
        let flawed = sandbox(&protocol(size, true));
        report(&flawed, &format!("{options} --witness w.ev"), 1);
        assert_eq!(flawed.cdpp("run -m model.ma --replay w.ev").exits(0).stderr, "");
    }
}

#[test]
fn fischer_excludes_just_if_the_pause_outlasts_the_claim() {
    let sandbox = sandbox(&fischer(6, false));
    for (pause, status) in [("10001ms", 0), ("10s", 1)] {
        report(
            &sandbox,
            &format!("-m model.ma -q model.q --ties all --set p6.pause={pause}"),
            status,
        );
    }
}

/// Each train takes two steps to come and halt, the first only one.
#[test]
fn a_state_that_is_found_with_slack_has_a_shortest_trace() {
    let query = "'E<> p1.halted and p2.halted and p3.halted and p4.halted and p5.halted'";
    let found = report(&sandbox(&train_gate(6, false)), &format!("-m model.ma -q {query}"), 0);
    assert!(found["queries"][0]["states"].as_u64() > Some(1024));
    assert_eq!(found["queries"][0]["trace"]["steps"].as_array().unwrap().len(), 11);
}

/// Were the source free to be quicker than the server, its jobs would pile up without bound.
#[test]
fn a_count_that_only_timing_bounds_is_proved_bounded() {
    let model = queues(1_000_000_000);
    let sandbox = sandbox(&model);
    let source = "out: done\nvar: made\nstate: making\ninitial: making\nmaking: 5s .. 6s\n\
        int: making making done!made {made = (made + 1) * (made < 999);}";
    sandbox.write("source.cdd", source);
    let found = report(&sandbox, "-m model.ma -q model.q --max-states 50000", 0);
    assert!(found["stats"]["states"].as_u64() > Some(1024));
}

#[test]
fn the_queues_fill_up() {
    let options = "-m model.ma -q model.q -q 'E<> first.jobs + second.jobs == 6'";
    report(&sandbox(&queues(3)), options, 0);
}

/// Each round leaves a zone inside that of the round before, until the quick clock strikes twice.
#[test]
fn a_cycle_among_covering_zones_is_no_endless_wait() {
    let model = "[top]\ncomponents : slow@ggad quick@ggad ear@ggad\n\
        link : tick@slow slow@ear\nlink : tick@quick quick@ear\n\
        [slow]\nsource : clock.cdd\n[quick]\nsource : clock.cdd\nperiod : 9s\n[ear]\nsource : ear.cdd";
    let clock = "out: tick\nparam: period = 10s\nstate: new going\ninitial: new\nnew: 0s .. 9s\n\
        going: period\nint: new going tick!1\nint: going going tick!1";
    let ear = "in: slow quick\nunmatched: ignore\nstate: none once twice\ninitial: none\n\
        ext: none once Any(quick)\next: once none Any(slow)\next: once twice Any(quick)";
    let sandbox = Sandbox::with(&[("m.ma", model), ("clock.cdd", clock), ("ear.cdd", ear)]);
    let options = "-m m.ma -q 'A<> ear.twice'";
    let proof = report(&sandbox, options, 0);
    // It takes the second search.
    assert!(proof["stats"]["states"].as_u64() > proof["queries"][0]["states"].as_u64());
    report(&sandbox, &format!("{options} --set quick.period=10s"), 1);
}
