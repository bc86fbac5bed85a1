//! Small random systems, written as files and loaded as a user's are.

use std::fmt::Write;

use crate::input::{Diagnostics, Lines, Source};
use crate::load::{self, EventFile, Loaded, Registry};
use crate::model::{Kernel, Streams};
use crate::verify::{Environment, Network, Query, System, Ties};

/// No `elapsed` test has a larger constant, in seconds.
pub const LARGEST_CONSTANT: u64 = 3;
const STATES: usize = 3;
/// Each with the ports that `p` and `q` lead to, and its section.
const BUILT_INS: [(&str, &[&str], &str); 6] = [
    ("Queue", &["in", "done"], "preparation : 1s"),
    ("Queue", &["in", "done"], "preparation : 0s"),
    ("CPU", &["in"], "distribution : constant\nvalue : 2"),
    ("CPU", &["in"], "distribution : exponential\nmean : 2"),
    ("Generator", &[], "distribution : normal\nmean : 2\ndeviation : 1\nincrement : 0"),
    ("ConstGenerator", &[], "frecuency : 2s"),
];

pub struct Dice(Streams);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Streams::new(Default::default(), Some(seed), None))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.below(count as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

/// What a case has beyond plain graphs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extra {
    Nothing,
    /// The input `x` is any number from 0 to 2.
    Reals,
    Draws,
    OpenLifetimes,
    BuiltIn,
    Deadlines,
    /// Its queries read the output, and `elapsed`.
    Observers,
}

/// Outputs `p` lead to inputs `a`, and `q` to `b`; the top model's inputs lead to `e` and `f`.
/// Either all outputs `p` are lossy, or none is.
pub struct Case {
    pub system: System,
    /// Everything needed to repeat it by hand.
    pub description: String,
    pub dice: Dice,
    pub extra: Extra,
    folder: tempfile::TempDir,
}

impl Case {
    pub fn new(kernel: Kernel, seed: u64) -> Self {
        Self::with(Extra::Nothing, kernel, seed)
    }

    pub fn with(extra: Extra, kernel: Kernel, seed: u64) -> Self {
        let (mut dice, folder) = (Dice::new(seed), tempfile::tempdir().unwrap());
        let count =
            dice.pick(if extra == Extra::Nothing { &[1, 2, 2, 2, 3, 3] } else { &[1, 1, 2] });
        let mut files = vec![("m.ma".to_owned(), model(&mut dice, count, extra))];
        files.extend((0..count).map(|index| (format!("m{index}.cdd"), graph(&mut dice, extra))));
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());

        let event = |dice: &mut Dice| {
            let (time, port, value) = (dice.below(4), dice.pick(&["x", "y"]), dice.below(2));
            match (extra == Extra::Deadlines).then(|| dice.below(5)) {
                Some(0) => format!("{time}s infinite {port} z {value}\n"),
                Some(delay @ 1..4) => format!("{time}s {}s {port} z {value}\n", time + delay),
                _ => format!("{time}s {port} {value}\n"),
            }
        };
        let events: String =
            (0..dice.pick(if extra == Extra::Deadlines { &[0, 1, 1, 2] } else { &[0, 0, 2, 3] }))
                .map(|_| event(&mut dice))
                .collect();
        let free = dice.pick(&[&[][..], &[], &["x=1"], &["x=0,1"], &["x=1", "y=0"]]);
        let free = if extra == Extra::Reals { &["x=0..2:real"] } else { free };
        let (loses, ties) = (dice.one_in(3), dice.pick(&[Ties::Kernel, Ties::Kernel, Ties::All]));

        let (loaded, diagnostics) = (load_from(&folder, kernel), &mut Diagnostics::default());
        let network = Network::with_stand_ins(&loaded, 3, diagnostics).unwrap();
        let script = EventFile::read(Lines::from_text("e", &events), diagnostics).unwrap();
        let script = script.bind(network.structure.top(), diagnostics).unwrap();
        let options: Vec<_> = free.iter().map(|option| option.parse().unwrap()).collect();
        let environment =
            Environment::new(&network, &script, &options, &loaded.top.deadlines).unwrap();
        let mut lossy = network.channels();
        lossy.retain(|&channel| loses && network.channel_name(channel).starts_with("p@"));

