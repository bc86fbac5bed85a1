//! Holds the bulk engine equal to the ordered one, bit for bit and round by round, on random
//! spaces with random rules and inputs.

use super::bulk::Bulk;
use super::ordered::Ordered;
use super::{Cells, Quantum, Space, format_coordinates};
use crate::load::Options;
use crate::model::{
    Arrival, Atomic, Bag, Context, Fault, Kernel, Port, Sent, Streams, Time, Value,
};

const CASES: u64 = 300;
const ROUNDS: usize = 14;
const VALUES: [&str; 9] = ["0", "1", "1", "2", "3", "?", "0.5", "-1", "inf"];

/// Writes a random model.
struct Author {
    random: Streams,
    shape: Vec<u64>,
    offsets: Vec<String>,
    /// Whether cells have the port `p` and the variable `v`.
    has_extras: bool,
}

impl Author {
    fn below(&mut self, count: u64) -> u64 {
        self.random.below(count)
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len() as u64) as usize]
    }

    fn several(&mut self, most: u64, mut write: impl FnMut(&mut Self) -> String) -> String {
        (0..self.below(most + 1)).map(|_| write(self)).collect()
    }

    fn cell(&mut self) -> String {
        format_coordinates(self.shape.clone().into_iter().map(|size| self.below(size)))
    }

    fn port(&mut self) -> &'static str {
        if self.has_extras { self.pick(&["~out", "~p"]) } else { "~out" }
    }

    fn read(&mut self) -> String {
        let index = self.below(self.offsets.len() as u64) as usize;
        self.offsets[index].clone() + self.port()
    }

    fn term(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.below(if depth == 0 { 8 } else { 17 }) {
            0..=1 => self.pick(&VALUES).to_owned(),
            2 if self.has_extras => "$v".to_owned(),
            2..=5 => self.read(),
            6 => self.pick(&["trueCount", "falseCount", "undefCount", "time / 10"]).to_owned(),
            7 => format!("cellPos({})", self.below(self.shape.len() as u64)),
            8..=10 => format!(
                "({} {} {})",
                self.term(inner),
                self.pick(&["+", "+", "-", "*", "/"]),
                self.term(inner)
            ),
            11 => format!("{}({})", self.pick(&["trunc", "abs", "sqrt", "-"]), self.term(inner)),
            12 => format!(
                "{}({}, {})",
                self.pick(&["min", "remainder"]),
                self.term(inner),
                self.term(inner)
            ),
            15 => {
                format!("({} + {} + {} - {})", self.read(), self.read(), self.read(), self.term(0))
            }
            13 => format!("stateCount({}, {})", self.term(0), self.port()),
            14 => format!("if({}, {}, {})", self.test(inner), self.term(inner), self.term(inner)),
            _ => format!("ifu({}, {}, {}, 2)", self.test(inner), self.term(inner), self.term(0)),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        let (inner, comparison) =
            (depth.saturating_sub(1), self.pick(&["=", "=", "!=", "<", "<=", ">", ">="]));
        match self.below(if depth == 0 { 6 } else { 12 }) {
            0..=1 => format!("{} {comparison} {}", self.read(), self.pick(&VALUES)),
            2 => format!("stateCount({}) {comparison} {}", self.pick(&VALUES), self.pick(&VALUES)),
            3..=4 => format!("{} {comparison} {}", self.term(depth), self.term(inner)),
            5 => format!("{}({})", self.pick(&["even", "isUndefined"]), self.term(inner)),
            6 => format!("not {}", self.test(inner)),
            7 => format!(
                "(trueCount {comparison} {} or trueCount = {})",
                self.below(4),
                self.below(4)
            ),
            _ => {
                let operator = self.pick(&["and", "and", "or", "or", "xor", "imp", "eqv"]);
                format!("({} {operator} {})", self.test(inner), self.test(inner))
            }
        }
    }

    fn rule(&mut self, condition: &str) -> String {
        // Keeping a value is a short cut of the bulk engine, which pending values and a quantum upset.
        let own = format_coordinates(vec![0; self.shape.len()]);
        let keeps = self.offsets.contains(&own) && self.below(4) == 0;
        let mut results = match self.port() {
            port if keeps => format!("{port} := {own}{port};"),
            port => format!("{port} := {};", self.term(2)),
        };
        results += &self.several(1, |author| format!(" {} := {};", author.port(), author.term(1)));
        let assigns = self.has_extras && self.below(2) == 0;
        let assignment =
            if assigns { format!("{{ $v := {}; }}", self.term(1)) } else { String::new() };
        let delay = match self.below(40) {
            0 => self.term(1),
            1..=10 => {
                format!("if({}, 10, remainder(cellPos(0) + cellPos(1), 3) * 5)", self.test(0))
            }
            _ => self.pick(&["10", "10", "10", "20", "0", "35"]).to_owned(),
        };
        format!("rule : {{ {results} }} {assignment} {{ {delay} }} {{ {condition} }}\n")
    }

    fn section(&mut self, name: &str) -> String {
        let rules = self.several(3, |author| {
            let condition = author.test(2);
            author.rule(&condition)
        });
        let last = self.pick(&[
            "t",
            "t",
            "t",
            "t",
            "t",
            "t",
            "t",
            "t",
            "?",
            "cellPos(1) < 30",
            "(9,9) = 1 or t",
        ]);
        format!("[{name}]\n{rules}{}", self.rule(last))
    }

    fn model(&mut self, kernel: Kernel) -> String {
        self.shape = (0..2 + self.below(4) / 3).map(|_| 1 + self.below(5)).collect();
        let long = self.below(self.shape.len() as u64) as usize;
        self.shape[long] *= [1, 3, 30][self.below(3) as usize];
        let (axes, count) = (self.shape.len(), [3, 8, 30][self.below(3) as usize]);
        let offset =
            |author: &mut Self| format_coordinates((0..axes).map(|_| author.below(5) as i64 - 2));
        self.offsets = (0..count).map(|_| offset(self)).collect();
        if self.below(8) > 0 {
            self.offsets.push(format_coordinates(vec![0; axes]));
        }
        self.has_extras = self.below(2) == 0;

        let mut text = format!(
            "[s]\ntype : cell\ndim : {}\ndelay : {}\nborder : {}\nneighbors : {}\n",
            format_coordinates(&self.shape),
            self.pick(&["transport", "inertial"]),
            self.pick(&["wrapped", "nowrapped"]),
            self.offsets.join(" "),
        );
        text +=
            "defaultDelayTime : 10\ninitialValue : 0\nlocalTransition : a\nin : in\nout : out\n";
        text += if self.has_extras {
            "neighborPorts : p\nstateVariables : v\nstateValues : 1\n"
        } else {
            ""
        };
        text += &self
            .several(2, |author| format!("zone : b {{ {}..{} }}\n", author.cell(), author.cell()));
        text += &self.several(2, |author| format!("link : in x@s{}\n", author.cell()));
        text += &format!("link : in y@s{0}\nportInTransition : y@s{0} b\n", self.cell());
        let links = if kernel == Kernel::Classic { 1 } else { 5 };
        text += &self.several(links, |author| format!("link : out@s{} out\n", author.cell()));
        text + &self.section("a") + &self.section("b")
    }

    /// The same cells, with random values in them.
    fn scatter(&mut self, Cells { definition, mut state }: Cells) -> Cells {
        let (rarity, kinds) = [(1, 7), (1, 9), (40, 7)][self.below(3) as usize];
        for slot in definition.grid.rows().into_iter().flatten() {
            if self.below(rarity) == 0 {
                state.values[slot] =
                    [0.0, 1.0, 1.0, 2.0, 1.0 + 1e-9, -0.25, f64::NAN, 1e308, -1.7e308]
                        [self.below(kinds) as usize];
            }
        }
        Cells::new(definition, state)
    }
}

