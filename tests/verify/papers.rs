//! The systems of the papers, in `ma-files`.

use crate::support::Sandbox;
use crate::{report, verdicts};

const RAILROAD: &str = "-m ma-files/railroad/railroad.ma";
const SAFETY: &str = "-q 'A[] not (train.passing and gate.open)'";
const ELEVATOR: &str = "-m ma-files/elevator/elevator.ma";
const TO_FLOOR_3: &str = "controller.floor == 3 --> controller.cur_floor == 3";
const SENSORS: &str = "-q ma-files/epuck-verify/sensors.q";

#[test]
fn the_railroad_is_safe_in_eight_timed_states() {
    let sandbox = Sandbox::with_examples();
    for kernel in ["classic", "parallel"] {
        let options =
            format!("{RAILROAD} -q ma-files/railroad/railroad.q --kernel {kernel} --graph g.dot");
        let report = report(&sandbox, &options, 0);
        assert_eq!(
            (verdicts(&report).as_str(), &report["queries"][0]["states"]),
            ("ssss", &8.into())
        );
        let graph = sandbox.read("g.dot");
        assert_eq!([graph.matches(" -> s").count(), graph.matches("train.").count()], [8, 8]);
        assert_eq!(graph.matches("train.trav  293s\\lgate.open  ∞\\lcontroller.tu  ∞").count(), 1);
    }
}

#[test]
fn the_gate_closes_in_exactly_eight_seconds() {
    let closing = "train.appr --> gate.closed";
    let options = format!(
        "{RAILROAD} -q 'sup {closing}' -q '{closing} within 8s' -q '{closing} within 7999ms'"
    );
    let report = report(&Sandbox::with_examples(), &options, 1);
    assert_eq!(verdicts(&report), "ssv");
    assert_eq!(report["queries"][0]["worst"]["time"], "00:00:08:000");
}

#[test]
fn each_loss_breaks_either_safety_or_liveness() {
    let options = format!("verify {RAILROAD} {SAFETY} -q 'gate.closed --> gate.open' --lose each");
    let table = "\
lost           1                 2
nothing        satisfied         satisfied
ap@train       violated at 320s  satisfied
in@train       satisfied         violated
ex@train       satisfied         violated
dn@controller  violated at 320s  satisfied
up@controller  satisfied         violated
";
    let sandbox = Sandbox::with_examples();
    sandbox.cdpp(&options).exits(1).prints(table);
    let report = report(&sandbox, &format!("{RAILROAD} {SAFETY} --lose each"), 1);
    assert_eq!(
        (&report["losses"][3]["lose"], verdicts(&report["losses"][3])),
        (&"dn@controller".into(), "v".into())
    );
}

#[test]
fn a_lost_approach_replays() {
    let sandbox = Sandbox::with_examples();
    let found = sandbox
        .cdpp(&format!("verify {RAILROAD} {SAFETY} --lose all --witness w.ev --graph g.dot"));
    found
        .exits(1)
        .prints("controller: ap?1 is lost")
        .prints("then: train.passing, gate.open")
        .says("--replay w.ev");
    assert!(sandbox.read("g.dot").contains("color=red"));

    sandbox
        .cdpp(&format!("run {RAILROAD} --replay w.ev -l lossy.log"))
        .exits(0)
        .prints("00:05:20:000 entered 1");
    sandbox
        .cdpp(&format!("run {RAILROAD} -e w.ev -t 320s -l plain.log"))
        .exits(0)
        .says("--replay w.ev");
    assert_eq!(
        ["lossy.log", "plain.log"].map(|log| sandbox.read(log).contains(" dn ")),
        [false, true]
    );
}

#[test]
fn the_elevator_serves_floor_three_in_fifteen_seconds_at_worst() {
    let sandbox = Sandbox::with_examples();
    assert_eq!(
        verdicts(&report(&sandbox, &format!("{ELEVATOR} -q ma-files/elevator/elevator.q"), 0)),
        "sssss"
    );
    assert_eq!(verdicts(&report(&sandbox, ELEVATOR, 0)), "ssssss");
    report(&sandbox, &format!("{ELEVATOR} -q '{TO_FLOOR_3} within 14999ms'"), 1);

    let worst = sandbox.cdpp(&format!("verify {ELEVATOR} -q 'sup {TO_FLOOR_3}' --witness w.ev"));
    worst.exits(0).prints("the worst response time is 15s");
    let outputs = sandbox.cdpp(&format!("run {ELEVATOR} --replay w.ev")).quiet_output();
    assert!(
        outputs.starts_with("00:00:05:000 pressed 3\n")
            && outputs.ends_with("00:00:20:000 reached 3\n")
    );

    let slower = format!("verify {ELEVATOR} -q 'sup {TO_FLOOR_3}' --set shaft.slowest=7001ms");
    sandbox.cdpp(&slower).exits(0).prints("the worst response time is 21003ms");
}