        let mut description =
            format!("seed {seed}, {kernel:?}, {ties:?}, free {free:?}, lossy {loses}\n{events}");
        files.iter().for_each(|(name, text)| write!(description, "--- {name}\n{text}").unwrap());
        let system = System { environment, lossy, ties, ..System::closed(network) };
        Self { system, description, dice, extra, folder }
    }

    pub fn load(&self) -> Loaded {
        load_from(&self.folder, self.system.network.kernel)
    }

    pub fn query(&self, text: &str) -> Query {
        let source = Source::from_text("q", text);
        Query::read(&source, &self.system.network, &mut Diagnostics::default()).unwrap().remove(0)
    }

    /// The only queries that will be asked.
    pub fn ask(&mut self, texts: &[String]) -> Vec<Query> {
        let (source, network) =
            (Source::from_text("q", texts.join("\n")), &mut self.system.network);
        let queries =
            Query::read_with_outputs(&source, network, &mut Diagnostics::default()).unwrap();
        self.system.choose_values(&queries).unwrap();
        self.system.forget_counters(&queries);
        queries
    }

    pub fn condition(&mut self) -> String {
        let (dice, members) = (&mut self.dice, self.system.network.members.iter());
        let (members, extra) =
            (members.filter(|own| own.name.starts_with('m')).count(), self.extra);
        let atom = |dice: &mut Dice| match (dice.below(members), dice.below(12)) {
            (_, 0) => "deadlock".to_owned(),
            (_, 5..9) if extra == Extra::Observers => {
                format!("z {} 1", dice.pick(&["==", "<", "!="]))
            }
            (member, 5..8) if matches!(extra, Extra::Reals | Extra::Draws) => {
                format!("m{member}.r {}", dice.pick(&["== 1", "< 0.5", "> 1", "/ 2 >= 0.75"]))
            }
            (member, 1 | 2) => format!("m{member}.v {} 1", dice.pick(&["==", "<", ">"])),
            (member, 3 | 4) => format!("not m{member}.s{}", dice.below(STATES)),
            (member, _) => format!("m{member}.s{}", dice.below(STATES)),
        };
        match dice.pick(&["", "", "and", "or"]) {
            "" => atom(dice),
            operator => format!("({} {operator} {})", atom(dice), atom(dice)),
        }
    }
}

fn load_from(folder: &tempfile::TempDir, kernel: Kernel) -> Loaded {
    let options = load::Options { kernel: Some(kernel), keep_origins: true, ..Default::default() };
    let (source, mut diagnostics) =
        (Source::read(&folder.path().join("m.ma")).unwrap(), Diagnostics::default());
    let loaded = load::load(&source, &options, &mut Registry::default(), None, &mut diagnostics);
    loaded.unwrap_or_else(|_| panic!("{}", diagnostics.render(false)))
}

/// Some atomics lie inside a coupled model of their own, so that messages take longer to reach them.
fn model(dice: &mut Dice, count: usize, extra: Extra) -> String {
    let is_nested: Vec<_> = (0..count).map(|_| dice.one_in(3)).collect();
    let outer = |index: usize| format!("{}{index}", if is_nested[index] { "c" } else { "m" });
    let mut text = "[top]\nin : x y\nout : z\n".to_owned();
    let mut sections = String::new();
    for (index, &is_nested) in is_nested.iter().enumerate() {
        let name = outer(index);
        writeln!(text, "components : {name}{}", if is_nested { "" } else { "@ggad" }).unwrap();
        writeln!(sections, "[m{index}]\nsource : m{index}.cdd").unwrap();
        if is_nested {
            writeln!(sections, "[{name}]\ncomponents : m{index}@ggad\nin : a b e f\nout : p q")
                .unwrap();
            sections.extend(
                ["a", "b", "e", "f"].map(|port| format!("link : {port} {port}@m{index}\n")),
            );
            sections.extend(["p", "q"].map(|port| format!("link : {port}@m{index} {port}\n")));
        }
        let inside = (0..count).flat_map(|other| {
            [("p", "a"), ("q", "b")]
                .map(|(from, to)| (format!("{from}@{}", outer(other)), to, other == index))
        });
        let outside =
            [("x", "e"), ("y", "f"), ("y", "e")].map(|(from, to)| (from.to_owned(), to, false));
        for (from, to, is_own) in inside.chain(outside) {
            if dice.one_in(if is_own { 8 } else { 2 }) {
                writeln!(text, "link : {from} {to}@{name}").unwrap();
            }
        }
        writeln!(text, "link : p@{name} z\nlink : q@{name} z").unwrap();
    }
    if extra == Extra::Deadlines && dice.one_in(2) {
        text += "deadline : y z 3s\n";
    }
    if extra == Extra::BuiltIn {
        let (kind, inputs, keys) = dice.pick(&BUILT_INS);
        writeln!(
            text,
            "components : b@{kind}\nlink : out@b b@{}\nlink : out@b z",
            outer(count - 1)
        )
        .unwrap();
        text.extend(
            ["p", "q"]
                .iter()
                .zip(inputs)
                .map(|(from, to)| format!("link : {from}@{} {to}@b\n", outer(0))),
        );
        writeln!(sections, "[b]\n{keys}").unwrap();
    }
    text + &sections
}

