//! The verdicts of `docs/frames.md` by brute force in discrete time, with none of cdpp's code.

use std::collections::{BTreeMap, BTreeSet};

use crate::machines::{Dice, Ext, Halves, Machine, Output, VALUES, pair};
use crate::{FRAME, sandbox};

/// Ties and strict tests leave runs that need fractions of a second, so a grid that disagrees is
/// made finer.
const TICKS_A_SECOND: [u32; 3] = [2, 4, 6];
const MODEL: usize = 0;

/// A machine at one instant.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Now {
    state: usize,
    age: u32,
    left: Option<u32>,
    input: Halves,
}

/// A state, and one of its `ext:` or else its `int:`.
type Transition = (usize, Option<usize>);

struct Running<'a> {
    machine: &'a Machine,
    second: u32,
}

impl Running<'_> {
    fn enter(&self, state: usize, input: Halves) -> Vec<Now> {
        let now =
            Now { state, input: input * u32::from(self.machine.echoes(state)), ..Now::default() };
        let Some(int) = self.machine.states[state].int else { return vec![now] };
        let [least, most] = int.seconds.map(|own| own * self.second);
        (least..=most).map(|left| Now { left: Some(left), ..now }).collect()
    }

    fn tick(&self, now: Now) -> Now {
        Now { age: now.age.min(self.second) + 1, left: now.left.map(|left| left - 1), ..now }
    }

    /// What it sends and becomes, if it is due.
    fn fire(&self, now: Now) -> Option<(Option<Halves>, Vec<Now>)> {
        let int = self.machine.states[now.state].int.filter(|_| now.left == Some(0))?;
        let sent = match int.output {
            Output::Nothing => None,
            Output::Echo => Some(now.input),
            Output::Either(early, late) => Some(if now.age > self.second { late } else { early }),
        };
        Some((sent, self.enter(int.to, 0)))
    }

    fn matching(&self, now: Now, value: Halves) -> Vec<usize> {
        let matches = |ext: &Ext| {
            (ext.values[0]..=ext.values[1]).contains(&value)
                && ext.is_early.is_none_or(|is_early| is_early == (now.age <= self.second))
        };
        let exts = &self.machine.states[now.state].exts;
        (0..exts.len()).filter(|&own| matches(&exts[own])).collect()
    }

    fn take(&self, now: Now, ext: usize, value: Halves) -> Vec<Now> {
        let Ext { keeps, to, .. } = self.machine.states[now.state].exts[ext];
        let entered = self.enter(to, value);
        let kept = Now { age: now.age, left: entered[0].left.and(now.left), ..entered[0] };
        if keeps { vec![kept] } else { entered }
    }
}

/// The product at one instant, and the letters of its last step that a side has yet to see. Each
/// is a sender and a value.
type Place = ([Now; 2], Vec<(usize, Halves)>);

/// A step of the product: what each side sends, and where it leads.
type Step = ([Option<Halves>; 2], [Now; 2]);

#[derive(Default)]
struct Product {
    starts: Vec<[Now; 2]>,
    steps: BTreeMap<[Now; 2], Vec<Step>>,
    spoilt: BTreeSet<[Now; 2]>,
    used: BTreeSet<(usize, Transition)>,
    cases: BTreeSet<&'static str>,
}

fn both([models, frames]: [Vec<Now>; 2]) -> Vec<[Now; 2]> {
    models.iter().flat_map(|&model| frames.iter().map(move |&frame| [model, frame])).collect()
}

