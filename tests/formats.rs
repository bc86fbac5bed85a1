//! Results as CSV, JSON Lines and VCD: from a run, and from files that exist.

mod support;

use serde_json::{Value, json};
use support::Sandbox;

const RELAY: &str = "[top]\ncomponents : q@queue\nin : in\nout : out silent\n\
                     link : in in@q\nlink : out@q out\nlink : out@q done@q\n[q]\npreparation : 500ms\n";
const EVENTS: &str = "1s in 2.5\n2s in -3\n3s in ?\n4s in 1234567\n";

const LOG: &str = "\
Mensaje I / 00:00:00:000 / Root(00) para top(01)
Mensaje D / 00:00:00:000 / top(01) / ... para Root(00)
Mensaje X / 00:00:01:000 / top(01) / in /      7.00000 para pump(02)
Mensaje D / 00:00:01:000 / pump(02) / 00:00:00:250 para top(01)
Mensaje @ / 00:00:01:250 / top(01) para pump(02)
Mensaje Y / 00:00:01:250 / pump(02) / flow / [1, ?] para top(01)
Mensaje Y / 00:00:01:250 / top(01) / out /      0.50000 para Root(00)
";

fn relay() -> Sandbox {
    Sandbox::with(&[("m.ma", RELAY), ("m.ev", EVENTS)])
}

fn objects(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each change of a real signal, as `tick scope.name value`.
fn waves(text: &str) -> (vcd::Header, Vec<String>) {
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let mut names = std::collections::HashMap::new();
    for item in &header.items {
        let vcd::ScopeItem::Scope(scope) = item else { continue };
        for item in &scope.items {
            let vcd::ScopeItem::Var(var) = item else { continue };
            names.insert(var.code, format!("{}.{}", scope.identifier, var.reference));
        }
    }
    let (mut now, mut changes) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(tick) => now = tick,
            vcd::Command::ChangeReal(code, value) => {
                changes.push(format!("{now} {} {value}", names[&code]))
            }
            _ => {}
        }
    }
    (header, changes)
}

#[test]
fn csv_has_seconds_and_every_digit() {
    assert_eq!(
        relay().cdpp("run -m m.ma -e m.ev --format csv").exits(0).stdout,
        "time,port,value,deadline,met\n1.5,out,2.5,,\n2.5,out,-3,,\n3.5,out,,,\n4.5,out,1234567,,\n"
    );
}

#[test]
fn jsonl_has_null_for_undefined() {
    let lines = objects(&relay().cdpp("run -m m.ma -e m.ev --format jsonl").exits(0).stdout);
    assert_eq!(lines[0], json!({ "time": 1.5, "port": "out", "value": 2.5 }));
    assert_eq!(lines[2], json!({ "time": 3.5, "port": "out", "value": null }));
}

#[test]
fn vcd_declares_silent_ports_and_marks_each_value() {
    let text = relay().cdpp("run -m m.ma -e m.ev --format vcd").exits(0).stdout;
    let (header, changes) = waves(&text);
    assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::MS)));
    assert!(
        header.find_var(&["top", "silent"]).is_some() && header.find_var(&["top", "in"]).is_none()
    );
    assert_eq!(
        changes,
        ["1500 top.out 2.5", "2500 top.out -3", "3500 top.out NaN", "4500 top.out 1234567"]
    );
    let event = format!("1{}", header.find_var(&["top", "events", "out"]).unwrap().code);
    assert_eq!(text.lines().filter(|line| *line == event).count(), 4);
}

#[test]
fn a_failed_run_still_ends_its_dump() {
    let sandbox = Sandbox::with(&[
        (
            "m.ma",
            "[top]\ncomponents : g@ggad\nin : in\nout : out\nlink : in in@g\nlink : out@g out\n[g]\nsource : g.cdd\n",
        ),
        ("g.cdd", "[g]\nin: in\nout: out\nstate: a b\ninitial: a\na: 1s\nint: a b out!4\n"),
        ("m.ev", "2s in 1\n"),
    ]);
    assert_eq!(
        waves(&sandbox.cdpp("run -m m.ma -e m.ev --format vcd").exits(3).stdout).1,
        ["1000 top.out 4"]
    );
}

#[test]
fn converting_a_result_equals_running_in_that_format() {
    let sandbox = Sandbox::with(&[("m.ma", RELAY), ("m.ev", "1s in 2.5\n2s in -3\n3s in ?\n")]);
    sandbox.cdpp("run -m m.ma -e m.ev -o m.out -l m.log").exits(0);
    let run =
        |format| sandbox.cdpp(&format!("run -m m.ma -e m.ev --format {format}")).exits(0).stdout;
    let convert =
        |file, format| sandbox.cdpp(&format!("convert {file} --to {format}")).quiet_output();
    for format in ["classic", "lopez", "santi", "csv", "jsonl"] {
        assert_eq!(convert("m.out", format), run(format), "{format}");
    }
    assert_eq!(waves(&convert("m.out", "vcd")).1, waves(&run("vcd")).1);
    assert_eq!(convert("m.log", "classic"), run("classic"));
}

