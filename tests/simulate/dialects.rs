//! `--dialect`, the key `dialect`, and the choice that the old command line makes.

use crate::support::Sandbox;

const TICKER: &str = "[top]\ncomponents : g@generator\nout : out\nlink : out@g out\n\
                      [g]\ndistribution : constant\nvalue : 1\n";
const CLASSIC: &str = "00:00:00:000 out 0\n";
const LOPEZ: &str = "00:00:00:000 out      0.00000\n";
const SANTI: &str = "00:00:00:000:0 out      0.00000\n";

/// The ticker, with more text.
fn ticker(more: &str) -> Sandbox {
    Sandbox::with(&[("m.ma", &format!("{TICKER}{more}"))])
}

/// The first output, and whether the parallel kernel ran.
fn start(sandbox: &Sandbox, options: &str) -> (String, bool) {
    let run = |more| sandbox.cdpp(&format!("run -m m.ma -t 0 {options} {more}")).quiet_output();
    (run(""), run("-l").contains(" @ / "))
}

#[test]
fn a_dialect_sets_the_format_and_the_kernel() {
    let plain = ticker("");
    for (name, line, is_parallel) in
        [("classic", CLASSIC, false), ("lopez", LOPEZ, true), ("santi", SANTI, true)]
    {
        let expected = (line.to_owned(), is_parallel);
        assert_eq!(start(&plain, &format!("--dialect {name}")), expected);
        assert_eq!(start(&ticker(&format!("[top]\ndialect : {name}")), ""), expected);
    }
    assert_eq!(start(&plain, "--kernel parallel"), (CLASSIC.to_owned(), true));
}

#[test]
fn options_override_their_part() {
    let santi = ticker("[top]\ndialect : Santi");
    assert_eq!(start(&santi, "--dialect classic"), (CLASSIC.to_owned(), false));
    assert_eq!(start(&santi, "--kernel classic"), (SANTI.to_owned(), false));
    assert_eq!(start(&santi, "--format lopez"), (LOPEZ.to_owned(), true));
}

#[test]
fn an_unknown_dialect_is_refused() {
    ticker("[top]\ndialect : santy")
        .cdpp("check m.ma")
        .exits(2)
        .says("m.ma:9:11")
        .says("did you mean `santi`?");
    ticker("[top]\ndialect : exact")
        .cdpp("run -m m.ma")
        .exits(2)
        .says("it is `classic`, `lopez` or `santi`");
    ticker("").cdpp("run -m m.ma --dialect exact").exits(2);
    ticker("[top]\ndialect : classic").cdpp("check --strict m.ma").exits(0);
}

#[test]
fn cdpp_3_and_4_end_at_their_longest_time() {
    let sandbox = ticker("");
    let run = sandbox.cdpp("run -m m.ma --set g.value=36000000 --dialect santi").quiet_output();
    assert_eq!(run.lines().last(), Some("30000:00:00:000:0 out      3.00000"));
}

#[test]
fn the_clock_seeds_the_distributions_of_the_parallel_versions() {
    let sandbox =
        Sandbox::with(&[("m.ma", &TICKER.replace("constant\nvalue : 1", "exponential\nmean : 3"))]);
    let second = |options: &str| {
        let run = sandbox.cdpp(&format!("run -m m.ma -t 30s --format classic {options}"));
        run.quiet_output().lines().nth(1).unwrap()[..12].to_owned()
    };
    // The first draws of CD++ 4 with these clocks.
    assert_eq!(second("--dialect santi --clock 1500000000"), "00:00:03:392");
    assert_eq!(second("--kernel parallel --clock 3000000000"), "00:00:00:287");
    assert_eq!(second("--clock 1500000000"), second(""));
    assert_eq!(second("--dialect santi --seed 1 --clock 5"), second("--dialect santi --seed 1"));
}

const SPACE: &str = "[top]\ncomponents : s\n[r]\nrule : {} 1 { t }\n[s]\ntype : cell\ndim : (1,1)\n\
                     delay : transport\nborder : wrapped\ndefaultDelayTime : 1\nneighbors : (0,0)\n\
                     localTransition : r\n";

#[test]
fn the_old_command_line_takes_its_dialect_from_the_model() {
    for (more, options, line, reason) in [
        ("", "", CLASSIC, "classic: nothing needs a later CD++"),
        (
            &*format!("{SPACE}initialValue : 0\nstateVariables : v"),
            "",
            LOPEZ,
            "lopez: CD++ 3 brought",
        ),
        (&*format!("{SPACE}initialValue : [1,2]"), "", SANTI, "santi: only CD++ 4 has tuples"),
        (
            "[top]\ncomponents : x@qss1\n[x]\nx0 : 0\ndqrel : 1\ndqmin : 1",
            "",
            SANTI,
            "santi: an atomic is",
        ),
        ("[top]\ndialect : lopez", "", LOPEZ, "lopez: the model names it"),
        ("", "--dialect santi", SANTI, "santi: an option names it"),
        ("[top]\nkernel : parallel", "", CLASSIC, "none: the kernel is not"),
    ] {
        let run = ticker(more).cdpp(&format!("-mm.ma -t0 --verbose {options}")).exits(0);
        assert_eq!(run.says(&format!("dialect {reason}")).stdout, line);
    }
}

#[test]
#[cfg(unix)]
fn or_else_from_the_name_of_the_program() {
    use std::os::unix::process::CommandExt;

    use crate::support::{Finished, words};
    let called = |name, more: &str| {
        let sandbox = ticker(more);
        Finished::of(sandbox.command().arg0(name).args(words("-mm.ma -t0"))).quiet_output()
    };
    assert_eq!([called("bin/simu", ""), called("./cd++", "")], [CLASSIC, SANTI]);
    assert_eq!(called("simu", &format!("{SPACE}initialValue : [1,2]")), SANTI);
}
