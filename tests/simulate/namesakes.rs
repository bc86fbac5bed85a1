//! Coupled models that reuse the name of a component.

use crate::support::Sandbox;
use crate::{brief, outputs_in};

fn twins() -> Sandbox {
    let side = |name| {
        format!(
            "[{name}]\ncomponents : w@cpu\nin : in\nout : out\nlink : in in@w\nlink : out@w out\n"
        )
    };
    let model = format!(
        "[top]\ncomponents : left right\nin : a b\nout : x y\n\
         link : a in@left b in@right out@left x out@right y\n\
         {}{}[w]\ndistribution : constant\nvalue : 2\n",
        side("left"),
        side("right")
    );
    Sandbox::with(&[("m.ma", &model), ("e.ev", "1s a 10\n2s b 20\n")])
}

const BOTH: &str = "3 x 10, 4 y 20";

#[test]
fn links_reach_the_component_of_their_own_coupled_model() {
    let sandbox = twins();
    for options in ["--kernel parallel", "--dialect lopez", "--dialect santi"] {
        assert_eq!(outputs_in(&sandbox, &format!("--format classic {options}")), BOTH);
    }
    assert_eq!(outputs_in(&sandbox, "--kernel parallel --set w.value=5"), "6 x 10, 7 y 20");
    assert!(!sandbox.cdpp("check m.ma --dialect santi").exits(0).stderr.contains("earlier"));
    sandbox.cdpp("check m.ma").says("rename one, or use --dialect santi");
}

#[test]
fn a_nested_namesake_does_not_take_the_outer_links() {
    let sandbox = twins();
    let outer = "[top]\ncomponents : w@cpu\nout : z\nlink : a in@w out@w z\n";
    for model in [outer.to_owned() + &sandbox.read("m.ma"), sandbox.read("m.ma") + outer] {
        sandbox.write("o.ma", model);
        let run = sandbox.cdpp("run -m o.ma -e e.ev --dialect santi --format classic");
        assert_eq!(brief(&run.quiet_output()), format!("3 z 10, {BOTH}"));
    }
}

#[test]
fn each_plays_back_its_own_lines() {
    let sandbox = twins();
    sandbox.write(
        "lost.ma",
        sandbox.read("m.ma").replace("@cpu", "@lost").replace("left right", "right left"),
    );
    for options in ["--kernel parallel", "--dialect santi"] {
        sandbox.cdpp(&format!("run -m m.ma -e e.ev -l m.log {options}")).quiet_output();
        assert_eq!(
            brief(&sandbox.cdpp("run -m lost.ma -e e.ev --playback m.log").quiet_output()),
            BOTH
        );
    }
    let live = sandbox.cdpp("run -m m.ma -e e.ev --playback m.log --live w --set w.value=5");
    assert_eq!(brief(&live.quiet_output()), "6 x 10, 7 y 20");
    sandbox.write("moved.ma", sandbox.read("lost.ma").replace("right", "other"));
    sandbox
        .cdpp("run -m moved.ma --playback m.log")
        .exits(2)
        .says("several `w`, but none in `other`");
}

#[test]
fn waves_keep_them_apart() {
    let sandbox = twins();
    sandbox.cdpp("run -m m.ma -e e.ev -l m.log --dialect santi").quiet_output();
    let waves = sandbox.cdpp("convert m.log --to vcd").quiet_output();
    assert!(waves.contains("module w(01) ") && waves.contains("module w(03) "), "{waves}");
}

#[test]
fn a_failure_says_which_one_failed() {
    let sandbox = twins();
    sandbox.write("e.ev", "1s b [1,2]\n");
    sandbox.cdpp("run -m m.ma -e e.ev").exits(3).says("`right.w` failed");
}

#[test]
fn each_integrator_writes_a_file_of_its_own() {
    let sandbox = twins();
    let keys = "x0 : 1\ndqrel : 1\ndqmin : 1\ndebug : 1\n";
    sandbox.write("m.ma", sandbox.read("m.ma").replace("@cpu", "@qss1") + keys);
    sandbox.cdpp("run -m m.ma").exits(0).says("this one writes w-5.csv");
    assert_eq!(
        [sandbox.read("w.csv"), sandbox.read("w-5.csv")].map(|text| text.lines().count()),
        [1, 1]
    );
}
