//! The shipped examples, and Life at a size where an error cannot hide.

use super::support::Sandbox;
use super::{KERNELS, emissions, model};

#[test]
fn the_examples_pass_check() {
    let finished =
        Sandbox::with_examples().cdpp("check ma-files/life.ma ma-files/fire.ma ma-files/heat.ma");
    assert!(!finished.exits(0).stderr.contains("warning"));
}

#[test]
fn the_glider_comes_back() {
    let sandbox = Sandbox::with_examples();
    sandbox.cdpp("run -m ma-files/life.ma -t 4800ms -l life.log").quiet_output();
    let frames = sandbox.cdpp("drawlog -m ma-files/life.ma -l life.log -w1 -p0 -f1").quiet_output();
    let frames: Vec<_> = frames.trim().split("\n\n").collect();
    assert_eq!(frames.iter().rposition(|frame| *frame == frames[0]), Some(48));
    assert!(frames.iter().all(|frame| frame.matches('1').count() == 5));
}

#[test]
fn the_fire_reaches_the_hut() {
    let output = Sandbox::with_examples().cdpp("run -m ma-files/fire.ma").quiet_output();
    assert_eq!(output, "00:07:00:000 hut 1\n00:08:00:000 hut 2\n");
}

#[test]
fn the_heat_reaches_the_probe_with_or_without_a_log() {
    let sandbox = Sandbox::with_examples();
    let output = sandbox.cdpp("run -m ma-files/heat.ma -t 10s").quiet_output();
    // Two steps from the torch, the probe has 1/25 of its 480 degrees.
    assert!(output.starts_with("00:00:00:000 probe 20\n00:00:00:750 probe 39.2\n"), "{output}");
    assert_eq!(sandbox.cdpp("run -m ma-files/heat.ma -t 10s -l heat.log").quiet_output(), output);
}

const SIDE: usize = 100;

fn generation(cells: &[bool]) -> Vec<bool> {
    let next = |cell: usize| {
        let near = |at: usize| [at + SIDE - 1, at, at + 1].map(|at| at % SIDE);
        let block =
            near(cell / SIDE).map(|row| near(cell % SIDE).map(|column| cells[row * SIDE + column]));
        let count = block.as_flattened().iter().filter(|&&is_alive| is_alive).count();
        count == 3 || cells[cell] && count == 4
    };
    (0..cells.len()).map(next).collect()
}

#[test]
fn life_equals_a_plain_loop() {
    let step = |x: &u64| {
        Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    let first: Vec<_> = std::iter::successors(Some(1), step)
        .skip(1)
        .take(SIDE * SIDE)
        .map(|x| (x >> 33) % 100 < 30)
        .collect();
    let generations: Vec<_> =
        std::iter::successors(Some(first), |cells| Some(generation(cells))).take(101).collect();
    assert_eq!(
        [0, 100].map(|index| generations[index].iter().filter(|&&is_alive| is_alive).count()),
        [2971, 975]
    );
    let changes = |cell: usize| {
        let steps = (1..)
            .zip(generations.windows(2))
            .filter(move |(_, pair)| pair[0][cell] != pair[1][cell]);
        steps.map(move |(step, pair)| (step, u8::from(pair[1][cell])))
    };

    let keys = "dim : (100,100)\nborder : wrapped\ninitialMapValue : life.map\nout : out\nlink : out@s(0,99) out
neighbors : (-1,-1) (-1,0) (-1,1) (0,-1) (0,0) (0,1) (1,-1) (1,0) (1,1)";
    let rules =
        "rule : 1 100 { trueCount = 3 or ((0,0) = 1 and trueCount = 4) }\nrule : 0 100 { t }";
    let map: String =
        generations[0].iter().map(|&is_alive| if is_alive { "1\n" } else { "0\n" }).collect();
    let text = model(keys, rules) + "[top]\nout : out\nlink : out@s out\n";
    let sandbox = Sandbox::with(&[("m.ma", &text), ("life.map", &map)]);

    let corner = changes(99)
        .map(|(step, value)| format!("00:00:{:02}:{}00 out {value}\n", step / 10, step % 10));
    let corner: String = corner.collect();
    assert!(corner.lines().count() > 4);
    for kernel in KERNELS {
        assert!(
            sandbox.cdpp(&format!("run -m m.ma -t 10s {kernel}")).quiet_output().ends_with(&corner)
        );
    }
    let named = |cell| {
        changes(cell)
            .map(move |(step, value)| format!("{step}00({},{})={value}", cell / SIDE, cell % SIDE))
    };
    let mut expected: Vec<_> = (0..SIDE * SIDE).flat_map(named).collect();
    let mut logged = emissions(&super::run(&sandbox, "-t 10s").quiet_output());
    expected.sort();
    logged.sort();
    assert!(logged == expected);
}