#[test]
fn the_epuck_gets_round_its_layout() {
    let options = "-m ma-files/epuck-verify/layout.ma -q ma-files/epuck-verify/layout.q";
    assert_eq!(verdicts(&report(&Sandbox::with_examples(), options, 0)), "ssss");
}

#[test]
fn the_epuck_has_blocked_readings_that_no_rule_handles() {
    let (sandbox, free) =
        (Sandbox::with_examples(), "-m ma-files/epuck.ma --input inir*=0.01,0.05,0.1");
    assert_eq!(verdicts(&report(&sandbox, &format!("{free} {SENSORS}"), 1)), "svvv");

    let paper =
        report(&sandbox, &format!("{free} -q ma-files/epuck-verify/paper.q --witness w.ev"), 0);
    assert_eq!(paper["queries"][0]["trace"]["variables"]["controller.d0"], 0.05);
    let outputs = sandbox.cdpp("run -m ma-files/epuck.ma -e w.ev").quiet_output();
    assert!(
        outputs.lines().rfind(|line| line.contains("outmotor")).unwrap().ends_with("outmotor 1")
    );
}

#[test]
fn the_epuck_drives_on_at_the_reading_of_the_paper() {
    let (sandbox, paper) = (Sandbox::with_examples(), "ma-files/epuck-verify/paper");
    report(&sandbox, &format!("-m ma-files/epuck.ma -e {paper}.ev -q {paper}.q --witness w.ev"), 0);
    let witness = sandbox.read("w.ev");
    for (sensor, metres) in [0.05, 0.01, 0.01, 0.1, 0.1, 0.01, 0.01, 0.01].iter().enumerate() {
        assert!(witness.contains(&format!("inir{sensor} {metres}\n")), "{witness}");
    }
}

#[test]
fn the_corrected_epuck_has_none_and_looks_before_it_turns() {
    let free = "-m ma-files/epuck-verify/corrected.ma --input inir*=0..0.1:real";
    let turns = "-q 'E<> controller.left90' -q 'E<> controller.right90' -q 'E<> controller.about'";
    assert_eq!(
        verdicts(&report(&Sandbox::with_examples(), &format!("{free} {SENSORS} {turns}"), 0)),
        "sssssss"
    );
}

#[test]
fn the_router_discards_some_packets_and_sends_the_rest_in_time() {
    let (sandbox, router) = (Sandbox::with_examples(), "-m ma-files/router/router.ma");
    let found =
        report(&sandbox, &format!("{router} -q ma-files/router/router.q --witness w.ev"), 0);
    assert_eq!(found["queries"][1]["worst"]["time"], "00:00:00:010");
    report(&sandbox, &format!("{router} -q 'E<> router.discardPacket' --witness w.ev"), 0);
    let outputs = sandbox.cdpp(&format!("run {router} --replay w.ev -t 200ms")).quiet_output();
    assert_eq!(outputs, "00:00:00:010 delivered 0\n");
    report(
        &sandbox,
        &format!("{router} -q 'A[] not router.discardPacket' --set router.failRate=-1"),
        0,
    );
}

#[test]
fn the_car_meets_its_deadlines_unless_it_may_be_bumped_at_any_time() {
    let (sandbox, car) = (Sandbox::with_examples(), "-m ma-files/car/car.ma");
    let drive = format!("{car} -e ev-files/car.ev -q deadlines");
    let calm = report(
        &sandbox,
        &format!("{drive} --input insound=0..49:real --input inlight=3..100:real"),
        0,
    );
    assert_eq!(crate::notes(&calm, 0), [""; 0]);
    report(&sandbox, &format!("{drive} --input intouch=1 --witness w.ev"), 1);
    sandbox.cdpp(&format!("run {car} -e w.ev")).exits(1).prints("not succeeded");
}
