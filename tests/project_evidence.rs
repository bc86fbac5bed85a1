//! What `cdpp test` takes for a recording, and what it takes for a pass.

mod plugins_support;
mod support;

use std::time::{Duration, SystemTime};

use plugins_support::{cdpp, one_component};
use support::Sandbox;

/// A row of cells, each of which counts up to 3 once it is above 0.
fn counter(columns: usize, start: &str) -> String {
    format!(
        "[top]\ncomponents : row\n[row]\ntype : cell\ndim : (1,{columns})\ndelay : transport
        defaultDelayTime : 100\nborder : nowrapped\nneighbors : row(0,0)\ninitialValue : 0
        initialCellsValue : {start}\nlocalTransition : step
        [step]\nrule : {{ (0,0) + 1 }} 100 {{ (0,0) > 0 and (0,0) < 3 }}\nrule : {{ (0,0) }} 100 {{ t }}\n"
    )
}

fn cells(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    sandbox.write("row.ma", counter(2, "start.val"));
    sandbox.write("start.val", "(0,0) = 1\n");
    sandbox
}

fn server(seconds: u32) -> String {
    one_component("cpu", &format!("distribution : constant\nvalue : {seconds}"))
}

/// A server that passes on two inputs, at 3 s and at 8 s.
fn desk(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    sandbox.write("desk.ma", server(2));
    sandbox.write("desk.ev", "00:00:01:000 in 7\n00:00:06:000 in 8\n");
    sandbox
}

fn remove(sandbox: &Sandbox, name: &str) {
    std::fs::remove_file(sandbox.path(name)).unwrap();
}

fn edit(sandbox: &Sandbox, name: &str, old: &str, new: &str) {
    let text = sandbox.read(name);
    assert!(text.contains(old), "{text}");
    sandbox.write(name, text.replace(old, new));
}

#[test]
fn a_recording_without_a_result_is_no_pass() {
    let sandbox = cells(&[("a.bat", "simu -mrow.ma -la.log -t00:00:05:000")]);
    sandbox.write("start.val", "(0,0) = 0\n");
    for dialect in ["classic", "santi"] {
        sandbox.cdpp(&format!("run -m row.ma -l a.log --dialect {dialect}")).exits(0);
        cdpp(&sandbox, "test").exits(4).prints("no result that could have differed");
    }
    sandbox.write("a.log", "version https://git-lfs.github.com/spec/v1\n");
    cdpp(&sandbox, "test").exits(4);
    let listed = desk(&[("cdpp-tests.txt", "quiet: -m desk.ma -o quiet.out"), ("quiet.out", "")]);
    cdpp(&listed, "test").exits(4);
    cdpp(&listed, "test --bless").exits(4);
}

#[test]
fn a_space_of_another_size_is_not_the_recordings_although_its_values_are() {
    let sandbox = cells(&[("a.bat", "simu -mrow.ma -la.log")]);
    sandbox.cdpp("run -m row.ma -l a.log --dialect classic").exits(0);
    cdpp(&sandbox, "test -v").exits(0).says("a: dialect classic: the recording is in the format");
    sandbox.write("row.ma", counter(3, "start.val"));
    cdpp(&sandbox, "test").exits(1).prints("a.log differs at line 5");
}

#[test]
fn a_cell_log_that_cdpp_wrote_without_a_dialect_passes() {
    let sandbox = cells(&[]);
    sandbox.cdpp("run -m row.ma -l row.log").exits(0);
    cdpp(&sandbox, "test -v").exits(0).says("dialect none");
}

#[test]
fn a_recording_that_ends_before_its_scripts_stop_time_is_no_pass() {
    let sandbox = desk(&[("a.bat", "simu -mdesk.ma -edesk.ev -la.log -t00:00:20:000")]);
    sandbox.cdpp("run -m desk.ma -e desk.ev -l a.log -t 4s").exits(0);
    cdpp(&sandbox, "test").exits(4).prints("it ends at 00:00:03:000, and its script runs to");
    sandbox.cdpp("run -m desk.ma -e desk.ev -l a.log -t 4s -L Y").exits(0);
    cdpp(&sandbox, "test").exits(1).prints("the run goes on after a.log ends");
    sandbox.cdpp("run -m desk.ma -e desk.ev -l a.log").exits(0);
    cdpp(&sandbox, "test").exits(0).prints("ok      a\n");
}

#[test]
fn drawings_are_recordings_with_or_without_their_script() {
    let sandbox = cells(&[]);
    sandbox.cdpp("run -m row.ma -l row.log").exits(0);
    let drawing = sandbox.cdpp("drawlog -m row.ma -l row.log -w5 -p1 -0").quiet_output();
    remove(&sandbox, "row.log");
    sandbox.write("row.drw", &drawing);
    cdpp(&sandbox, "test").exits(0).prints("ok      row.drw");
    sandbox.write(
        "go.sh",
        "simu -mrow.ma -lrow.log -t00:00:01:000\ndrawlog -mrow.ma -crow -lrow.log >row.drw",
    );
    cdpp(&sandbox, "test").exits(0).prints("1 case: 1 passed");
    edit(&sandbox, "row.drw", "3.0", "3.5");
    cdpp(&sandbox, "test").exits(1).prints("   0|  3.5     |");
    sandbox.write("row.drw", &drawing[..drawing.rfind("Line").unwrap()]);
    cdpp(&sandbox, "test").exits(1).prints("the run goes on after row.drw ends");
}

