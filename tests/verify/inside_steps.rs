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

#[test]
fn what_no_input_can_change_is_known_inside_a_step() {
    let counting = "var: x\nstate: s\ninitial: s\next: s s 1 {x = 5 * in;}";
    let deaf = "var: y\nstate: s\ninitial: s\next: s s 1";
    let sandbox = network(&[("pulse", PULSE), ("a", counting), ("b", deaf), ("c", counting)]);
    let found = report(
        &sandbox,
        "-m m.ma -q 'sup a.x + b.y' 'A[] not (a.x == 5 and b.s)' 'sup a.x + c.x'",
        1,
    );
    assert_eq!((verdicts(&found).as_str(), &found["queries"][0]["value"]), ("svs", &5.0.into()));
    assert!(notes(&found, 2).contains(&"inside-a-step"));
}

#[test]
fn an_output_counts_though_its_step_then_fails() {
    let sender = "unmatched: ignore\nstate: s t\ninitial: s\ns: 1s\nint: s t out!7";
    let drawing =
        "unmatched: ignore\nvar: v\nstate: s\ninitial: s\ns: 1s\nint: s s {v = Rand(3, 1);}";
    for (other, kernel) in [(LAMP, "classic"), (LAMP, "parallel"), (drawing, "parallel")] {
        let queries = "'A[] out != 7' 'A[] a.out != 7' 'A[] not a.t'";
        let found = report(
            &network(&[("a", sender), ("b", other)]),
            &format!("-m m.ma --kernel {kernel} -q {queries}"),
            1,
        );
        assert_eq!(verdicts(&found), "vvv", "{kernel}");
    }
}