#[test]
fn a_log_keeps_every_message() {
    let sandbox = Sandbox::with(&[("m.log", LOG)]);
    sandbox.cdpp("convert m.log -o m.CSV").quiet_output();
    assert_eq!(
        sandbox.read("m.CSV"),
        "time,kind,from,to,port,value,delay\n0,init,Root,top,,,\n0,done,top,Root,,,inf\n\
         1,input,top,pump,in,7,\n1,done,pump,top,,,0.25\n1.25,collect,top,pump,,,\n\
         1.25,output,pump,top,flow,\"[1,null]\",\n1.25,output,top,Root,out,0.5,\n"
    );
    let lines = objects(&sandbox.cdpp("convert m.log --format jsonl").quiet_output());
    assert_eq!(
        lines[1],
        json!({ "time": 0, "kind": "done", "from": "top", "to": "Root", "delay": null })
    );
    assert_eq!(lines[5]["value"], json!([1, null]));
    assert_eq!(
        waves(&sandbox.cdpp("convert m.log --to vcd").quiet_output()).1,
        ["1000 pump.in 7", "1250 pump.flow(0) 1", "1250 pump.flow(1) NaN", "1250 top.out 0.5"]
    );
}

#[test]
fn deadlines_are_kept() {
    let sandbox = Sandbox::with(&[("m.out", "00:00:02:000 00:00:01:500 not succeeded out 1\n")]);
    sandbox.cdpp("convert m.out --to csv").prints("\n2,out,1,1.5,false\n");
    sandbox.cdpp("convert m.out --to jsonl").prints(r#""deadline":1.5,"met":false}"#);
}

#[test]
fn a_dump_is_in_time_order_and_as_fine_as_needed() {
    let sandbox = Sandbox::with(&[("m.out", "00:00:02:000 a 1\n00:00:00:001:0.5 $end 2\n")]);
    let (header, changes) = waves(&sandbox.cdpp("convert m.out --to vcd").quiet_output());
    assert_eq!(header.timescale, Some((1, vcd::TimescaleUnit::US)));
    assert_eq!(changes, ["1500 top.%24end 2", "2000000 top.a 1"]);
}

#[test]
fn no_cell_is_a_formula() {
    let ports = ["=1+1", "+a", "-a", "@a", "a;=1", "\"=a\",b"];
    let lines: String = ports.iter().map(|port| format!("00:00:01:000 {port} -inf\n")).collect();
    let sandbox = Sandbox::with(&[("m.out", &lines)]);
    let text = sandbox.cdpp("convert m.out --to csv").quiet_output();
    let rows: Vec<_> =
        csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
    let cells: Vec<_> = rows.iter().map(|row| &row[1]).collect();
    assert_eq!(cells, ["'=1+1", "'+a", "'-a", "'@a", "a;'=1", "\"'=a\",b"]);
    assert_eq!(rows[0][2].parse(), Ok(f64::MIN));
    let names = objects(&sandbox.cdpp("convert m.out --to jsonl").quiet_output());
    assert_eq!(names.iter().map(|line| line["port"].as_str().unwrap()).collect::<Vec<_>>(), ports);
}

#[test]
fn what_is_left_out_is_reported() {
    let sandbox = Sandbox::with(&[("m.log", &format!("starting up\n{LOG}Mensaje Y / 00:00:0"))]);
    let finished =
        sandbox.cdpp("convert m.log --to csv").exits(0).says("m.log:1:1").says("with 1 more");
    assert_eq!(finished.stdout.lines().count(), 8);
}

#[test]
fn bad_input_costs_no_file() {
    let sandbox =
        Sandbox::with(&[("m.ma", RELAY), ("m.log", LOG), ("old.csv", "precious"), ("empty", "")]);
    sandbox.cdpp("convert m.ma -o old.csv").exits(2).says("holds no outputs and no messages");
    sandbox.cdpp("convert m.log -o old.txt").exits(2).says("add --to");
    sandbox.cdpp("convert m.log --to csv -o m.log").exits(2).says("is an input");
    assert_eq!([sandbox.read("old.csv"), sandbox.read("m.log")], ["precious", LOG]);

    sandbox.write("damaged.log", format!("{LOG}Mensaje Y / 00:00:0\n{LOG}"));
    sandbox.cdpp("convert damaged.log --to csv").exits(2).says("damaged.log:8:1");
    assert_eq!(
        sandbox.cdpp("convert empty --to csv").quiet_output(),
        "time,port,value,deadline,met\n"
    );
}

#[test]
fn an_output_that_may_be_cut_short_is_left_out_with_a_warning() {
    let sandbox = Sandbox::with(&[("m.out", "0:0:1:0 out 1\ntotal: 1\n0:0:2:0 out -12")]);
    let run = sandbox.cdpp("convert m.out --to classic").exits(0).says("m.out:2:1");
    assert_eq!(run.says("may be cut short").says("m.out:3:1").stdout, "00:00:01:000 out 1\n");
}
