//! Makes the simulator follow the directives of a witness.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::built_in::DirectedBuiltIn;
use super::{Choice, Directive, Directives};
use crate::graph::{Director, Graph, GraphAtomic, Lifetime, StateId};
use crate::input::{Diagnostic, Diagnostics, Place, Reported};
use crate::kernel::{Control, Observer, RunError, Simulation, run_virtual};
use crate::load::{Loaded, Origin};
use crate::model::{ComponentId, Event, Kernel, Port, Time};
use crate::verify::network::choices;
use crate::verify::stand_in;

/// The part of a witness that the loop of a run must follow.
pub struct Replay {
    /// Who fires, in order.
    firings: Vec<(ComponentId, Arc<Cue>)>,
    cues: Vec<Arc<Cue>>,
}

/// A directive, which the run may or may not come to.
struct Cue {
    time: Time,
    place: Place,
    is_followed: AtomicBool,
}

/// The choices of one kind that an atomic makes at one instant, in order.
type Series<T> = VecDeque<(T, Arc<Cue>)>;

/// The part of a witness that one atomic must follow.
#[derive(Default)]
struct Part {
    /// By time, port and count.
    losses: HashMap<(Time, Port, usize), Arc<Cue>>,
    lifetimes: HashMap<(Time, StateId), Series<Time>>,
    draws: HashMap<Time, Series<f64>>,
    /// For each port, the time of its latest message, and how many came then.
    arrivals: HashMap<Port, (Time, usize)>,
}

impl Director for Part {
    fn loses(&mut self, now: Time, port: Port) -> bool {
        let latest = self.arrivals.entry(port).or_default();
        *latest = (now, if latest.0 == now { latest.1 + 1 } else { 1 });
        self.losses.get(&(now, port, latest.1)).inspect(|cue| cue.follow()).is_some()
    }

    fn lifetime(&mut self, now: Time, state: StateId, range: Lifetime) -> Option<Time> {
        range.least.is_finite().then_some(())?;
        let (length, cue) = self.lifetimes.get_mut(&(now, state))?.pop_front()?;
        cue.follow();
        Some(length)
    }

    fn draw(&mut self, now: Time, low: f64, high: f64) -> Option<f64> {
        let series = self.draws.get_mut(&now)?;
        let (value, cue) = series.pop_front().filter(|own| (low..=high).contains(&own.0))?;
        cue.follow();
        Some(value)
    }
}

impl Cue {
    fn follow(&self) {
        self.is_followed.store(true, Relaxed);
    }
}

/// The graphs of a model, and the stand-ins of the built-in atomics that are directed.
fn graphs(
    directives: &Directives,
    loaded: &Loaded,
    diagnostics: &mut Diagnostics,
) -> Result<BTreeMap<ComponentId, Arc<Graph>>, Reported> {
    let (structure, mut graphs) = (&loaded.model.structure, BTreeMap::new());
    let named: HashSet<_> = directives.all.iter().map(|own| own.0.component.as_str()).collect();
    for id in structure.atomics() {
        let Origin { place, graph, blueprint } = &loaded.origins[id.index()];
        let blueprint = blueprint.as_ref().filter(|_| named.contains(structure.name(id)));
        let stand_in = blueprint
            .map(|own| stand_in::graph(own, structure.interface(id), 1, place, diagnostics));
        graphs.extend(stand_in.transpose()?.map(Arc::new).or(graph.clone()).map(|own| (id, own)));
    }
    Ok(graphs)
}

