//! A search that forgets the numbers of jobs finds what one that keeps them does.

use super::random::Dice;
use super::{budget, seeds};
use crate::input::{Diagnostics, Source};
use crate::load::{self, Registry};
use crate::model::Kernel;
use crate::verify::check::{Checker, Verdict};
use crate::verify::{Budget, Network, System};

/// A search that keeps the numbers never ends.
const MAX_STATES: usize = 400;

/// One or two generators, a processor with or without a queue, and a transducer.
fn line(dice: &mut Dice) -> String {
    let mut text =
        "[top]\ncomponents : a@Generator b@Generator line@Queue worker@CPU meter@Transducer
        link : out@a arrived@meter\nlink : out@worker solved@meter\n"
            .to_owned();
    text += dice.pick(&[
        "link : out@a in@worker\n",
        "link : out@a in@line\nlink : out@line in@worker\nlink : out@worker done@line\n",
    ]);
    text += dice.pick(&["", "", "", "link : out@b arrived@meter\n", "link : out@b in@worker\n"]);
    for name in ["a", "b", "worker"] {
        let (value, increment) = (1 + dice.below(3), dice.pick(&[1, 1, 2, 0]));
        text += &format!("[{name}]\ndistribution : constant\nvalue : {value}\n");
        text += &format!("initial : {}\nincrement : {increment}\n", 4 * dice.below(2));
    }
    text + &format!("[line]\npreparation : {}s\n[meter]\nfrecuence : 6s", dice.below(2))
}

#[test]
fn on_random_lines() {
    let (mut named, mut proved, mut refuted) = (0, 0, 0);
    for seed in seeds(60) {
        let (dice, diagnostics) = (&mut Dice::new(seed), &mut Diagnostics::default());
        let (text, kernel) = (line(dice), dice.pick(&[Kernel::Classic, Kernel::Parallel]));
        let options =
            load::Options { kernel: Some(kernel), keep_origins: true, ..Default::default() };
        let source = Source::from_text("m.ma", text.as_str());
        let loaded =
            load::load(&source, &options, &mut Registry::default(), None, diagnostics).unwrap();
        let mut system = System::closed(Network::with_stand_ins(&loaded, 3, diagnostics).unwrap());
        system.lossy = system.network.channels().into_iter().filter(|_| dice.one_in(8)).collect();
        let budget = Budget { max_states: Some(MAX_STATES), ..budget() };
        let kept = Checker::new(&system, &budget, diagnostics).examine();
        system.forget_counters(&[]);
        named += usize::from(system.values.namer.is_some());
        for ((claim, kept), (_, found)) in
            kept.iter().zip(Checker::new(&system, &budget, diagnostics).examine())
        {
            let context = format!("{claim}, {kernel:?}, {:?}\n{text}", system.lossy);
            assert_eq!(kept.trace, found.trace, "{context}");
            proved += usize::from(
                (kept.verdict, found.verdict) == (Verdict::Unknown, Verdict::Satisfied),
            );
            refuted += usize::from(found.verdict == Verdict::Violated);
        }
    }
    assert!(named > 10 && proved > 10 && refuted > 10, "{named}, {proved}, {refuted}");
}