struct Run {
    space: Space,
    context: Context,
}

impl Run {
    fn new(cells: &Cells, logging: bool) -> Self {
        let copy = Cells { definition: cells.definition.clone(), state: cells.state.clone() };
        let streams = Streams::new(cells.definition.dialect, None, None);
        Self { space: Space::new(copy), context: Context::new(streams, logging) }
    }

    /// The next round, or an input that comes no later.
    fn step(&mut self, input: Option<(Time, f64)>) -> Result<(), Fault> {
        let (space, context) = (&mut self.space, &mut self.context);
        let advance = space.time_advance();
        let elapsed = input.map_or(advance, |(wait, _)| wait.min(advance));
        if !elapsed.is_finite() {
            return Ok(());
        }
        context.now = context.now.checked_add(elapsed).unwrap();
        context.notes.clear();
        if elapsed == advance
            && (input.is_none() || space.cells().definition.kernel == Kernel::Parallel)
        {
            space.output(context)?;
        }
        let sent =
            input.map(|(_, value)| Sent { port: Port(0), value: value.into(), stamp: context.now });
        let arrival = input.map(|_| Arrival { port: Port(0), lane: 0, sent: 0 });
        space.confluent(Bag::new(arrival.as_slice(), sent.as_slice()), context)
    }

    /// The next event, every value with its images, and every output so far.
    fn observe(&self) -> (Time, Vec<u64>) {
        let sent = self.context.sent.iter().filter_map(|sent| Value::as_real(&sent.value));
        let values = self.space.cells().state.values.iter().copied().chain(sent);
        (
            self.space.time_advance(),
            values.map(|x| if x.is_nan() { u64::MAX } else { x.to_bits() }).collect(),
        )
    }
}

