//! A model as the checker sees it: graphs, and where each of their messages goes.

use std::collections::HashSet;
use std::sync::Arc;

use super::recorder::Tap;
use super::stand_in;
use crate::graph::{Expr, Graph, StateId};
use crate::input::{Diagnostic, Diagnostics, Reported, suggest};
use crate::kernel::flat::routes::{OUTSIDE, Routes};
use crate::library::Blueprint;
use crate::load::{Loaded, Origin};
use crate::model::{ComponentId, Dialect, Direction, Kernel, Port, Structure, Time};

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
    /// How many values the stand-in of a queue holds, or open jobs that of a transducer.
    pub bound: usize,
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
    pub role: Role,
    /// The state of a stand-in that has passed the bound.
    pub overflow: Option<StateId>,
}

/// Where the graph of a member comes from.
#[derive(Clone)]
pub enum Role {
    Written,
    StandIn(Arc<Blueprint>),
    /// It is no part of the model, and comes after those that are.
    Recorder(Tap),
}

impl Member {
    pub fn is_recorder(&self) -> bool {
        matches!(self.role, Role::Recorder(_))
    }

    /// Whether its open lifetimes stand for a distribution, and so always end.
    pub fn is_built_in(&self) -> bool {
        matches!(self.role, Role::StandIn(_))
    }

    /// Whether the values that its graph sends are not the real ones.
    pub fn hides_outputs(&self) -> bool {
        matches!(&self.role, Role::StandIn(own) if matches!(**own, Blueprint::Transducer(_)))
    }
}

impl Delivery {
    pub fn leaves_by(&self, top_port: Port) -> bool {
        self.receiver.is_none() && self.port == top_port
    }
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
    /// A network of nothing but graphs with no `Rand`, as frames need. Reports everything else.
    /// There is one origin for each component.
    pub fn new(
        kernel: Kernel,
        dialect: Dialect,
        structure: &Arc<Structure>,
        origins: &[Origin],
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        Self::build(kernel, dialect, structure, origins, None, diagnostics)
    }

    /// A network that may also have `Rand` and built-in atomics. Origins must have been kept.
    pub fn with_stand_ins(
        loaded: &Loaded,
        bound: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let (model, origins) = (&loaded.model, &loaded.origins);
        Self::build(
            model.kernel,
            model.dialect,
            &model.structure,
            origins,
            Some(bound),
            diagnostics,
        )
    }

    fn build(
        kernel: Kernel,
        dialect: Dialect,
        structure: &Arc<Structure>,
        origins: &[Origin],
        bound: Option<usize>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let mut graphs =
            diagnostics.checked(|diagnostics| graphs(structure, origins, bound, diagnostics))?;
        let routes = diagnostics.take(Routes::new(kernel, structure).ok_or_else(|| {
            Diagnostic::error("this model has a link that cannot be verified")
                .with_help("`cdpp check` shows links that leave their coupled model")
        }))?;
        let member = |(rank, &id): (u32, &ComponentId)| {
            let (graph, blueprint) = (graphs[id.index()].take()?, &origins[id.index()].blueprint);
            let deliveries = graph.states.iter().map(|state| {
                let outputs = state.internal.iter().flat_map(|internal| &internal.outputs);
                deliveries(kernel, &routes, rank, outputs.map(|output| output.0))
            });
            let (name, deliveries) = (structure.name(id).to_owned(), deliveries.collect());
            let overflow = graph.states.iter().position(|own| own.name == stand_in::OVERFLOW);
            let overflow = overflow.filter(|_| blueprint.is_some()).map(|own| own as StateId);
            let role = blueprint.clone().map_or(Role::Written, Role::StandIn);
            Some(Member { name, id, graph, deliveries, role, overflow })
        };
        let inputs =
            structure.top().ports().map(|port| deliveries(kernel, &routes, OUTSIDE, [port]));
        let network = Self {
            kernel,
            dialect,
            structure: Arc::clone(structure),
            members: (0..).zip(&routes.atomics).filter_map(member).collect(),
            inputs: inputs.collect(),
            bound: bound.unwrap_or_default(),
        };
        diagnostics.take(network.check_stand_ins(origins)).map(|()| network)
    }

    /// The members that are part of the model.
    pub fn atomics(&self) -> &[Member] {
        &self.members[..self.members.partition_point(|member| !member.is_recorder())]
    }

