//! Inputs and outputs of spaces.

use super::support::Sandbox;
use super::{KERNELS, history, model, run};

const STAY: &str = "rule : {(0,0)} 1 { t }";

/// The top model's ports `a`, `b` and `out` are those of the space.
fn wired(keys: &str, rules: &str, events: &str) -> Sandbox {
    let top = "[top]\nin : a b\nout : out\nlink : a a@s\nlink : b b@s\nlink : out@s out\n";
    let text = model(&format!("in : a b\nout : out\n{keys}"), rules) + top;
    Sandbox::with(&[("m.ma", &text), ("e.ev", events)])
}

#[test]
fn an_input_without_rules_is_the_result_after_the_default_delay() {
    for delay in ["transport", "inertial"] {
        let keys = format!("delay : {delay}\nlink : a x@s(0,1)\nlink : out@s(0,1) out");
        let sandbox = wired(&keys, STAY, "10ms a 4\n");
        let output = |kernel| sandbox.cdpp(&format!("run -m m.ma -e e.ev {kernel}")).quiet_output();
        assert_eq!(output(KERNELS[0]), "00:00:00:017 out 4\n");
        assert_eq!(output(KERNELS[1]), "00:00:00:000 out 0\n00:00:00:017 out 4\n");
    }
}

#[test]
fn input_rules_chain_on_with_else() {
    let keys = "link : a x@s(0,0)\nlink : b y@s(0, 0)\nportInTransition : x@s(0,0) big\nportInTransition : y@s(0,0) small";
    let rules = format!(
        "{STAY}\n[big]\nrule : 100 1 {{ portValue(thisPort) > 9 }}\nelse : small
         [small]\nrule : {{ portValue(x) + portValue(y) }} 2 {{ t }}"
    );
    let sandbox = wired(keys, &rules, "10ms b 1\n20ms a 50\n30ms a 2\n");
    for kernel in KERNELS {
        assert_eq!(
            history(&sandbox, &format!("-e e.ev {kernel}")),
            "12(0,0)=? 21(0,0)=100 32(0,0)=3"
        );
    }
}

#[test]
fn a_parallel_cell_acts_on_the_first_of_its_inputs_by_name() {
    let sandbox = wired("link : a y@s(0,0)\nlink : b x@s(0,0)", STAY, "10ms a 1\n10ms b 2\n");
    // A classic cell takes both. Keeping the 1 is then a change, beside the 2 that is pending.
    assert_eq!(history(&sandbox, "-e e.ev"), "17(0,0)=1 17(0,0)=2 18(0,0)=1");
    let finished = run(&sandbox, "-e e.ev --kernel parallel")
        .says("s(0,0) has several inputs at 00:00:00:010");
    assert_eq!(super::emissions(&finished.stdout)[3..], ["17(0,0)=2"]);
}

#[test]
fn a_parallel_input_replaces_the_local_rules_of_its_round() {
    let sandbox =
        wired("dim : (1,1)\nlink : a x@s(0,0)", "rule : { (0,0) + 1 } 10 { t }", "10ms a 50\n");
    assert_eq!(history(&sandbox, "-e e.ev -t 20ms"), "10(0,0)=1 17(0,0)=50 20(0,0)=2");
    assert_eq!(history(&sandbox, "-e e.ev -t 20ms --kernel parallel"), "10(0,0)=1 17(0,0)=50");
}

#[test]
fn send_emits_at_once_and_gives_zero() {
    let rules = "rule : { 1 + send(alarm, 9) } 10 { cellPos(1) = 2 and (0,-1) = 1 and (0,0) = 0 }
                 rule : 1 10 { cellPos(1) = 1 }\nrule : {(0,0)} 1 { t }";
    let sandbox = wired("link : alarm@s(0,2) out", rules, "");
    for kernel in KERNELS {
        assert_eq!(history(&sandbox, kernel), "10(0,1)=1 10(0,2)alarm=9 20(0,2)=1");
        assert_eq!(
            sandbox.cdpp(&format!("run -m m.ma {kernel}")).quiet_output(),
            "00:00:00:010 out 9\n"
        );
    }
}

#[test]
fn a_link_can_start_at_a_neighbour_port() {
    let sandbox = wired(
        "neighborPorts : p\nlink : out_p@s(0,0) out",
        "rule : { ~p := 3; ~out := 4; } 5 { t }",
        "",
    );
    assert_eq!(
        sandbox.cdpp("run -m m.ma").quiet_output(),
        "00:00:00:000 out 0\n00:00:00:005 out 3\n"
    );
}

#[test]
fn tuples_pass_through_a_space() {
    let sandbox = wired("link : a x@s(0,0)\nlink : out@s(0,0) out", STAY, "10ms a [1,2]\n");
    sandbox.cdpp("run -m m.ma -e e.ev").exits(0).prints("00:00:00:017 out [1, 2]\n");
}

#[test]
fn one_space_feeds_another() {
    let first = model("out : out\nlink : out@s(0,2) out", "rule : 5 10 { t }");
    let second = "[u]\ntype : flat\nwidth : 2\nheight : 1\ndelay : transport\nborder : wrapped\ndefaultDelayTime : 3
        neighbors : u(0,0)\ninitialValue : 0\nlocalTransition : stay\nin : in\nlink : in in@u(0,1)";
    let text =
        format!("{first}{second}\n[stay]\n{STAY}\n[top]\ncomponents : u\nlink : out@s in@u\n");
    run(&Sandbox::with(&[("m.ma", &text)]), "")
        .exits(0)
        .prints("Mensaje Y / 00:00:00:013 / u(0,1)(08) / out /      5.00000 para u(06)\n");
}

#[test]
fn send_on_a_neighbour_port_leaves_its_value_alone() {
    let rules = "rule : { ~out := 1 + send(out_p, 9); } 5 { time = 0 }
                 rule : { ~out := (0,0)~p + 2; } 5 { t }";
    let sandbox = wired("dim : (1,1)\nneighborPorts : p\nlink : out_p@s(0,0) out", rules, "");
    assert_eq!(history(&sandbox, ""), "5(0,0)=1 10(0,0)=2");
    sandbox.cdpp("run -m m.ma").exits(0).prints("00:00:00:000 out 9\n");
}

#[test]
fn a_link_that_nothing_can_pass_gets_a_warning() {
    for (port, help) in [("p", "did you mean `out_p`?"), ("result", "value leaves on `out`")] {
        let sandbox = wired(&format!("neighborPorts : p\nlink : {port}@s(0,0) out"), STAY, "");
        for command in ["check m.ma", "run -m m.ma"] {
            let finished = sandbox.cdpp(command).exits(0);
            finished.says(&format!("warning: no rule sends on `{port}`")).says(help);
        }
    }
}

#[test]
fn port_value_in_local_rules_gets_a_warning() {
    let sandbox = wired("link : a x@s(0,0)", "rule : { portValue(x) } 1 { t }", "");
    sandbox.cdpp("check m.ma").exits(0).says("`portValue` only in input rules");
}
