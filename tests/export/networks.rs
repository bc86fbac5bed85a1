//! Small random networks, with queries that tell most of their states apart.

use crate::support::Sandbox;

const STATES: usize = 3;

/// SplitMix64, so that a seed gives the same network for ever.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ bits >> 31) % count as u64) as usize
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// Writes a network, and gives the options that describe it to `verify` and `export`.
pub fn write(sandbox: &Sandbox, seed: u64) -> String {
    let dice = &mut Dice(seed);
    let count = dice.pick(&[2, 2, 3]);
    sandbox.write("m.ma", model(dice, count));
    let graphs: Vec<_> = (0..count).map(|_| graph(dice)).collect();
    (0..count).for_each(|member| sandbox.write(&format!("m{member}.cdd"), &graphs[member]));
    sandbox.write("m.q", queries(&graphs));
    let mut events: Vec<_> = (0..dice.pick(&[0, 0, 2, 3]))
        .map(|_| format!("{}s {} {}\n", dice.below(4), dice.pick(&["x", "y"]), dice.below(2)))
        .collect();
    events.sort_by_key(|event| event.as_bytes()[0]);
    sandbox.write("m.ev", events.concat());
    let free = ["", "", "", "--input x=1", "--input x=0,0.1", "--input x=1 --input y=0"];
    let free = [&free[..], &["--input x=0..0.1:real"]].concat();
    let (free, loss) = (dice.pick(&free), dice.pick(&["", "", "--lose all"]));
    format!("-m m.ma -e m.ev -q m.q {free} {loss} {}", dice.pick(&["", "", "--ties all"]))
}

fn queries(graphs: &[String]) -> String {
    let count = graphs.len();
    let mut lines = vec!["A[] not deadlock".to_owned()];
    for number in 0..STATES.pow(count as u32) {
        let state =
            |member: usize| format!("m{member}.s{}", number / STATES.pow(member as u32) % STATES);
        lines.push(format!("E<> {}", (0..count).map(state).collect::<Vec<_>>().join(" and ")));
    }
    for (member, graph) in graphs.iter().enumerate() {
        let other = (member + 1) % count;
        for state in 0..STATES {
            lines.push(format!("E<> m{member}.s{state} and deadlock"));
            if graph.contains("unmatched: ignore") {
                lines.push(format!("A[] m{member}.unmatched imply not m{other}.s{state}"));
            }
            lines.push(format!("E<> m{member}.v == {state} and m{other}.v == 1"));
            lines.push(format!("E<> m{member}.s{state} and m{member}.w > 0"));
        }
        lines.push(format!("A[] m{member}.w <= m{member}.v or m{member}.w == 0.1"));
    }
    lines.extend(["A[] z != 1", "E<> z == 0 and m0.s1", "E<> m0.q == 0"].map(str::to_owned));
    lines.extend(
        ["E<> m0.s0 and m0.elapsed > 1s", "A[] m1.s1 imply m1.elapsed < 2s"].map(str::to_owned),
    );
    lines.push("m0.s1 --> m0.s2 or m1.s0 within 2s".to_owned());
    lines.join("\n")
}

/// Some atomics lie in a coupled model of their own, which changes the order of deliveries.
fn model(dice: &mut Dice, count: usize) -> String {
    let outer: Vec<_> =
        (0..count).map(|own| format!("{}{own}", dice.pick(&["c", "m", "m"]))).collect();
    let (mut top, mut sections) = ("[top]\nin : x y\nout : z\n".to_owned(), String::new());
    for (index, name) in outer.iter().enumerate() {
        sections += &format!("[m{index}]\nsource : m{index}.cdd\n");
        if name.starts_with('c') {
            top += &format!("components : {name}\n");
            sections += &format!("[{name}]\ncomponents : m{index}@ggad\nin : a b\nout : p q\n");
            sections.extend(["a", "b"].map(|port| format!("link : {port} {port}@m{index}\n")));
            sections.extend(["p", "q"].map(|port| format!("link : {port}@m{index} {port}\n")));
        } else {
            top += &format!("components : {name}@ggad\n");
        }
        let inside = outer.iter().flat_map(|from| ["p", "q"].map(|port| format!("{port}@{from}")));
        for from in inside.chain(["x", "y"].map(str::to_owned)) {
            if dice.below(8) < if from.ends_with(name) { 1 } else { 5 } {
                top += &format!("link : {from} {}@{name}\n", dice.pick(&["a", "b"]));
            }
        }
        top += &format!("link : p@{name} z\nlink : q@{name} z\n");
    }
    top + &sections
}

