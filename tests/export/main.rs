//! `cdpp export --to uppaal` and `--to tchecker`.

mod agreement;
mod document;
mod networks;
mod refusals;
#[path = "../support/mod.rs"]
mod support;

use support::Sandbox;

/// A model `m.ma` of one graph `g`, whose input `a` is the top model's.
fn single(graph: &str) -> Sandbox {
    let model = "[top]\ncomponents : g@ggad\nin : a\nlink : a a@g\n[g]\nsource : g.cdd\n";
    Sandbox::with(&[("m.ma", model), ("g.cdd", &format!("in: a\n{graph}"))])
}
