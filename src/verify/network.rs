//! A model as the checker sees it: graphs, and where each of their messages goes.

use std::collections::HashSet;
use std::sync::Arc;

use crate::graph::{Expr, Graph};
use crate::input::{Diagnostic, Diagnostics, Place, Reported, suggest};
use crate::kernel::flat::routes::{OUTSIDE, Routes};
use crate::load::Origin;
use crate::model::{ComponentId, Dialect, Kernel, Port, Structure, Time};

const MAX_MEMBERS: usize = 1000;
/// Sums of a few times must fit in the bounds of a zone.
pub const LONGEST_TIME: Time = Time::from_secs(10 * 365 * 24 * 3600);

/// A coupled model whose atomics are all graphs that can be checked.
#[derive(Clone)]
pub struct Network {
    pub kernel: Kernel,
    pub dialect: Dialect,
    pub structure: Arc<Structure>,
    /// In the order in which the kernel serves those that are due together.
    pub members: Vec<Member>,
    /// For each port of the top model, where an input on it goes.
    pub inputs: Vec<Vec<Delivery>>,
}

/// One atomic.
#[derive(Clone)]
pub struct Member {
    pub name: String,
    pub id: ComponentId,
    pub graph: Arc<Graph>,
    /// For each state, where the outputs of its `int:` go. On the classic kernel, they arrive in
    /// this order.
    pub deliveries: Vec<Vec<Delivery>>,
}

/// One value on its way to one receiver.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    /// Which of the transition's outputs it is; 0 for an input.
    pub output: usize,
    /// An index into [`Network::members`], or `None` if it leaves the top model.
    pub receiver: Option<usize>,
    /// The receiver's port, or the top model's.
    pub port: Port,
    /// A parallel bag is sorted by this. Within a lane, inputs come first, then senders in order.
    pub lane: u32,
}

impl Network {
    /// Reports everything that cannot be checked. There is one origin for each component.
    pub fn new(
        kernel: Kernel,
        dialect: Dialect,
        structure: &Arc<Structure>,
        origins: &[Origin],
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        diagnostics.checked(|diagnostics| check_atomics(structure, origins, diagnostics))?;
        let routes = diagnostics.take(Routes::new(kernel, structure).ok_or_else(|| {
            Diagnostic::error("this model has a link that cannot be verified")
                .with_help("`cdpp check` shows links that leave their coupled model")
        }))?;
        let member = |(rank, &id): (u32, &ComponentId)| {
            let graph = Arc::clone(origins[id.index()].graph.as_ref()?);
            let deliveries = graph.states.iter().map(|state| {
                let outputs = state.internal.iter().flat_map(|internal| &internal.outputs);
                deliveries(kernel, &routes, rank, outputs.map(|output| output.0))
            });
            let (name, deliveries) = (structure.name(id).to_owned(), deliveries.collect());
            Some(Member { name, id, graph, deliveries })
        };
        let inputs =
            structure.top().ports().map(|port| deliveries(kernel, &routes, OUTSIDE, [port]));
        Ok(Self {
            kernel,
            dialect,
            structure: Arc::clone(structure),
            members: (0..).zip(&routes.atomics).filter_map(member).collect(),
            inputs: inputs.collect(),
        })
    }

    /// The index of the member with this lower-case name. The error is advice.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        let names = || self.members.iter().map(|member| member.name.as_str());
        names().position(|other| other == name).ok_or_else(|| choices(name, "the atomics", names))
    }
}

/// Advice for a wrong name: the nearest right one, or else a list of `what` there are.
pub(super) fn choices<'a, I: Iterator<Item = &'a str>>(
    name: &str,
    what: &str,
    known: impl Fn() -> I,
) -> String {
    suggest(name, known()).unwrap_or_else(|| match known().take(20).collect::<Vec<_>>() {
        names if names.is_empty() => "there are none".to_owned(),
        names => format!("{what} are {}", names.join(", ")),
    })
}

/// Graphs send nothing on an input, so the order of arrival depends on the links alone.
fn deliveries(
    kernel: Kernel,
    routes: &Routes,
    sender: u32,
    ports: impl IntoIterator<Item = Port>,
) -> Vec<Delivery> {
    let mut deliveries = Vec::new();
    for (output, port) in ports.into_iter().enumerate() {
        deliveries.extend(routes.all[routes.from(sender, port)].iter().map(|route| Delivery {
            output,
            receiver: (route.receiver != OUTSIDE).then_some(route.receiver as usize),
            port: route.port,
            lane: route.order,
        }));
    }
    if kernel == Kernel::Classic {
        deliveries.sort_by_key(|delivery| delivery.lane);
    }
    deliveries
}

fn check_atomics(
    structure: &Structure,
    origins: &[Origin],
    diagnostics: &mut Diagnostics,
) -> Result<(), Reported> {
    let mut names = HashSet::new();
    for id in structure.atomics() {
        let (name, Origin { place, graph }) = (structure.name(id), &origins[id.index()]);
        let error = |message: String| Diagnostic::error(message).at(place.clone());
        if !names.insert(name) {
            let error = error(format!("an earlier atomic is also called `{name}`"));
            diagnostics.add(error.with_help("queries and traces name atomics, so rename one"));
        }
        if names.len() > MAX_MEMBERS {
            let message = format!("more than {MAX_MEMBERS} atomics cannot be verified");
            return Err(diagnostics.fail(error(message)));
        }
        if let Some(graph) = graph {
            check_graph(graph, diagnostics);
        } else {
            let kind = structure.interface(id).type_name.as_deref().unwrap_or_default();
            let error = error(format!("`{name}` cannot be verified: `{kind}` is not a DEVS graph"));
            diagnostics.add(error.with_help(
                "the checker cannot see into plugins, built-in code or cells; \
                 stand a graph in for it, with a lifetime such as `1s .. 3s` for a random delay",
            ));
        }
        diagnostics.give_up_if_hopeless()?;
    }
    Ok(())
}

fn check_graph(graph: &Graph, diagnostics: &mut Diagnostics) {
    let mut check = |expr: &Expr, place: &Place| {
        expr.walk(&mut |part| {
            refusal(part).into_iter().for_each(|e| diagnostics.add(e.at(place.clone())))
        });
    };
    for action in graph.on_input.iter().flatten() {
        check(&action.value, &graph.variables[action.variable as usize].place);
    }
    for state in &graph.states {
        if let Some(internal) = &state.internal {
            internal.expressions().for_each(|expr| check(expr, &internal.place));
        }
        for external in &state.externals {
            external.expressions().for_each(|expr| check(expr, &external.place));
        }
    }
    for state in &graph.states {
        if let Some(error) = too_long(state.lifetime.most) {
            diagnostics.add(error.at(state.place.clone()));
        }
    }
}

fn refusal(expr: &Expr) -> Option<Diagnostic> {
    match *expr {
        Expr::Random(_) => {
            Some(Diagnostic::error("`Rand` cannot be verified").with_help(
                "take the value from an input, and give its possible values with --input",
            ))
        }
        Expr::ElapsedSeconds => Some(
            Diagnostic::error("`elapsed` as a number cannot be verified")
                .with_help("it can be compared with a constant time, as in `elapsed < 3s`"),
        ),
        Expr::Elapsed(_, time) => too_long(time),
        _ => None,
    }
}

pub(super) fn too_long(time: Time) -> Option<Diagnostic> {
    (time.is_finite() && time > LONGEST_TIME)
        .then(|| Diagnostic::error("a time of more than 10 years cannot be verified"))
}