fn graph(dice: &mut Dice) -> String {
    let mut text = "in: a b\nout: p q\nvar: v w\nstate: s0 s1 s2\ninitial: s0\n".to_owned();
    text += dice.pick(&["", "outputs: written\n"]);
    text += if dice.one_in(8) { "" } else { "unmatched: ignore\n" };
    text += dice.pick(&["", "", "", "", "", "on: a {w = a;}\n", "on: b {v = elapsed > 1s;}\n"]);
    for state in 0..STATES {
        let lifetimes =
            ["", "", "0s", "1s", "1s", "2s", "1500ms", "0s .. 1s", "1s .. 2s", "1s .. infinite"];
        let lifetime = dice.pick(&lifetimes[if state == 0 { 1 } else { 0 }..]);
        if !lifetime.is_empty() {
            text += &format!("s{state}: {lifetime}\n");
        }
        if lifetime.is_empty() == dice.one_in(12) {
            let outputs =
                ["", "p!1", "p!v", "q!1", "q!v p!0", "q!0 p!1 q!1", "p!Any(a)", "p!0", "q!b"];
            let (to, outputs) =
                ((state + dice.pick(&[0, 1, 1, 1, 2])) % STATES, dice.pick(&outputs));
            text += &format!("int: s{state} s{to} {outputs} {}\n", action(dice, "v"));
        }
        for port in ["a", "b"] {
            for guard in guards(dice, port) {
                let (to, keep) = (dice.below(STATES), dice.pick(&["", "", "keep"]));
                text += &format!("ext: s{state} s{to} {guard} {keep} {}\n", action(dice, port));
            }
        }
    }
    text
}

/// The conditions of one state on one port, which seldom overlap.
fn guards(dice: &mut Dice, port: &str) -> Vec<String> {
    let time = dice.below(3);
    let timed = |test: &str| format!("Any({port}) and elapsed {test} {time}s");
    match dice.below(10) {
        0 | 1 => Vec::new(),
        2 | 3 => vec![format!("Any({port})")],
        4 => vec![format!("{port} == 0"), format!("{port} == 1")],
        5 => vec![format!("{port} * 10 < 5"), format!("Between(1, {port}, 2)")],
        6 => vec![format!(
            "Any({port}) and {}",
            dice.pick(&["v == 0", "v > 0", "w == 0.1", "v == w"])
        )],
        7 | 8 => vec![timed(dice.pick(&["<=", ">=", "==", "<", ">", "!="]))],
        _ => dice.pick(&[["<", ">="], ["<=", ">"], ["<", ">"], ["<=", ">="]]).map(timed).to_vec(),
    }
}

fn action(dice: &mut Dice, value: &str) -> String {
    match dice.below(16) {
        0 => "{v = 0;}".to_owned(),
        1 => "{v = 2;}".to_owned(),
        2 | 3 => "{v = Compare(v, 2, v + 1, 0, 0);}".to_owned(),
        4 => "{w = v; v = 1;}".to_owned(),
        5 => format!("{{w = {value};}}"),
        6 => "{w = v / 2;}".to_owned(),
        7 => "{v = elapsed >= 2s;}".to_owned(),
        _ => String::new(),
    }
}
