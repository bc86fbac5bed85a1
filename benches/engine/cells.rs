//! Cell spaces, against loops that update every cell of two buffers.

use std::collections::HashMap;

use crate::harness::{Bench, Part};

const STEPS: usize = 100;

const LIFE: &str =
    "neighbors : s(-1,-1) s(-1,0) s(-1,1) s(0,-1) s(0,0) s(0,1) s(1,-1) s(1,0) s(1,1)
[rules]
rule : 1 100 { (0,0) = 1 and (trueCount = 3 or trueCount = 4) }
rule : 1 100 { (0,0) = 0 and trueCount = 3 }
rule : 0 100 { t }\n";

const DIFFUSION: &str = "neighbors : s(-1,0) s(0,-1) s(0,0) s(0,1) s(1,0)
[rules]
rule : { ((-1,0) + (0,-1) + (0,0) + (0,1) + (1,0)) / 5 } 100 { t }\n";

pub fn life(bench: &Bench, side: usize) {
    let rule = |[above, row, below]: [&[f64]; 3]| {
        let neighbours =
            above[0] + above[1] + above[2] + row[0] + row[2] + below[0] + below[1] + below[2];
        f64::from(u8::from((neighbours == 3.0) | ((neighbours == 2.0) & (row[1] == 1.0))))
    };
    space(bench, "Life", side, LIFE, rule);
}

pub fn diffusion(bench: &Bench, side: usize) {
    space(bench, "Diffusion", side, DIFFUSION, |[above, row, below]| {
        (above[1] + row[0] + row[1] + row[2] + below[1]) / 5.0
    });
}

fn space(bench: &Bench, title: &str, side: usize, rules: &str, rule: impl Fn([&[f64]; 3]) -> f64) {
    let name = format!("{title} {side}x{side}");
    if !bench.wants(&name) {
        return;
    }
    // A log of the full size would be gigabytes, so the rules are checked on a small space.
    write_space(bench, 30, rules);
    bench.cdpp("run -m m.ma -t 10s -l m.log -LY --kernel parallel");
    assert!((logged_total(&bench.read("m.log")) - double_buffer(30, &rule)).abs() < 0.01);

    let (plain, _) =
        bench.plain(&format!("{name}: a scalar double buffer"), || double_buffer(side, &rule));
    write_space(bench, side, rules);
    for kernel in ["classic", "parallel"] {
        bench.simulate(
            &format!("{name}, {kernel}"),
            &format!("-t 10s --kernel {kernel}"),
            Some((plain, Part::Whole)),
        );
    }
}

/// Three cells in ten start at 1.
fn initial_values(side: usize) -> impl Iterator<Item = f64> {
    let next = |x: &u64| {
        Some(x.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    };
    std::iter::successors(next(&1), next)
        .map(|x| f64::from(u8::from((x >> 33) % 100 < 30)))
        .take(side * side)
}

fn write_space(bench: &Bench, side: usize, rules: &str) {
    let keys = "delay : transport\ndefaultDelayTime : 100\nborder : wrapped\ninitialValue : 0\ninitialMapValue : m.map\nlocalTransition : rules";
    bench.write(
        "m.ma",
        &format!("[top]\ncomponents : s\n[s]\ntype : cell\ndim : ({side},{side})\n{keys}\n{rules}"),
    );
    bench.write(
        "m.map",
        &initial_values(side).map(|value| format!("{value}\n")).collect::<String>(),
    );
}

/// The sum of the last value that each cell logged.
fn logged_total(log: &str) -> f64 {
    let fields = log.lines().map(|line| line.split(" / ").collect::<Vec<_>>());
    let last: HashMap<_, f64> = fields
        .map(|field| (field[2], field[4].split_whitespace().next().unwrap().parse().unwrap()))
        .collect();
    last.values().sum()
}

/// The sum of all cells after the last step. The buffers have a halo, so that the loop has no test.
fn double_buffer(side: usize, rule: impl Fn([&[f64]; 3]) -> f64) -> f64 {
    let stride = side + 2;
    let inner = |cell: usize| (cell / side + 1) * stride + cell % side + 1;
    let (mut now, mut next) = (vec![0.0; stride * stride], vec![0.0; stride * stride]);
    initial_values(side).enumerate().for_each(|(cell, value)| now[inner(cell)] = value);
    for _ in 0..STEPS {
        for row in now.chunks_exact_mut(stride) {
            (row[0], row[side + 1]) = (row[side], row[1]);
        }
        now.copy_within(side * stride..(side + 1) * stride, 0);
        now.copy_within(stride..2 * stride, (side + 1) * stride);
        for (rows, new) in
            now.windows(3 * stride).step_by(stride).zip(next[stride..].chunks_exact_mut(stride))
        {
            let [above, row, below] =
                [0, 1, 2].map(|index| rows[index * stride..][..stride].windows(3));
            for (cell, ((above, row), below)) in new[1..].iter_mut().zip(above.zip(row).zip(below))
            {
                *cell = rule([above, row, below]);
                // Keeps the compiler from vectorising, at no cost of its own.
                std::hint::black_box(());
            }
        }
        std::mem::swap(&mut now, &mut next);
    }
    (0..side * side).map(|cell| now[inner(cell)]).sum()
}
