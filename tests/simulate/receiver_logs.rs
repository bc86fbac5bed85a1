//! The log of CD++ 3 and 4: an index, and a file for each receiver.

use crate::support::Sandbox;

const NESTED: &str = "\
[top]\ncomponents : inner s\nout : out\nlink : out@inner out\n\
[inner]\ncomponents : G@generator\nout : out\nlink : out@g out\n\
[g]\ndistribution : constant\nvalue : 0.0625\n\
[s]\ntype : cell\ndim : (1,2)\ndelay : transport\nborder : nowrapped\ndefaultDelayTime : 1\n\
neighbors : (0,-1) (0,0)\ninitialValue : 0\nneighborPorts : p\nlocalTransition : r\n\
[r]\nrule : { ~p := 1; } 50 { cellPos(1) = 0 }\nrule : {} 1 { t }\n";

const RUN: &str = "run -m m.ma -t 70ms --dialect santi --no-output";

fn nested() -> Sandbox {
    Sandbox::with(&[("m.ma", NESTED)])
}

/// A space of 400 cells, and then an atomic.
fn large() -> Sandbox {
    Sandbox::with(&[("m.ma", &NESTED.replace("(1,2)", "(20,20)").replace("inner s", "s inner"))])
}

fn brief(log: &str) -> String {
    log.replace("0 / L / ", "").replace("00:00:00:", "").replace("     ", "").replace(" / ", " ")
}

#[test]
fn the_index_lists_as_declared_and_coupled_models_are_numbered_last() {
    let sandbox = nested();
    sandbox.write("logs/m03", "an earlier run");
    sandbox.cdpp(&format!("{RUN} -l logs/m -L Y")).quiet_output();
    let index = "[logfiles]\nParallelRoot : logs/m00 \ntop : logs/m06 \ninner : logs/m02 \n\
                 g : logs/m01 \ns : logs/m03 \ns(0,0) : logs/m04 \ns(0,1) : logs/m05 \n";
    assert_eq!(sandbox.read("logs/m"), index);
    let root = "0 / L / Y / 00:00:00:000:0 / top(06) / out /      0.00000 / ParallelRoot(00)\n\
                0 / L / Y / 00:00:00:062:0.5 / top(06) / out /      1.00000 / ParallelRoot(00)\n";
    assert_eq!(sandbox.read("logs/m00"), root);
    assert!(
        sandbox.read("logs/m03").starts_with("0 / L / Y / 00:00:00:000:0 / s(0,0)(04) / out /")
    );
    assert_eq!(sandbox.read("logs/m01") + &sandbox.read("logs/m05"), "");
}

#[test]
fn a_cell_logs_what_it_gets_and_with_s_what_it_sends() {
    let sandbox = nested();
    sandbox.cdpp(&format!("{RUN} -l m")).quiet_output();
    let received = "\
I 000:0 s(03) s(0,1)(05)
@ 000:0 s(03) s(0,1)(05)
X 000:0 s(03) neighborchange 0.00000 s(0,1)(05)
X 000:0 s(03) in_p 0.00000 s(0,1)(05)
X 000:0 s(03) neighborchange 0.00000 s(0,1)(05)
X 000:0 s(03) in_p 0.00000 s(0,1)(05)
* 000:0 s(03) s(0,1)(05)
X 050:0 s(03) in_p 1.00000 s(0,1)(05)
* 050:0 s(03) s(0,1)(05)
";
    assert_eq!(brief(&sandbox.read("m05")), received);

    sandbox.cdpp(&format!("{RUN} -l m -L @S")).quiet_output();
    let lines = [
        " << D 000:0 s(0,1)(05) 000:0 s(03)",
        "@ 000:0 s(03) s(0,1)(05)",
        " << Y 000:0 s(0,1)(05) out 0.00000 s(03)",
        " << Y 000:0 s(0,1)(05) out_p 0.00000 s(03)",
        " << D 000:0 s(0,1)(05) 000:0 s(03)",
        " << D 000:0 s(0,1)(05) ... s(03)",
        " << D 050:0 s(0,1)(05) ... s(03)",
    ];
    assert_eq!(brief(&sandbox.read("m05")).lines().collect::<Vec<_>>(), lines);
}

