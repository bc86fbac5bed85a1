//! States that an atomic enters and leaves within one step.

use crate::{network, notes, report, verdicts};

/// It sends 1 and then 0, in one step.
const PULSE: &str = "unmatched: ignore\noutputs: written\nstate: ready over\ninitial: ready
    ready: 1s\nint: ready over out!1 out!0";
const LAMP: &str = "state: off on\ninitial: off\next: off on in == 1\next: on off in == 0";

#[test]
fn every_kind_of_query_sees_them() {
    let sandbox = network(&[("pulse", PULSE), ("lamp", LAMP)]);
    let queries = "'A[] not lamp.on' 'E<> lamp.on and pulse.over' 'E<> lamp.on and pulse.ready' \
        'A<> lamp.on' 'E[] lamp.off' 'lamp.on --> false' 'lamp.on --> lamp.off within 0s'";
    for kernel in ["classic", "parallel"] {
        let found = report(&sandbox, &format!("-m m.ma --kernel {kernel} -q {queries}"), 1);
        assert_eq!(verdicts(&found), "vsvsvvs");
        assert_eq!(found["queries"][0]["trace"]["inside"]["states"]["lamp"], "on");
        assert_eq!(found["queries"][6]["vacuous"], false);
    }
    sandbox
        .cdpp("verify -m m.ma -q 'A[] not lamp.on'")
        .exits(1)
        .prints("inside that step: lamp.on");
}

#[test]
fn atomics_that_get_the_same_messages_stay_alike() {
    let sandbox = network(&[("pulse", PULSE), ("a", LAMP), ("b", LAMP)]);
    let found = report(&sandbox, "-m m.ma -q 'A[] a.on == b.on' 'A[] a.off and b.off'", 1);
    assert_eq!(verdicts(&found), "sv");
    assert!(notes(&found, 0).contains(&"inside-a-step"));
    sandbox
        .cdpp("verify -m m.ma -q 'A[] not (a.on and b.on)'")
        .exits(0)
        .prints(".on` comes and goes");
}

#[test]
fn a_state_counts_though_its_step_then_fails() {
    let stuck = LAMP.replace("in == 0", "in == 5");
    let found =
        report(&network(&[("pulse", PULSE), ("lamp", &stuck)]), "-m m.ma -q 'A[] lamp.off'", 1);
    assert_eq!(found["queries"][0]["trace"]["ending"], "fails");
}

#[test]
fn a_wait_ends_inside_a_step_even_if_the_next_begins_there() {
    let again = PULSE.replace("ready over out!1 out!0", "ready ready out!1 out!0");
    let found = report(
        &network(&[("pulse", &again), ("lamp", LAMP)]),
        "-m m.ma -q 'sup lamp.off --> lamp.on'",
        0,
    );
    assert_eq!(found["queries"][0]["worst"]["time"], "00:00:01:000");
}
