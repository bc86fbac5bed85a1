//! When cells emit.

use super::{KERNELS, emissions, history, run, sandbox};

/// The left cell counts every 10 ms up to 3. The right one copies it after 25 ms.
const FOLLOWER: &str = "rule : { min((0,0) + 1, 3) } 10 { cellPos(1) = 0 }\nrule : { (0,-1) } 25 { (0,0) != (0,-1) }\nrule : {} 1 { t }";
const PAIR: &str = "dim : (1,2)\nneighbors : s(0,-1) s(0,0)";

fn of_right_cell(history: &str) -> String {
    history.split(' ').filter(|emission| emission.contains("(0,1)")).collect::<Vec<_>>().join(" ")
}

#[test]
fn transport_delays_cancel_nothing() {
    for kernel in KERNELS {
        let found = of_right_cell(&history(&sandbox(PAIR, FOLLOWER), kernel));
        assert_eq!(found, "35(0,1)=1 45(0,1)=2 55(0,1)=3 60(0,1)=3 70(0,1)=3");
    }
}

#[test]
fn an_inertial_delay_starts_again_with_each_new_result() {
    for kernel in KERNELS {
        let sandbox = sandbox(&format!("{PAIR}\ndelay : inertial"), FOLLOWER);
        assert_eq!(of_right_cell(&history(&sandbox, kernel)), "55(0,1)=3");
    }
}

#[test]
fn only_the_parallel_kernel_emits_the_initial_values() {
    let sandbox = sandbox("initialRowValue : 0 1?2", "rule : {(0,0)} 1 { t }");
    assert_eq!(run(&sandbox, KERNELS[0]).quiet_output(), "");
    let log = run(&sandbox, KERNELS[1]).quiet_output();
    assert_eq!(emissions(&log), ["0(0,0)=1", "0(0,1)=?", "0(0,2)=2"]);
    assert!(
        log.starts_with("Mensaje Y / 00:00:00:000 / s(0,0)(03) / out /      1.00000 para s(02)\n")
    );
}

#[test]
fn classic_neighbours_see_each_of_the_values_that_are_due_together() {
    let rules = "rule : 1 10 { cellPos(1) = 0 and time = 0 }
                 rule : 1 20 { cellPos(1) = 1 and time = 0 }
                 rule : 2 10 { cellPos(1) = 1 and time = 10 }
                 rule : { (0,-1) } 1 { cellPos(1) = 2 and time = 20 }
                 rule : {} 1 { t }";
    let start = "10(0,0)=1 20(0,1)=1 20(0,1)=2";
    assert_eq!(history(&sandbox("", rules), KERNELS[0]), format!("{start} 21(0,2)=1 21(0,2)=2"));
    assert_eq!(history(&sandbox("", rules), KERNELS[1]), format!("{start} 21(0,2)=2"));
}

#[test]
fn classic_cells_emit_in_the_order_of_the_due_list() {
    let rules = "rule : 1 { if(cellPos(1) = 0, 10, 20) } { t }";
    let sandbox = sandbox("dim : (1,4)\nneighbors : s(0,0)", rules);
    assert_eq!(history(&sandbox, KERNELS[0]), "10(0,0)=1 20(0,3)=1 20(0,2)=1 20(0,1)=1");
    assert_eq!(history(&sandbox, KERNELS[1]), "10(0,0)=1 20(0,1)=1 20(0,2)=1 20(0,3)=1");
}

#[test]
fn a_delay_is_cut_to_milliseconds() {
    assert_eq!(history(&sandbox("dim : (1,1)", "rule : 1 { 29 / 10 } { t }"), ""), "2(0,0)=1");
}

#[test]
fn a_quantum_drops_small_changes() {
    let sandbox = sandbox("dim : (1,1)", "rule : { (0,0) / 2 + 8 } 1 { t }");
    assert_eq!(history(&sandbox, "-q 2"), "1(0,0)=8 2(0,0)=12 3(0,0)=14");
    // After each kept result the quantum grows: to 3.8, then to 7.22.
    assert_eq!(history(&sandbox, "-q 2 -y 0.9"), "1(0,0)=8 2(0,0)=12");
    assert!(history(&sandbox, "-q 2 -Y 0.5 -t 9ms").ends_with("9(0,0)=15.96875"));
    sandbox.cdpp("run -m m.ma -q-1").exits(2);
}

#[test]
fn a_loop_without_delay_is_stopped() {
    let sandbox = sandbox("", "rule : { 1 - (0,0) } 0 { t }");
    for kernel in KERNELS {
        sandbox
            .cdpp(&format!("run -m m.ma --max-instant-steps 10 {kernel}"))
            .exits(3)
            .says("zero-time loop at 00:00:00:000 among s");
    }
}