/// Gives the number of rounds in which something changed.
fn check(seed: u64) -> usize {
    let kernel = [Kernel::Classic, Kernel::Parallel][seed as usize % 2];
    let random = Streams::new(Default::default(), Some(seed), None);
    let mut author = Author { random, shape: Vec::new(), offsets: Vec::new(), has_extras: false };
    let (text, mut options) =
        (author.model(kernel), Options { kernel: Some(kernel), ..Options::default() });
    options.cells.settings.tolerance = [1e-8, 1e-8, 0.0, 1.0][author.below(4) as usize];
    options.cells.settings.quantum =
        (author.below(6) == 0).then_some(Quantum { size: 1.5, growth: 0.0 });
    let cells = author.scatter(options.load_cells(&text));
    let logging = kernel == Kernel::Parallel && author.below(2) == 0;
    assert!(Bulk::suits(&cells.definition, logging));

    let mut runs = [(); 2].map(|()| Run::new(&cells, logging));
    let [ordered, bulk] = &mut runs;
    let mut results = [
        ordered.space.start(Box::new(Ordered::new(&cells)), &mut ordered.context),
        bulk.space.init(&mut bulk.context),
    ];
    let mut states = Vec::new();
    for round in 0..ROUNDS {
        assert_eq!(results[0].is_ok(), results[1].is_ok(), "seed {seed}: {results:?}\n{text}");
        if results[0].is_err() {
            break;
        }
        let [ordered, bulk] = runs.each_ref().map(Run::observe);
        assert!(ordered == bulk, "seed {seed} differs in round {round}:\n{text}");
        let [notes, bulk_notes] = runs.each_ref().map(|run| format!("{:?}", run.context.notes));
        assert!(notes == bulk_notes, "seed {seed} logs differently in round {round}:\n{text}");
        states.push(ordered.1);
        let input = (author.below(5) == 0)
            .then(|| (Time::from_millis(author.below(15)), author.below(3) as f64));
        results = runs.each_mut().map(|run| run.step(input));
    }
    states.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

#[test]
fn the_bulk_engine_equals_the_ordered_one() {
    let cases = std::env::var("CDPP_TEST_CASES").map_or(CASES, |count| count.parse().unwrap());
    let lively = (0..cases).filter(|&seed| check(seed) >= ROUNDS / 2).count() as u64;
    assert!(3 * lively > cases, "only {lively} of {cases} models kept changing");
}
