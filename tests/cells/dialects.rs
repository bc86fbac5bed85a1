//! How the named dialects evaluate rules, and where they put cells in the hierarchy.

use super::{Sandbox, emissions, sandbox};

/// The last value of the first cell, after it has followed `rule` once.
fn result(keys: &str, rule: &str, dialect: &str) -> f64 {
    let sandbox = sandbox(&format!("dim : (1,1)\n{keys}"), rule);
    let run = format!("run -m m.ma -t 1ms --no-output -l -LY -w 20-9 --dialect {dialect}");
    let log = sandbox.cdpp(&run).quiet_output();
    let log = log.replace("0 / L / ", "").replace(" / s(01)", "");
    emissions(&log).last().unwrap().rsplit('=').next().unwrap().parse().unwrap()
}

#[test]
fn only_santi_draws_for_an_operand_that_cannot_matter() {
    let rules = "rule : 1 1 { (0,0) = 9 and random < 1 }\nrule : { trunc(random * 10000) } 1 { t }";
    let drawn = ["classic", "lopez", "santi"].map(|dialect| result("", rules, dialect));
    assert_eq!(drawn, [5205.0, 3237.0, 3243.0]);
}

#[test]
fn only_santi_reads_initial_values_in_double_precision() {
    let read = |dialect| result("initialValue : 0.1", "rule : { (0,0) * 1000 } 1 { t }", dialect);
    assert_eq!(["classic", "lopez", "santi"].map(read), [100.00000149, 100.00000149, 100.0]);
}

/// Two spaces and two servers that all draw, nested and linked as the bits of `shape` say.
fn tangle(shape: u32) -> String {
    let bit = |index: u32| shape >> index & 1 == 1;
    let mut members = ["a", "b", "p@cpu", "inner"];
    members.rotate_left(shape as usize % 4);
    let mut text = format!(
        "[top]\ncomponents : g@generator {}\nout : out\n\
         [inner]\ncomponents : q@cpu\nin : in\nout : out\nlink : in in@q out@q out\n\
         [g]\ndistribution : constant\nvalue : 4\n[p]\ndistribution : poisson\nmean : 1\n\
         [q]\ndistribution : poisson\nmean : 1\n\
         [local]\nrule : {{ randInt(3) }} 1000 {{ (0,0) > 3 }}\nrule : {{}} 0 {{ t }}\n\
         [poked]\nrule : {{ 4 + randInt(50) {} }} 1000 {{ t }}\n",
        members.join(" "),
        if bit(2) { "+ send(echo, 7)" } else { "" },
    );
    for space in ["a", "b"] {
        text += &format!(
            "[{space}]\ntype : cell\ndim : (1,2)\ndelay : inertial\nborder : wrapped\n\
             defaultDelayTime : 0\nneighbors : (0,0) (0,1)\ninitialValue : 0\nlocalTransition : local\n\
             in : in\nout : out echo\nlink : in in@{space}(0,0) out@{space}(0,0) out echo@{space}(0,0) echo\n\
             portInTransition : in@{space}(0,0) poked\n[top]\nlink : echo@{space} out\n"
        );
    }
    for name in ["a", "b", "p", "inner"] {
        text += &format!("link : out@g in@{name} out@{name} out\n");
    }
    text + if bit(3) { "link : out@a in@inner out@b in@p\n" } else { "" }
}

#[test]
fn a_log_changes_no_result_where_cells_are_components() {
    for (shape, dialect) in (0..16).flat_map(|shape| [(shape, "classic"), (shape, "santi")]) {
        let sandbox = Sandbox::with(&[("m.ma", &tangle(shape))]);
        let run = |log| {
            sandbox.cdpp(&format!("run -m m.ma -t 60s --dialect {dialect} {log}")).exits(0).stdout
        };
        let plain = run("");
        assert!(plain.lines().count() > 60, "{plain}");
        assert_eq!(plain, run("-l m.log"), "shape {shape}, {dialect}");
    }
}

#[test]
fn the_outputs_of_cells_come_after_those_of_the_siblings_of_their_space() {
    let sandbox =
        sandbox("initialValue : 7\nout : out\nlink : out@s(0,0) out", "rule : {} 1 { t }");
    let top = "[top]\ncomponents : g@generator\nout : cell atomic\nlink : out@s cell out@g atomic\n\
               [g]\ndistribution : constant\nvalue : 1\n";
    sandbox.write("m.ma", sandbox.read("m.ma") + top);
    let run = |option| {
        sandbox.cdpp(&format!("run -m m.ma -t 0 --format classic {option}")).quiet_output()
    };
    assert_eq!(run("--dialect santi"), "00:00:00:000 atomic 0\n00:00:00:000 cell 7\n");
    assert_eq!(run("--kernel parallel"), "00:00:00:000 cell 7\n00:00:00:000 atomic 0\n");
}