fn graph(dice: &mut Dice, extra: Extra) -> String {
    let mut text = "in: a b e f\nout: p q\nvar: v w\nstate: s0 s1 s2\ninitial: s0\n".to_owned();
    text += dice.pick(&["", "outputs: written\n"]);
    text += if dice.one_in(8) { "" } else { "unmatched: ignore\n" };
    let stores = dice.pick(&["", "", "", "", "on: a {w = a;}\n", "on: e {v = e;}\n"]);
    let is_real = matches!(extra, Extra::Reals | Extra::Draws);
    text += match extra {
        Extra::Reals => dice.pick(&["var: r\non: e {r = e;}\n", "var: r\non: e {r = 2 - e;}\n"]),
        Extra::Draws => dice.pick(&["var: r\n", "var: r\non: e {r = Rand(0, 2);}\n"]),
        _ => stores,
    };
    let is_timed = dice.one_in(2);
    for state in 0..STATES {
        let lifetime =
            dice.pick(&["", "", "0s", "1s", "1s", "2s", "3s", "0s .. 1s", "1s .. 2s", "1s .. 3s"]);
        let is_open = extra == Extra::OpenLifetimes && dice.one_in(2);
        let lifetime =
            if is_open { dice.pick(&["0s .. infinite", "2s .. infinite"]) } else { lifetime };
        if !lifetime.is_empty() {
            writeln!(text, "s{state}: {lifetime}").unwrap();
        }
        if lifetime.is_empty() == dice.one_in(12) || is_open {
            let outputs =
                dice.pick(&["", "p!1", "p!v", "q!1", "q!w p!0", "q!0 p!1 q!1", "p!Any(a)"]);
            let (to, action) =
                ((state + dice.pick(&[0, 1, 1, 1, 2])) % STATES, action(dice, is_timed));
            let draws = extra == Extra::Draws && dice.one_in(2);
            let action = if draws {
                dice.pick(&["{r = Rand(0, 2);}", "{v = Round(Rand(0, 2));}"])
            } else {
                action
            };
            writeln!(text, "int: s{state} s{to} {outputs} {action}").unwrap();
        }
        for port in ["a", "b", "e", "f"] {
            for guard in guards(dice, port, is_timed) {
                let tests = [
                    "r < 1",
                    "r * 2 >= 3",
                    "Between(0.5, r, 1)",
                    "Round(r) == w",
                    "Rand(0, 2) > 1",
                ];
                let tests = &tests[..if extra == Extra::Draws { 5 } else { 4 }];
                let guard = if is_real && dice.one_in(2) {
                    format!("{guard} and {}", dice.pick(tests))
                } else {
                    guard
                };
                let (to, keep) = (dice.below(STATES), dice.pick(&["", "", "", "keep"]));
                writeln!(text, "ext: s{state} s{to} {guard} {keep} {}", action(dice, is_timed))
                    .unwrap();
            }
        }
    }
    text
}

/// The conditions of one state on one port, which seldom overlap.
fn guards(dice: &mut Dice, port: &str, is_timed: bool) -> Vec<String> {
    let time = dice.below(LARGEST_CONSTANT as usize + 1);
    let timed = |test: &str| format!("Any({port}) and elapsed {test} {time}s");
    match dice.below(if is_timed { 10 } else { 7 }) {
        0..=2 => Vec::new(),
        3 | 4 => vec![format!("Any({port})")],
        5 => vec![format!("{port} == 0"), format!("{port} == 1")],
        6 => {
            vec![format!("Any({port}) and {}", dice.pick(&["v == 0", "v > 0", "w == 1", "v == w"]))]
        }
        7 | 8 => vec![timed(dice.pick(&["<=", ">=", "==", "<", ">", "!="]))],
        _ => dice.pick(&[["<", ">="], ["<=", ">"], ["<", ">"], ["<=", ">="]]).map(timed).to_vec(),
    }
}

fn action(dice: &mut Dice, is_timed: bool) -> &'static str {
    let plain = [
        "",
        "",
        "",
        "",
        "",
        "{v = 0;}",
        "{v = 2;}",
        "{v = Compare(v, 2, v + 1, 0, 0);}",
        "{w = v; v = 1;}",
    ];
    if is_timed && dice.one_in(12) { "{v = elapsed >= 2s;}" } else { dice.pick(&plain) }
}
