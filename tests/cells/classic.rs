//! What only classic cells do: pending values, the quantum, and the whole log.

use super::{Sandbox, history, model, sandbox};

/// The right cell starts as 5. At 0, 10 and 20 ms it gives one of these results and delays.
fn right_cell(results: [&str; 3], options: &str) -> String {
    let timed = (0..).zip(results).map(|(step, result)| {
        format!("rule : {result} {{ cellPos(1) = 1 and time = {} }}\n", step * 10)
    });
    let rules = format!(
        "rule : {{ min((0,0) + 1, 2) }} 10 {{ cellPos(1) = 0 }}\n{}rule : {{}} 1 {{ t }}",
        timed.collect::<String>()
    );
    let sandbox = sandbox(
        "dim : (1,2)\ninitialRowValue : 0 05\nin : in\nout : seen\nlink : out@s(0,1) seen",
        &rules,
    );
    sandbox.write("m.ma", sandbox.read("m.ma") + "[top]\nout : seen\nlink : seen@s seen\n");
    // With a log the ordered engine runs, and without one the bulk engine.
    let [plain, logged] = ["", "-l m.log"]
        .map(|log| sandbox.cdpp(&format!("run -m m.ma {options} {log}")).quiet_output());
    assert_eq!(plain, logged);
    let later = plain.lines().filter(|line| !line.starts_with("00:00:00:000"));
    later.map(|line| line[9..].replace(" seen ", "=")).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_result_due_before_all_that_is_pending_meets_the_present_value() {
    assert_eq!(right_cell(["7 90", "5 30", "7 30"], ""), "050=7 090=7");
}

#[test]
fn a_result_due_among_pending_values_meets_the_next_of_them() {
    assert_eq!(right_cell(["7 40", "8 80", "8 40"], ""), "040=7 090=8");
    assert_eq!(right_cell(["7 40", "8 80", "5 40"], ""), "040=7 060=5 090=8");
    assert_eq!(right_cell(["7 40", "8 80", "8 70"], ""), "040=7 090=8");
}

#[test]
fn a_result_due_after_all_that_is_pending_meets_zero() {
    let results = ["7 40", "0 50", "5 50"];
    for options in ["", "--legacy-bugs", "--dialect classic"] {
        assert_eq!(right_cell(results, options), "040=7 070=5");
    }
    assert_eq!(right_cell(results, "--kernel parallel"), "040=7 060=0");
}

#[test]
fn keeping_the_present_value_is_a_change_behind_a_pending_one() {
    assert_eq!(right_cell(["7 40", "{(0,0)} 50", "{} 1"], ""), "040=7 060=5");
}

#[test]
fn a_quantum_cuts_the_values_that_classic_cells_take() {
    let sandbox = sandbox(
        "dim : (1,1)\ninitialValue : 7",
        "rule : { (0,0) - 6 } 1 { (0,0) > -9 }\nrule : {} 1 { t }",
    );
    assert_eq!(history(&sandbox, "-q 5"), "1(0,0)=0 2(0,0)=-5 3(0,0)=-10");
    assert_eq!(history(&sandbox, "-q 5 --kernel parallel"), "1(0,0)=1");
}

/// Two cells between an input and an output, and a queue after them.
fn coupled(kind: &str) -> Sandbox {
    let keys = "dim : (1,2)\nneighbors : s(0,-1) s(0,0)\nin : in idle\nout : out\n\
                link : in poke@s(0,0)\nlink : out@s(0,0) out";
    let space = model(keys, "rule : {(0,0)} 9 { t }").replace("type : cell", kind);
    let top = "[top]\ncomponents : q@queue\nin : in idle\nout : out\n\
               link : in in@s\nlink : idle idle@s\nlink : out@s out\n[q]\npreparation : 1s\n";
    Sandbox::with(&[("m.ma", &(space + top)), ("e.ev", "1ms in 4\n9ms idle 1\n")])
}

/// Each line without what all have in common.
fn brief(log: &str) -> String {
    let log = log.replace("Mensaje ", "").replace("00:00:00:00", "").replace(".00000", "");
    log.lines()
        .map(|line| {
            line.split_whitespace().filter(|word| *word != "/").collect::<Vec<_>>().join(" ") + "\n"
        })
        .collect()
}

#[test]
fn the_classic_dialect_logs_every_message_of_the_cells_in_the_order_of_one_queue() {
    let sandbox = coupled("type : cell");
    let output = sandbox.cdpp("run -m m.ma -e e.ev --dialect classic -l m.log").quiet_output();
    assert_eq!(output, "00:00:00:008 out 4\n");
    let expected = "\
I 0 Root(00) para top(01)
I 0 top(01) para s(02)
I 0 top(01) para q(05)
I 0 s(02) para s(0,0)(03)
I 0 s(02) para s(0,1)(04)
D 0 q(05) ... para top(01)
D 0 s(0,0)(03) ... para s(02)
D 0 s(0,1)(04) ... para s(02)
D 0 s(02) ... para top(01)
D 0 top(01) ... para Root(00)
X 1 Root(00) in 4 para top(01)
X 1 top(01) in 4 para s(02)
X 1 s(02) poke 4 para s(0,0)(03)
D 1 s(0,0)(03) 7 para s(02)
D 1 s(02) 7 para top(01)
D 1 top(01) 7 para Root(00)
* 8 Root(00) para top(01)
* 8 top(01) para s(02)
* 8 s(02) para s(0,0)(03)
Y 8 s(0,0)(03) out 4 para s(02)
D 8 s(0,0)(03) ... para s(02)
Y 8 s(02) out 4 para top(01)
X 8 s(02) neighborchange 4 para s(0,0)(03)
X 8 s(02) neighborchange 4 para s(0,1)(04)
Y 8 top(01) out 4 para Root(00)
D 8 s(0,0)(03) ... para s(02)
D 8 s(0,1)(04) ... para s(02)
D 8 s(02) ... para top(01)
D 8 top(01) ... para Root(00)
X 9 Root(00) idle 1 para top(01)
X 9 top(01) idle 1 para s(02)
D 9 s(02) ... para top(01)
D 9 top(01) ... para Root(00)
";
    assert_eq!(brief(&sandbox.read("m.log")), expected);
}

#[test]
fn without_a_dialect_cells_log_only_what_they_emit_and_flat_ones_with_it_nothing() {
    let cell_lines = |kind, options: &str| {
        let log = coupled(kind)
            .cdpp(&format!("run -m m.ma -e e.ev --no-output -l {options}"))
            .quiet_output();
        let lines = brief(&log);
        lines
            .lines()
            .filter(|line| line.contains("s(0,") || line.contains("para q("))
            .collect::<Vec<_>>()
            .join("; ")
    };
    for kind in ["type : cell", "type : flat"] {
        assert_eq!(cell_lines(kind, ""), "I 0 top(01) para q(05); Y 8 s(0,0)(03) out 4 para s(02)");
    }
    assert_eq!(cell_lines("type : flat", "--dialect classic"), "I 0 top(01) para q(03)");
}

#[test]
fn the_log_of_a_failed_run_ends_with_the_message_on_which_a_cell_failed() {
    let rules = "rule : 1 5 { time = 0 and cellPos(1) = 1 }\nrule : {(0,0)} 5 { time = 0 or cellPos(1) != 1 }";
    let sandbox = sandbox("", rules);
    sandbox
        .cdpp("run -m m.ma --dialect classic -l m.log")
        .exits(3)
        .says("no rule of [r] holds for s(0,1)");
    let end =
        "X 5 s(02) neighborchange 1 para s(0,0)(03)\nX 5 s(02) neighborchange 1 para s(0,1)(04)\n";
    assert!(brief(&sandbox.read("m.log")).ends_with(end), "{}", sandbox.read("m.log"));
}