#[test]
fn excerpts_of_a_log_are_recordings() {
    let sandbox = desk(&[]);
    std::fs::rename(sandbox.path("desk.ev"), sandbox.path("desk.ext")).unwrap();
    let log = sandbox.cdpp("run -m desk.ma -e desk.ext --no-output -l").quiet_output();
    let lines = || log.split_inclusive('\n');
    let outputs = lines().filter(|line| line.contains(" Y ") && line.contains("Root"));
    for excerpt in [String::from_iter(outputs), String::from_iter(lines().skip(6))] {
        sandbox.write("desk.out", excerpt);
        cdpp(&sandbox, "test").exits(0).prints("by the kept part of its log");
        edit(&sandbox, "desk.out", "8.0", "9.0");
        cdpp(&sandbox, "test").exits(1);
    }
}

#[test]
fn a_receivers_file_is_a_recording_without_its_index() {
    let sandbox = cells(&[]);
    sandbox.cdpp("run -m row.ma -l row.log --dialect santi").exits(0);
    cdpp(&sandbox, "test -v").exits(0).prints("1 case: 1 passed").says("dialect santi");
    remove(&sandbox, "row.log");
    cdpp(&sandbox, "test").exits(0).prints("1 case: 1 passed");
    std::fs::rename(sandbox.path("row.log01"), sandbox.path("kept.txt")).unwrap();
    ["00", "02", "03", "04"]
        .iter()
        .for_each(|number| remove(&sandbox, &format!("row.log{number}")));
    sandbox.write("go.sh", "cd++ -mrow.ma -ltmp/log -t00:00:01:000\ncp tmp/log01 kept.txt");
    cdpp(&sandbox, "test").exits(0).prints("ok      kept");
    edit(&sandbox, "kept.txt", "3.0", "4.0");
    cdpp(&sandbox, "test").exits(1).prints("kept.txt differs");
}

#[test]
fn copies_are_followed_and_kept_values_are_tried_but_the_project_stays_as_it_was() {
    let script = "copy /Y b.val start.val\nsimu -mrow.ma -lb.log\ncp b.val ../outside.val";
    let sandbox = cells(&[("b.val", "(0,1) = 2\n"), ("c.val", "(0,1) = 1\n"), ("b.bat", script)]);
    for name in ["b", "c"] {
        let values = format!("--set row.initialCellsValue={name}.val");
        sandbox.cdpp(&format!("run -m row.ma --dialect classic -l {name}.log {values}")).exits(0);
    }
    cdpp(&sandbox, "test").exits(0).prints("ok      b\n").prints("with c.val standing in");
    assert_eq!(sandbox.read("start.val"), "(0,0) = 1\n");
}

#[test]
fn only_a_lost_model_has_stand_ins_for_its_outputs() {
    let recorded = "00:00:03:000 out 7\n00:00:08:000 out 8\n";
    let sandbox = desk(&[("a.bat", "simu -mold.ma -edesk.ev -oresult"), ("result", recorded)]);
    cdpp(&sandbox, "test").exits(0).prints("with desk.ma standing in");
    sandbox.write("old.ma", server(1));
    cdpp(&sandbox, "test").exits(1);
    remove(&sandbox, "a.bat");
    sandbox.write("old.out", recorded);
    cdpp(&sandbox, "test").exits(1).prints("ran old.ma");
}

#[test]
fn a_backup_does_not_hide_an_edit_and_the_edit_is_named() {
    let sandbox = desk(&[("a.bat", "simu -mdesk.ma -edesk.ev -la.log")]);
    sandbox.cdpp("run -m desk.ma -e desk.ev -l a.log").exits(0);
    sandbox.write("backup.ma", sandbox.read("desk.ma"));
    sandbox.write("desk.ma", server(4));
    let model = std::fs::File::options().write(true).open(sandbox.path("desk.ma")).unwrap();
    model.set_modified(SystemTime::now() + Duration::from_secs(3600)).unwrap();
    cdpp(&sandbox, "test").exits(1).prints("; desk.ma is newer than it");
}

#[test]
fn a_wrong_run_is_stopped_at_its_first_difference() {
    // After its first output, it would compute for ages and write nothing.
    let model = server(1)
        + "[top]\ncomponents : g@generator\n[g]\ndistribution : constant\nvalue : 0.001\n";
    let recorded = "00:00:03:000 out 7\n9000:00:00:000 out 8\n";
    let sandbox = desk(&[("slow.ma", &model), ("slow.out", recorded)]);
    let finished = cdpp(&sandbox, "test").exits(1).prints("slow.out differs at line 1");
    assert!(!finished.stdout.contains("--timeout"));
}

#[test]
fn a_drawing_may_show_a_neighbour_port_and_values_wider_than_its_cells() {
    let model = counter(2, "start.val")
        .replace("localTransition", "neighborports : heat\nlocalTransition")
        .replace(
            "{ (0,0) + 1 } 100 { (0,0) > 0 and (0,0) < 3 }",
            "{ ~heat := (0,0)~heat + 1; } 100 { (0,0)~heat < 3 }",
        )
        .replace("{ (0,0) } 100", "{ ~heat := 3; } 100");
    let sandbox = cells(&[]);
    sandbox.write("row.ma", model);
    sandbox.cdpp("run -m row.ma --dialect santi -l .log").exits(0);
    let drawn = sandbox.cdpp("drawlog -m row.ma -l .log -n heat -i 100ms -w2 -p4").quiet_output();
    sandbox.write("row.drw", drawn);
    cdpp(&sandbox, "test").exits(0).prints("ok      row.drw");
}

#[test]
fn cpp_without_an_atomic_is_not_built() {
    let sandbox = desk(&[("plot.cpp", "int main() {}"), ("desk.out", "00:00:03:000 out 7\n")]);
    cdpp(&sandbox, "test").exits(0);
}