    /// The index of the member with this lower-case name. The error is advice.
    pub fn find(&self, name: &str) -> Result<usize, String> {
        let names = || self.atomics().iter().map(|member| member.name.as_str());
        names().position(|other| other == name).ok_or_else(|| choices(name, "the atomics", names))
    }

    /// Refuses the links under which a stand-in would differ from its built-in.
    fn check_stand_ins(&self, origins: &[Origin]) -> Result<(), Diagnostic> {
        let refuse = |member: &Member, why: String| {
            let message = format!("`{}` cannot be verified: {why}", member.name);
            Err(Diagnostic::error(message).at(origins[member.id.index()].place.clone()))
        };
        let sent = self.members.iter().map(|member| (Some(member), &member.deliveries));
        for (sender, deliveries) in sent.chain([(None, &self.inputs)]) {
            for delivery in deliveries.iter().flatten() {
                let Some(to) = delivery.receiver.map(|own| &self.members[own]) else { continue };
                if let Some(sender) = sender.filter(|own| own.hides_outputs()) {
                    let why = "its figures depend on the exact times of a run, and go to";
                    return refuse(sender, format!("{why} `{}`", to.name));
                }
                let (Role::StandIn(blueprint), ports) = (&to.role, &to.graph.interface) else {
                    continue;
                };
                let port = ports.name(delivery.port);
                if ports.direction(delivery.port) == Direction::Output {
                    return refuse(to, format!("a link leads to its output `{port}`"));
                }
                if port == "stop" && matches!(**blueprint, Blueprint::Queue(_)) {
                    let why = "after a `stop`, it waits as long as it had waited before";
                    return refuse(to, format!("{why}, which no constant time describes"));
                }
            }
        }
        Ok(())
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

/// The graph of each atomic, by component. With a `bound`, built-ins have one too.
fn graphs(
    structure: &Structure,
    origins: &[Origin],
    bound: Option<usize>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Option<Arc<Graph>>>, Reported> {
    let (mut names, mut graphs) = (HashSet::new(), vec![None; origins.len()]);
    for id in structure.atomics() {
        let (name, Origin { place, graph, blueprint }) = (structure.name(id), &origins[id.index()]);
        let error = |message: String| Diagnostic::error(message).at(place.clone());
        if !names.insert(name) {
            let error = error(format!("an earlier atomic is also called `{name}`"));
            diagnostics.add(error.with_help("queries and traces name atomics, so rename one"));
        }
        if names.len() > MAX_MEMBERS {
            let message = format!("more than {MAX_MEMBERS} atomics cannot be verified");
            return Err(diagnostics.fail(error(message)));
        }
        let interface = structure.interface(id);
        graphs[id.index()] = match blueprint.as_ref().zip(bound) {
            Some((blueprint, bound)) => {
                Some(Arc::new(stand_in::graph(blueprint, interface, bound, place, diagnostics)?))
            }
            None => graph.clone(),
        };
        if let Some(graph) = &graphs[id.index()] {
            check_graph(graph, bound.is_some(), diagnostics);
        } else {
            let kind = interface.type_name.as_deref().unwrap_or_default();
            let error = error(match blueprint {
                Some(_) => {
                    format!("a frame cannot be judged with `{name}`: `{kind}` is not a DEVS graph")
                }
                None => format!("`{name}` cannot be verified: `{kind}` is not a DEVS graph"),
            });
            diagnostics.add(error.with_help(
                "stand a graph in for it, with a lifetime such as `1s .. 3s` for a random delay",
            ));
        }
        diagnostics.give_up_if_hopeless()?;
    }
    Ok(graphs)
}

fn check_graph(graph: &Graph, allows_draws: bool, diagnostics: &mut Diagnostics) {
    for (expr, place) in graph.expressions() {
        expr.walk(&mut |part| {
            let refusal = refusal(part, allows_draws);
            refusal.into_iter().for_each(|error| diagnostics.add(error.at(place.clone())));
        });
    }
    for state in &graph.states {
        if let Some(error) = too_long(state.lifetime.most).or(too_long(state.lifetime.least)) {
            diagnostics.add(error.at(state.place.clone()));
        }
    }
}

fn refusal(expr: &Expr, allows_draws: bool) -> Option<Diagnostic> {
    match *expr {
        Expr::Random(_) if !allows_draws => Some(
            Diagnostic::error("a frame cannot be judged with `Rand`")
                .with_help("take the value from an input, and let the frame send it"),
        ),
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
