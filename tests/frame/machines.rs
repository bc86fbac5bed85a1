//! Small random atomics with one input and one output, and their text as graphs.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub struct Dice(TestRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)))
    }

    fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn value(&mut self) -> Halves {
        self.pick(&[2, 4, 6])
    }
}

/// A value, doubled. Constants are 1, 2 and 3, so each odd number stands for all reals near it.
pub type Halves = u32;
pub const VALUES: std::ops::RangeInclusive<Halves> = 1..=7;

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Nothing,
    /// The first after up to a second, and else the second.
    Either(Halves, Halves),
    /// The latest input.
    Echo,
}

#[derive(Clone, Copy)]
pub struct Int {
    pub seconds: [u32; 2],
    pub output: Output,
    pub to: usize,
}

#[derive(Clone, Copy)]
pub struct Ext {
    pub values: [Halves; 2],
    /// Whether it is only for the first second, or only for after that.
    pub is_early: Option<bool>,
    pub keeps: bool,
    pub to: usize,
}

#[derive(Clone, Default)]
pub struct State {
    pub int: Option<Int>,
    pub exts: Vec<Ext>,
}

#[derive(Clone)]
pub struct Machine {
    pub states: Vec<State>,
    pub ignores: bool,
}

/// A model and a frame that take turns and fit, but for a few random changes.
pub fn pair(dice: &mut Dice) -> [Machine; 2] {
    let count = 2 + dice.below(3);
    let new = |dice: &mut Dice| Machine {
        states: vec![State::default(); count],
        ignores: dice.one_in(2),
    };
    let mut sides = [new(dice), new(dice)];
    for state in 0..count {
        let (sender, to) =
            (dice.below(2), if state + 1 < count { state + 1 } else { dice.below(count) });
        let (first, other) = (dice.value(), dice.value());
        let second = dice.pick(&[first, other]);
        let output = Output::Either(first, second);
        let seconds = if first == second { seconds(dice) } else { [1, 2] };
        sides[sender].states[state].int = Some(Int { seconds, output, to });
        let ext = |values| Ext { values, is_early: None, keeps: false, to };
        sides[1 - sender].states[state].exts = match dice.below(4) {
            0 => vec![ext([first.min(second) - 1, first.max(second) + 1])],
            _ if first == second => vec![ext([first; 2])],
            _ => vec![ext([first; 2]), ext([second; 2])],
        };
    }
    for _ in 0..dice.below(4) {
        sides[dice.below(2)].change(dice);
    }
    sides.iter_mut().for_each(Machine::silence_empty_echoes);
    sides
}

fn seconds(dice: &mut Dice) -> [u32; 2] {
    dice.pick(&[[0, 0], [1, 1], [1, 1], [2, 2], [0, 1], [1, 2]])
}

impl Machine {
    fn change(&mut self, dice: &mut Dice) {
        let (count, value) = (self.states.len(), dice.value());
        let (state, to) = (&mut self.states[dice.below(count)], dice.below(count));
        let is_early = dice.pick(&[None, None, Some(true), Some(false)]);
        match (dice.below(6), &mut state.int, state.exts.first_mut()) {
            (0, Some(int), _) => int.output = Output::Echo,
            (1, _, Some(ext)) => {
                ext.is_early = Some(true);
                let late = Ext { is_early: Some(false), to: dice.pick(&[to, ext.to]), ..*ext };
                state.exts.push(late);
            }
            (2, _, Some(ext)) => ext.to = to,
            (3, ..) => {
                let output = dice.pick(&[Output::Nothing, Output::Either(value, value)]);
                state.int = Some(Int { seconds: seconds(dice), output, to });
            }
            _ => {
                let values =
                    dice.pick(&[[value; 2], [value; 2], [value + 1, 7], [1, value], [1, 7]]);
                state.exts.push(Ext { values, is_early, keeps: dice.one_in(4), to });
            }
        }
    }

    /// Only a state that inputs alone lead to has one to echo.
    fn silence_empty_echoes(&mut self) {
        let entered: Vec<_> = self.states.iter().filter_map(|own| Some(own.int?.to)).collect();
        for state in entered.into_iter().chain([0]) {
            if self.echoes(state) {
                self.states[state].int.iter_mut().for_each(|int| int.output = Output::Nothing);
            }
        }
    }

    pub fn echoes(&self, state: usize) -> bool {
        self.states[state].int.is_some_and(|int| int.output == Output::Echo)
    }

    /// Each comparison is written in one of several equivalent ways.
    pub fn text(&self, input: &str, output: &str, dice: &mut Dice) -> String {
        let mut text = format!("in: {input}\nout: {output}\ninitial: s0\n");
        text += if self.ignores { "unmatched: ignore\n" } else { "" };
        for (id, State { int, exts }) in self.states.iter().enumerate() {
            text += &format!("state: s{id}\n");
            if let Some(Int { seconds: [least, most], output: sent, to }) = int {
                let sent = match *sent {
                    Output::Nothing => String::new(),
                    Output::Echo => format!("{output}!{input}"),
                    Output::Either(a, b) => {
                        format!("{output}!Compare(elapsed > 1s, 1, {}, {}, 0)", a / 2, b / 2)
                    }
                };
                text += &format!("s{id}: {least}s .. {most}s\nint: s{id} s{to} {sent}\n");
            }
            for &Ext { values: [low, high], is_early, keeps, to } in exts {
                let mut tests = vec![format!("Any({input})")];
                let mut at_most = |halves: Halves| at_most(input, halves, dice);
                tests.extend((low > 1).then(|| format!("not ({})", at_most(low - 1))));
                tests.extend((high < 7).then(|| at_most(high)));
                tests.extend(
                    is_early.map(|own| format!("elapsed {} 1s", if own { "<=" } else { ">" })),
                );
                let keep = if keeps { "keep" } else { "" };
                text += &format!("ext: s{id} s{to} {} {keep}\n", tests.join(" and "));
            }
        }
        text
    }
}

fn at_most(input: &str, halves: Halves, dice: &mut Dice) -> String {
    let end = halves.div_ceil(2);
    let (less, more) = if halves.is_multiple_of(2) { ("<=", ">=") } else { ("<", ">") };
    match dice.below(6) {
        0 => format!("{input} {less} {end}"),
        1 => format!("{end} / 4 {more} {input} / 4"),
        2 => format!("-{input} {more} -{end}"),
        3 => format!("Pow({input}, 3) {less} {}", end.pow(3)),
        4 => format!("Compare({input}, {end}, 1, {}, 0) == 1", 1 - halves % 2),
        _ => format!("{input} - {end} {less} 0"),
    }
}