impl Product {
    fn new(sides: &[Running<'_>; 2], is_parallel: bool) -> Self {
        let starts = both(sides.each_ref().map(|side| side.enter(0, 0)));
        let (mut open, mut product) = (starts.clone(), Self { starts, ..Self::default() });
        while let Some(now) = open.pop() {
            if !product.steps.contains_key(&now) {
                let steps = product.steps_from(now, sides, is_parallel);
                open.extend(steps.iter().map(|step| step.1));
                product.steps.insert(now, steps);
            }
        }
        product
    }

    fn steps_from(
        &mut self,
        now: [Now; 2],
        sides: &[Running<'_>; 2],
        is_parallel: bool,
    ) -> Vec<Step> {
        let model = sides[0].fire(now[0]);
        let frame = sides[1].fire(now[1]).filter(|_| is_parallel || model.is_none());
        if model.is_none() && frame.is_none() {
            return vec![([None; 2], [0, 1].map(|side| sides[side].tick(now[side])))];
        }
        let mut used = Vec::from_iter(model.is_some().then_some((MODEL, (now[MODEL].state, None))));
        let [model, frame] =
            [(model, now[0]), (frame, now[1])].map(|own| own.0.unwrap_or((None, vec![own.1])));
        let (sent, mut next) = ([model.0, frame.0], [model.1, frame.1]);
        for (side, case) in [(0, "outside-domain"), (1, "bias")] {
            let Some(value) = sent[1 - side] else { continue };
            let (running, before) = (&sides[side], next[side][0]);
            let matching = running.matching(before, value);
            if let [ext] = matching[..] {
                used.push((side, (before.state, Some(ext))));
                next[side] =
                    next[side].iter().flat_map(|&own| running.take(own, ext, value)).collect();
                continue;
            }
            self.cases.insert(case);
            self.spoilt.insert(now);
            if !matching.is_empty() || !running.machine.ignores {
                return Vec::new();
            }
        }
        self.used.extend(used);
        both(next).into_iter().map(|next| (sent, next)).collect()
    }

    /// These places, and all that follow with no letter. `None` if a step from one goes wrong.
    fn close(&self, mut open: Vec<Place>, side: usize) -> Option<BTreeSet<Place>> {
        let mut all = BTreeSet::new();
        while let Some(place) = open.pop() {
            if all.insert(place.clone()) && place.1.is_empty() {
                (!self.spoilt.contains(&place.0)).then_some(())?;
                for (sent, next) in &self.steps[&place.0] {
                    let word =
                        [side, 1 - side].into_iter().filter_map(|own| Some((own, sent[own]?)));
                    open.push((*next, word.collect()));
                }
            }
        }
        Some(all)
    }

    /// These places, and all that follow with no observation.
    fn after_stimuli(&self, places: &BTreeSet<Place>) -> Option<BTreeSet<Place>> {
        let is_stimulus = |own: &&Place| own.1.first().is_some_and(|letter| letter.0 != MODEL);
        let next = places.iter().filter(is_stimulus).map(|own| (own.0, own.1[1..].to_vec()));
        let more = self.close(next.chain(places.iter().cloned()).collect(), 1 - MODEL)?;
        if more == *places { Some(more) } else { self.after_stimuli(&more) }
    }

    /// Whether a side alone has a trace that counts and that the product lacks.
    fn lacks_a_trace(&self, running: &Running<'_>, side: usize) -> bool {
        let start = self.close(self.starts.iter().map(|&now| (now, Vec::new())).collect(), side);
        let mut open = Vec::from_iter(start.map(|places| (running.enter(0, 0), places)));
        let mut seen = BTreeMap::<_, BTreeSet<_>>::new();
        while let Some((mut nows, places)) = open.pop() {
            let seen = seen.entry(places.clone()).or_default();
            // Each is a sender, values that count as one, a transition, and where it leads.
            let mut letters = BTreeSet::new();
            while let Some(now) = nows.pop() {
                if !seen.insert(now) {
                    continue;
                }
                match running.fire(now) {
                    None => nows.push(running.tick(now)),
                    Some((None, _))
                        if side == MODEL && !self.used.contains(&(side, (now.state, None))) =>
                    {
                        return true;
                    }
                    Some((None, next)) => nows.extend(next),
                    Some((Some(value), next)) => {
                        _ = letters.insert((side, vec![value], (now.state, None), next))
                    }
                }
                let taker = |&value: &Halves| <[_; 1]>::try_from(running.matching(now, value)).ok();
                let is_echoed = |[ext]: [usize; 1]| {
                    running.machine.echoes(running.machine.states[now.state].exts[ext].to)
                };
                let is_alike =
                    |a: &_, b: &_| taker(a) == taker(b) && !taker(a).is_some_and(is_echoed);
                for values in Vec::from_iter(VALUES).chunk_by(is_alike) {
                    let Some([ext]) = taker(&values[0]) else { continue };
                    let next = running.take(now, ext, values[0]);
                    letters.insert((1 - side, values.to_vec(), (now.state, Some(ext)), next));
                }
            }
            for (sender, values, transition, next) in letters {
                let fits = |place: &&Place| {
                    place.1.first().is_some_and(|own| own.0 == sender && values.contains(&own.1))
                };
                let after: Vec<_> =
                    places.iter().filter(fits).map(|own| (own.0, own.1[1..].to_vec())).collect();
                let is_used = self.used.contains(&(side, transition));
                let is_awaited = sender == MODEL && next[0].state != transition.0;
                let is_in_vain =
                    |later: BTreeSet<_>| !is_used || !later.iter().any(|own| fits(&own));
                let is_lacking = match side {
                    MODEL => after.is_empty() || !is_used,
                    _ => {
                        after.is_empty()
                            && is_awaited
                            && self.after_stimuli(&places).is_some_and(is_in_vain)
                    }
                };
                if is_lacking {
                    return true;
                }
                open.extend(
                    self.close(after, side).filter(|own| !own.is_empty()).map(|own| (next, own)),
                );
            }
        }
        false
    }
}

fn cases(machines: &[Machine; 2], second: u32, is_parallel: bool) -> BTreeSet<&'static str> {
    let sides = machines.each_ref().map(|machine| Running { machine, second });
    let product = Product::new(&sides, is_parallel);
    let lacks = [(0, "coverage-risk"), (1, "incomplete-model")].into_iter().filter(|&(side, _)| {
        !product.cases.contains("outside-domain") && product.lacks_a_trace(&sides[side], side)
    });
    lacks.map(|own| own.1).chain(product.cases.iter().copied()).collect()
}

/// `CDPP_VERIFY_SEEDS` asks for more.
#[test]
fn verdicts_on_random_pairs_are_those_of_brute_force() {
    let seeds = std::env::var("CDPP_VERIFY_SEEDS").map_or(200, |count| count.parse().unwrap());
    let (sandbox, mut counts) = (sandbox(), BTreeMap::<String, u64>::new());
    sandbox.write("f.ma", FRAME);
    for seed in 0..seeds {
        let (dice, is_parallel) = (&mut Dice::new(seed), seed % 2 == 1);
        let machines = pair(dice);
        let model = machines[0].text("request", "reply", dice);
        let frame = machines[1].text("reply", "request", dice);
        sandbox.write("server.cdd", &model);
        sandbox.write("client.cdd", &frame);
        let kernel = if is_parallel { "parallel" } else { "classic" };
        let finished =
            sandbox.cdpp(&format!("frame -m server.ma -f f.ma --json --kernel {kernel}"));
        let context = format!("seed {seed}, {kernel}\n{model}---\n{frame}{}", finished.stderr);
        let report: serde_json::Value = serde_json::from_str(&finished.stdout).expect(&context);

        let evidence = report["evidence"].as_array().unwrap();
        assert!(evidence.iter().all(|own| own["trace"].is_object()), "{context}");
        let found: BTreeSet<_> = evidence.iter().map(|own| own["case"].as_str().unwrap()).collect();
        let mut expected = TICKS_A_SECOND.into_iter().map(|own| cases(&machines, own, is_parallel));
        assert!(expected.any(|own| own == found), "{found:?}, {context}");
        let runs = report["compatibility"]["runs"]["verdict"] == "satisfied";
        assert_eq!(report["cases"][0] == "exact", found.is_empty() && runs, "{context}");
        for case in report["cases"].as_array().unwrap() {
            *counts.entry(case.as_str().unwrap().to_owned()).or_default() += 1;
        }
    }
    println!("{counts:?}");
    for case in ["exact", "coverage-risk", "bias", "outside-domain", "incomplete-model"] {
        assert!(counts.get(case) >= Some(&5), "{counts:?}");
    }
}
