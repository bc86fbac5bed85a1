//! `cdpp drawlog`. The layouts are those of the drawlog of CD++.

mod support;

use support::{Finished, Sandbox};

/// The atomic's type is unknown, and the rules are missing: drawing needs neither.
fn sandbox(keys: &str, log: &str) -> Sandbox {
    let model = format!(
        "[top]\ncomponents : s pump@Pump\n[s]\ntype : cell\ndelay : transport\nborder : wrapped
         defaultDelayTime : 1\ninitialValue : 0\n{keys}\n"
    );
    Sandbox::with(&[("m.ma", &model), ("m.log", log)])
}

const FLAT: &str = "dim : (2,3)\nneighbors : s(0,0)\ninitialRowValue : 0 1?0\nneighborPorts : heat";
const LOG: &str = "\
Mensaje I / 00:00:00:000 / Root(00) para top(01)
Mensaje Y / 00:00:00:050 / S(1,0)(06) / out /      2.25000 para s(02)
Mensaje Y / 00:00:00:050 / other(1,1)(16) / out /      7.00000 para other(12)
Mensaje Y / 00:00:00:050 / s(1,1)(07) / out_heat /      9.00000 para s(02)
0 / L / Y / 00:00:00:120:0 / s(0,0)(03) / out /            ? / s(02)
";

fn draw(options: &str) -> Finished {
    sandbox(FLAT, LOG).cdpp(&format!("drawlog -mm.ma -lm.log {options}"))
}

fn headings(options: &str) -> Vec<String> {
    let frames = draw(options).quiet_output();
    frames.lines().filter(|line| line.starts_with("Line")).map(str::to_owned).collect()
}

#[test]
fn a_frame_has_a_heading_numbers_and_a_border() {
    let expected = "\
Line : 7 - Time: 00:00:00:120
        0   1   2 
    +------------+
   0|   ?   ? 0.0|
   1| 2.2 0.0 0.0|
    +------------+

";
    assert_eq!(draw("-cS -w4 -p1 -t00:00:00:120").quiet_output(), expected);
}

#[test]
fn there_is_a_frame_for_each_instant_or_each_interval() {
    let by_instant = [
        "Line : 3 - Time: 00:00:00:000",
        "Line : 6 - Time: 00:00:00:050",
        "Line : 7 - Time: 00:00:00:120",
    ];
    assert_eq!(headings(""), by_instant);
    assert_eq!(
        headings("-t 60ms -i 40ms"),
        ["060", "100", "140"].map(|millis| format!("Line : 1 - Time: 00:00:00:{millis}:0"))
    );
}

#[test]
fn bare_rows_blank_zeros_and_other_ports() {
    assert_eq!(
        draw("-w2 -p0 -f1 -0").quiet_output(),
        "\n 1 ?  \n      \n\n 1 ?  \n 2    \n\n ? ?  \n 2    \n"
    );
    assert_eq!(draw("-w1 -p0 -f1 -nHeat").quiet_output(), "\n1?0\n000\n\n1?0\n090\n");
}

#[test]
fn planes_stand_side_by_side() {
    let log = "Mensaje Y / 00:00:00:000 / s(0,1,1)(06) / out / 5 para s(02)\n";
    let sandbox = sandbox("dim : (1,2,2)\nneighbors : s(0,0,0)", log);
    let frame = sandbox.cdpp("drawlog -m m.ma -l m.log -w1 -p0").quiet_output();
    assert_eq!(
        frame.lines().skip(1).take(3).collect::<Vec<_>>(),
        ["     01      01 ", "    +--+    +--+", "   0|00|   0|05|"]
    );
    assert_eq!(sandbox.cdpp("drawlog -m m.ma -l m.log -w1 -p0 -f2").quiet_output(), "\n05\n");
}

#[test]
fn beyond_three_dimensions_each_cell_is_a_line() {
    let log = "Mensaje Y / 00:00:00:000 / s(0,1,0,0)(04) / out / [1, 2.5] para s(02)\n";
    sandbox("dim : (1,2,1,1)\nneighbors : s(0,0,0,0)", log)
        .cdpp("drawlog -m m.ma -l m.log")
        .exits(0)
        .prints("000\n\t(0,0,0,0) = 0\n\t(0,1,0,0) = [1, 2.5]\n\n\n");
}

#[test]
fn the_log_can_come_from_standard_input() {
    let sandbox = sandbox(FLAT, LOG);
    let log = std::fs::File::open(sandbox.path("m.log")).unwrap();
    let piped = Finished::of(sandbox.command().args(["drawlog", "-mm.ma"]).stdin(log));
    assert_eq!(piped.quiet_output(), draw("").quiet_output());
}

#[test]
fn mistakes_are_named() {
    draw("-c t").exits(2).says("has no cell space `t`");
    draw("-n haet").exits(2).says("did you mean `heat`?");
    draw("-f2").exits(2).says("no plane 2");
    draw("-i0").exits(2).says("above 0");
    let with_log = |log: &str| sandbox(FLAT, log).cdpp("drawlog -mm.ma -lm.log");
    with_log(&LOG.replace("S(1,0)", "s(2,0)"))
        .exits(2)
        .says("not in a space of (2,3)")
        .says("m.log:2:");
    with_log(&LOG.replace("2.25000", "much")).exits(2).says("expected a value");
    with_log(&LOG.repeat(2)).exits(2).says("goes back in time");
    with_log("").exits(0).says("no value from a cell of `s`");
}

#[test]
fn macros_need_not_be_at_hand() {
    let keys = format!("{FLAT}\n#include(lost.inc)\n[r]\nrule : 1 1 {{ #Macro(alive) }}");
    let finished = sandbox(&keys, LOG).cdpp("drawlog -mm.ma -lm.log").exits(0);
    assert_eq!(finished.says("warning: unknown macro `alive`").stdout, draw("").quiet_output());
}

#[test]
fn a_last_initial_value_without_a_newline_is_always_drawn() {
    let sandbox = sandbox("dim : (1,2)\nneighbors : s(0,0)\ninitialCellsValue : s.val", "");
    sandbox.write("s.val", "(0,0) = 1\n(0,1) = 8");
    for option in ["", "--legacy-bugs"] {
        sandbox
            .cdpp(&format!("drawlog -mm.ma -lm.log -w2 -p0 {option}"))
            .exits(0)
            .prints("0| 1 8|");
    }
}

#[test]
fn two_spaces_of_one_name_are_not_mixed() {
    let twin = "Mensaje Y / 00:00:00:130 / s(0,0)(21) / out / 1 para s(20)\n";
    let sandbox = sandbox(FLAT, &format!("{LOG}{twin}"));
    sandbox.cdpp("drawlog -mm.ma -lm.log").exits(2).says("two spaces called `s`").says("m.log:6:");
}
