//! The four DEVStone models of Glinsky and Wainer, "DEVStone: a Benchmarking Technique for Studying
//! Performance of DEVS Modeling and Simulation Environments", with their counts in closed form.

use std::fmt::Write;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Li,
    Hi,
    Ho,
    HoMod,
}

#[derive(Clone, Copy, Debug)]
pub struct Devstone {
    pub kind: Kind,
    pub width: u64,
    pub depth: u64,
}

impl Devstone {
    /// One value on every input of the top model, at time zero.
    pub fn events(self) -> &'static str {
        if self.has_second_input() { "0s in 0\n0s in2 0\n" } else { "0s in 0\n" }
    }

    /// The number of internal transitions, which is also that of the external ones.
    pub fn transitions(self) -> u64 {
        let Self { kind, width, depth } = self;
        let k = width - 1;
        1 + match kind {
            Kind::Li => k * (depth - 1),
            Kind::Hi | Kind::Ho => k * width / 2 * (depth - 1),
            Kind::HoMod => self.waves().map(|waves| waves * k * width / 2 + k * (waves + k)).sum(),
        }
    }

    /// The number of values that atomics receive.
    pub fn messages(self) -> u64 {
        if self.kind != Kind::HoMod || self.depth == 1 {
            return self.transitions();
        }
        let (k, inner) = (self.width - 1, self.waves().skip(1).sum::<u64>());
        1 + 2 * k + 2 * inner * k * k + (inner + 1) * (k * k + k * (k - 1) / 2)
    }

    /// For each level of HOmod but the lowest, from the top, how many bags reach its `in2`.
    fn waves(self) -> impl Iterator<Item = u64> {
        (0..self.depth - 1).map(move |level| 1 + level * (self.width - 1))
    }

    fn has_second_input(self) -> bool {
        matches!(self.kind, Kind::Ho | Kind::HoMod)
    }

    pub fn model(self) -> String {
        let mut text = String::new();
        for level in (1..=self.depth).rev() {
            let name = if level == self.depth { "top".to_owned() } else { format!("level{level}") };
            let (components, links) =
                if level == 1 { Self::innermost() } else { self.level(level) };
            let in2 = if self.has_second_input() { " in2" } else { "" };
            let out2 = if self.kind == Kind::Ho { " out2" } else { "" };
            writeln!(
                text,
                "[{name}]\ncomponents : {}\nin : in{in2}\nout : out{out2}",
                components.join(" ")
            )
            .unwrap();
            links.iter().for_each(|link| writeln!(text, "link : {link}").unwrap());
        }
        text
    }

    fn innermost() -> (Vec<String>, Vec<String>) {
        (vec!["core@devstone".into()], vec!["in in@core".into(), "out@core out".into()])
    }

    /// The components and the links of a level above the lowest.
    fn level(self, level: u64) -> (Vec<String>, Vec<String>) {
        let (child, k) = (format!("level{}", level - 1), self.width - 1);
        let lengths = if self.kind == Kind::HoMod {
            [k].into_iter().chain((1..=k).rev()).collect()
        } else {
            vec![k]
        };
        let mut names = (1..).map(|number| format!("a{level}_{number}"));
        let rows: Vec<Vec<String>> =
            lengths.iter().map(|&length| names.by_ref().take(length as usize).collect()).collect();

        let mut links = vec![format!("in in@{child}"), format!("out@{child} out")];
        let feed = if self.has_second_input() { "in2" } else { "in" };
        links.extend(
            rows[0]
                .iter()
                .chain(rows[1..].iter().map(|row| &row[0]))
                .map(|atomic| format!("{feed} in@{atomic}")),
        );
        let join = |from: &String, to: &String| format!("out@{from} in@{to}");
        if matches!(self.kind, Kind::Hi | Kind::Ho) {
            links.extend(rows[0].windows(2).map(|pair| join(&pair[0], &pair[1])));
        }
        if self.kind == Kind::Ho {
            links.push(format!("in2 in2@{child}"));
            links.extend(rows[0].iter().map(|atomic| format!("out@{atomic} out2")));
        }
        if self.kind == Kind::HoMod {
            links.extend(rows[0].iter().map(|atomic| format!("out@{atomic} in2@{child}")));
            links.extend(
                rows[1].iter().flat_map(|from| rows[0].iter().map(move |to| join(from, to))),
            );
            links.extend(
                rows[1..]
                    .windows(2)
                    .flat_map(|pair| pair[1].iter().zip(&pair[0][1..]))
                    .map(|(from, to)| join(from, to)),
            );
        }
        (
            [child]
                .into_iter()
                .chain(rows.concat().iter().map(|atomic| format!("{atomic}@devstone")))
                .collect(),
            links,
        )
    }
}