impl Replay {
    /// Replaces the atomics that lose messages, or have chosen lifetimes or draws. Origins must be kept.
    pub fn install(
        directives: &Directives,
        loaded: &mut Loaded,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Reported> {
        let mut replay = Self { firings: Vec::new(), cues: Vec::new() };
        let (mut parts, graphs) = (BTreeMap::new(), graphs(directives, loaded, diagnostics)?);
        diagnostics.checked(|diagnostics| {
            for (directive, place) in &directives.all {
                let (time, is_followed) = (directive.time, AtomicBool::new(false));
                let cue = Arc::new(Cue { time, place: place.clone(), is_followed });
                replay.cues.push(Arc::clone(&cue));
                if let Err(error) = replay.assign(directive, cue, loaded, &graphs, &mut parts) {
                    diagnostics.add(error.at(place.clone()));
                    diagnostics.give_up_if_hopeless()?;
                }
            }
            Ok(())
        })?;
        for (id, part) in parts {
            let (graph, processes) = (Arc::clone(&graphs[&id]), &mut loaded.model.processes);
            match &loaded.origins[id.index()].blueprint {
                Some(blueprint) => {
                    processes.replace(id, DirectedBuiltIn::new(blueprint, &graph, part))
                }
                None => processes.replace(id, GraphAtomic::directed(graph, part)),
            }
        }
        Ok(replay)
    }

    fn assign(
        &mut self,
        Directive { time, component, choice }: &Directive,
        cue: Arc<Cue>,
        loaded: &Loaded,
        graphs: &BTreeMap<ComponentId, Arc<Graph>>,
        parts: &mut BTreeMap<ComponentId, Part>,
    ) -> Result<(), Diagnostic> {
        let structure = &loaded.model.structure;
        let graphs = || graphs.iter().map(|(&id, graph)| (id, graph));
        let (id, graph) =
            graphs().find(|own| structure.label(own.0) == component).ok_or_else(|| {
                let help =
                    choices(component, "its graphs", || graphs().map(|own| structure.label(own.0)));
                Diagnostic::error(format!("the model has no graph `{component}`")).with_help(help)
            })?;
        let lacks = |what: String| Diagnostic::error(format!("`{component}` has no {what}"));
        match choice {
            Choice::Fire if loaded.model.kernel == Kernel::Classic => self.firings.push((id, cue)),
            Choice::Fire => return Err(Diagnostic::error("the parallel kernel has no ties")),
            Choice::Draw(value) => {
                let draws = &mut parts.entry(id).or_default().draws;
                draws.entry(*time).or_default().push_back((*value, cue));
            }
            Choice::Lose { port, nth } => {
                let port =
                    graph.interface.find(port).ok_or_else(|| lacks(format!("port `{port}`")))?;
                parts.entry(id).or_default().losses.insert((*time, port, *nth), cue);
            }
            Choice::Lifetime { state, length } => {
                let found = graph.states.iter().position(|own| {
                    own.name == *state && (own.lifetime.least..=own.lifetime.most).contains(length)
                });
                let state =
                    found.ok_or_else(|| lacks(format!("state `{state}` that can last so long")))?;
                let lifetimes = &mut parts.entry(id).or_default().lifetimes;
                lifetimes.entry((*time, state as StateId)).or_default().push_back((*length, cue));
            }
        }
        Ok(())
    }

    /// Like [`run_virtual`]. It warns if the run has gone another way than the witness.
    pub fn run(
        &self,
        simulation: &mut Simulation,
        events: impl Iterator<Item = Event>,
        stop: Time,
        control: Control<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        if self.firings.is_empty() {
            run_virtual(simulation, events, stop, control, observer)?;
        } else {
            self.run_with_ties(simulation, events, stop, control, observer)?;
        }
        if let Some(place) =
            self.first_missed(stop).filter(|_| control.interrupt.load(Relaxed) == 0)
        {
            tracing::warn!(
                "the run has left the witness: it never came to the directive at {place}"
            );
        }
        Ok(())
    }

    /// The first directive up to `stop` that has not been followed.
    pub fn first_missed(&self, stop: Time) -> Option<&Place> {
        let is_missed = |cue: &&Arc<Cue>| cue.time <= stop && !cue.is_followed.load(Relaxed);
        self.cues.iter().find(is_missed).map(|cue| &cue.place)
    }

    fn run_with_ties(
        &self,
        simulation: &mut Simulation,
        events: impl Iterator<Item = Event>,
        stop: Time,
        control: Control<'_>,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        simulation.start(observer)?;
        let (mut events, mut firings) = (events.peekable(), self.firings.iter().peekable());
        while control.interrupt.load(Relaxed) == 0 {
            let time =
                events.peek().map_or(Time::INFINITY, |next| next.time).min(simulation.next_time());
            if time > stop || !time.is_finite() {
                return simulation.finish(stop);
            }
            control.progress.store(time.as_nanos(), Relaxed);
            while firings.next_if(|(_, cue)| cue.time < time).is_some() {}
            let is_next =
                |(id, cue): &&(_, Arc<Cue>)| cue.time == time && simulation.due(*id) == time;
            if let Some(event) = events.next_if(|next| next.time == time) {
                observer.input(&event)?;
                simulation.inject(time, &[(event.port, event.value)], observer)?;
            } else if let Some((id, cue)) = firings.next_if(is_next) {
                cue.follow();
                simulation.step_atomic(*id, observer)?;
            } else {
                simulation.step(observer)?;
            }
        }
        Ok(())
    }
}
