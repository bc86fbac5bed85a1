//! DEVStone's counts have closed formulas, which makes it a test of both kernels' routing.

#[path = "../../benches/engine/devstone.rs"]
mod models;

use models::{Devstone, Kind};

use crate::support::Sandbox;

const KINDS: [Kind; 4] = [Kind::Li, Kind::Hi, Kind::Ho, Kind::HoMod];

#[test]
fn counts_follow_the_formulas() {
    for (kind, (width, depth)) in
        KINDS.into_iter().flat_map(|kind| [(2, 1), (2, 3), (5, 4), (7, 6)].map(|size| (kind, size)))
    {
        let devstone = Devstone { kind, width, depth };
        let sandbox = Sandbox::with(&[("m.ma", &devstone.model()), ("e.ev", devstone.events())]);
        let expected = format!(
            "transitions: {}\nmessages: {}\n",
            2 * devstone.transitions(),
            devstone.messages()
        );
        for log in ["", "-l m.log"] {
            sandbox
                .cdpp(&format!("run -m m.ma -e e.ev --kernel parallel --stats {log}"))
                .exits(0)
                .says(&expected);
        }
    }
}