#[test]
fn standard_output_takes_all_the_lines_and_real_time_the_same_files() {
    let sandbox = nested();
    let printed = sandbox.cdpp(&format!("{RUN} -l")).quiet_output();
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
    sandbox.cdpp(&format!("{RUN} -l m --realtime --speed 100")).exits(0);
    for number in 0..=6 {
        let own = printed.lines().filter(|line| line.ends_with(&format!("(0{number})")));
        assert_eq!(
            sandbox.read(&format!("m0{number}")).lines().collect::<Vec<_>>(),
            own.collect::<Vec<_>>()
        );
    }
}

#[test]
fn only_legacy_bugs_silence_the_receivers_above_100() {
    let sandbox = large();
    let is_empty = || ["m100", "m101", "m404"].map(|name| sandbox.read(name).is_empty());
    sandbox.cdpp(&format!("{RUN} -l m")).exits(0).says("numbered above 100 are logged");
    assert_eq!(is_empty(), [false; 3]);
    sandbox
        .cdpp(&format!("{RUN} -l m --legacy-bugs"))
        .exits(0)
        .says("`g` and all else numbered above 100");
    assert_eq!(is_empty(), [false, true, true]);
}

#[test]
fn no_file_of_the_log_replaces_an_input_or_another_result() {
    let sandbox = nested();
    sandbox.write("m", "an earlier index");
    sandbox.write("m04", "% events");
    sandbox.cdpp(&format!("{RUN} -l m -e m04")).exits(2).says("m04 is an input");
    sandbox
        .cdpp("run -m m.ma -t 1s --dialect santi -l m -o ./m02")
        .exits(2)
        .says("m02 is another result");
    std::fs::hard_link(sandbox.path("m.ma"), sandbox.path("m05")).unwrap();
    sandbox.cdpp(&format!("{RUN} -l m")).exits(2).says("m05 is an input");
    std::fs::create_dir(sandbox.path("n01")).unwrap();
    sandbox.cdpp(&format!("{RUN} -l n")).exits(2).says("cannot write");
    assert_eq!(
        [sandbox.read("m"), sandbox.read("m04"), sandbox.read("m.ma")],
        ["an earlier index", "% events", NESTED]
    );

    sandbox.cdpp(&format!("{RUN} -l r")).quiet_output();
    sandbox.cdpp("run -m m.ma --playback r -o r02").exits(2).says("r02 is an input");
    sandbox.cdpp("convert r --to csv -o r03").exits(2).says("r03 is an input");
}

#[test]
fn a_failed_run_keeps_its_lines() {
    let sandbox = Sandbox::with(&[("m.ma", &NESTED.replace("{} 1 { t }", "{} 1 { time = 0 }"))]);
    sandbox.cdpp(&format!("{RUN} -l m")).exits(3).says("no rule");
    assert!(brief(&sandbox.read("m05")).ends_with("* 050:0 s(03) s(0,1)(05)\n"));
}

#[test]
#[cfg(unix)]
fn hundreds_of_receivers_need_few_open_files() {
    use std::process::Command;

    use crate::support::{Finished, words};

    let sandbox = large();
    let limited = |line: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -n 32 && exec "$0" "$@""#, env!("CARGO_BIN_EXE_cdpp")]);
        Finished::of(shell.args(words(line)).current_dir(sandbox.path(""))).exits(0).stdout
    };
    limited(&format!("{RUN} -l 'a run.log'"));
    limited("run -m m.ma -t 70ms -l one.log");
    limited("diff 'a run.log' one.log");
    let drawn = |log| limited(&format!("drawlog -m m.ma -n p -i 50ms -l {log}"));
    assert_eq!(drawn("'a run.log'"), drawn("one.log"));
    limited("view --from 'a run.log' -o m.html");
    let lines: usize = (0..=404)
        .map(|number| sandbox.read(&format!("a run.log{number:02}")).lines().count())
        .sum();
    assert_eq!(limited("convert 'a run.log' --to jsonl").lines().count(), lines);
    limited(&format!("{RUN} --playback 'a run.log' -l again"));
    assert_eq!(sandbox.read("again404"), sandbox.read("a run.log404"));
}

#[test]
fn a_log_to_the_null_device_is_no_log() {
    let run = nested().cdpp("-mm.ma -t00:00:00:070 -l/dev/null --verbose");
    run.exits(0).says("dialect lopez").says("is_flat=true");
}
