//! `cdpp new`: each project runs the commands that it suggests.

mod support;

use support::{Finished, Sandbox, words};

/// Creates a project, runs what `new` suggests, and gives all that this printed.
fn try_out(sandbox: &Sandbox, kind: &str) -> String {
    let advice = sandbox.cdpp(&format!("new {kind} 'my project'")).exits(0).stderr;
    let commands: Vec<_> = advice.lines().filter_map(|line| line.strip_prefix("  ")).collect();
    assert!(commands.len() >= 2, "{advice}");
    let run = |line: &&str| {
        let line = line.replace('"', "'");
        let words = words(&line);
        let mut command = match words[0] {
            "cdpp" => sandbox.command(),
            program => std::process::Command::new(program),
        };
        command.args(&words[1..]).current_dir(sandbox.path("my project"));
        command.env_remove("CARGO_TARGET_DIR").env("CARGO_NET_OFFLINE", "true");
        command.env("CDPP_CACHE", sandbox.path("cache"));
        let finished = Finished::of(&mut command).exits(0);
        assert!(!finished.stderr.contains("warning"), "{line}: {}", finished.stderr);
        finished.stdout
    };
    commands.iter().map(run).collect()
}

#[test]
fn the_robot_behaves_as_the_built_in_one() {
    let sandbox = Sandbox::with_examples();
    let built_in = sandbox.cdpp("run -m ma-files/epuck.ma -e ev-files/epuck.ev").quiet_output();
    assert!(try_out(&sandbox, "epuck").starts_with(&built_in));
    assert!(sandbox.read("my project/drive.out").lines().count() > 100);
}

#[test]
fn the_crossing_lets_people_walk() {
    let printed = try_out(&Sandbox::new(), "graph");
    assert!(printed.contains("satisfied"), "{printed}");
    assert!(
        printed.contains("00:00:18:000 cars 0\n00:00:18:000 walk 1\n00:00:33:000 walk 0\n"),
        "{printed}"
    );
}

#[test]
fn the_fire_leaves_only_ash_and_water() {
    let sandbox = Sandbox::new();
    try_out(&sandbox, "cell");
    let burnt = sandbox.read("my project/forest.log").matches(" 3.00000 para forest").count();
    assert_eq!(burnt, 24 * 32 - 18);
}

const SERVED: &str = "00:00:04:000 leave 1\n00:00:07:000 leave 2\n00:00:13:000 leave 3\n";

#[test]
fn the_rust_plugin_builds_with_nothing_but_cargo() {
    assert_eq!(try_out(&Sandbox::new(), "rust-plugin"), SERVED);
}

#[test]
fn the_cpp_atomic_builds_on_demand() {
    assert_eq!(try_out(&Sandbox::new(), "cpp"), SERVED);
}

#[test]
fn nothing_is_overwritten() {
    let sandbox = Sandbox::with(&[("p/presses.ev", "mine"), ("q/notes.txt", "mine")]);
    sandbox.cdpp("new graph p").exits(2).says("presses.ev exists already");
    assert_eq!(sandbox.read("p/presses.ev"), "mine");
    assert_eq!(sandbox.path("p").read_dir().unwrap().count(), 1);
    sandbox.cdpp("new graph q").exits(0);
    sandbox.cdpp("new graph q/notes.txt").exits(3).says("cannot write");
    assert_eq!(sandbox.read("q/notes.txt"), "mine");
}
