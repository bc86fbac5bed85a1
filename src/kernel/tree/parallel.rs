//! Parallel DEVS, in the message order of the parallel versions of CD++.
//!
//! A step has two phases. In the first (`@`) every imminent atomic sends its outputs, which wait
//! in their receivers' bags. In the second (`*`) coupled models pass their bags inwards, and
//! every imminent or receiving atomic makes one transition.

use super::children::Children;
use super::post::{Body, Letter, Post, stalled};
use super::spaces::{Round, Spaces};
use crate::kernel::simulators::Simulators;
use crate::kernel::{Engine, Observer, Options, RunError, Step};
use crate::model::{Arrival, Bag, ComponentId, Direction, Endpoint, Fault, Sent, Structure, Time};

const ROOT: ComponentId = ComponentId::ROOT;
const TOP: ComponentId = ComponentId::TOP;

pub struct ParallelTree {
    post: Post,
    spaces: Spaces,
    nodes: Vec<Node>,
    /// The values of this step.
    sent: Vec<Sent>,
    collecting: bool,
}

struct Node {
    bag: Vec<Arrival>,
    /// `None` for an atomic.
    children: Option<Box<Children>>,
    /// The children that take part in this step, perhaps with repeats.
    active: Vec<ComponentId>,
    /// How many answers are still to come from the children.
    waiting: usize,
}

impl Node {
    /// Starts an atomic, or lets it make its transition. Gives the time of its next event.
    fn transition(
        &mut self,
        letter: Letter,
        sent: &[Sent],
        simulators: &mut Simulators,
    ) -> Result<Time, Fault> {
        let Letter { time, to: id, body, .. } = letter;
        self.bag.sort_by_key(|arrival| arrival.lane);
        let due = match body {
            Body::Init => simulators.start(id),
            _ => simulators.transition(id, simulators.due(id) == time, Bag::new(&self.bag, sent)),
        };
        self.bag.clear();
        due
    }
}

impl ParallelTree {
    pub fn new(structure: &Structure, options: Options) -> Self {
        let node = |id| {
            let children =
                (!structure.is_atomic(id)).then(|| Box::new(Children::new(structure, id)));
            Node { bag: Vec::new(), children, active: Vec::new(), waiting: 0 }
        };
        let nodes = [ROOT].into_iter().chain(structure.components()).map(node).collect();
        Self {
            post: Post::new(structure, options),
            spaces: Spaces::default(),
            nodes,
            sent: Vec::new(),
            collecting: false,
        }
    }

    /// Sends `body` from the root, and handles messages until the top model has answered.
    fn phase(
        &mut self,
        body: Body,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.collecting = matches!(body, Body::Collect);
        self.post.send(simulators.now, ROOT, TOP, body);
        while let Some(letter) = self.post.take(simulators, &self.sent, observer)? {
            match (letter.to, letter.body) {
                (ROOT, Body::Output(port, sent)) => {
                    observer.output(letter.time, port, &self.sent[sent as usize].value)?
                }
                (ROOT, _) => return Ok(()),
                (id, Body::Input(port, sent)) => {
                    let lane = simulators.structure.interface(id).rank_by_name(port);
                    self.nodes[id.index()].bag.push(Arrival { port, lane, sent });
                }
                (id, _) if simulators.structure.interface(id).has_cell_components() => {
                    self.coordinate_cells(letter, simulators, observer)?
                }
                (id, _) if simulators.structure.is_atomic(id) => {
                    self.simulate(letter, simulators, observer)?
                }
                _ => self.coordinate(letter, simulators),
            }
        }
        Err(stalled(simulators, TOP))
    }

    fn simulate(
        &mut self,
        letter: Letter,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let Letter { time, from: parent, to: id, .. } = letter;
        if self.collecting {
            let emitted = simulators.emit(id);
            simulators.conclude(id, emitted, observer)?;
            for sent in simulators.context.sent.drain(..) {
                self.post.send(time, id, parent, Body::Output(sent.port, self.sent.len() as u32));
                self.sent.push(sent);
            }
            self.post.send(time, id, parent, Body::Done(time));
            return Ok(());
        }
        let due = self.nodes[id.index()].transition(letter, &self.sent, simulators);
        let due = simulators.conclude(id, due, observer)?;
        self.post.report_phase(id, simulators, observer)?;
        self.post.send(time, id, parent, Body::Done(simulators.hold_outputs(id, due)));
        Ok(())
    }

    fn coordinate_cells(
        &mut self,
        letter: Letter,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (Letter { time, to: id, .. }, post) = (letter, &mut self.post);
        if !self.spaces.take(letter, post, &simulators.structure, &self.sent)? {
            return Ok(());
        }
        let (first_sent, held) = (self.sent.len() as u32, simulators.held_count(id));
        let (due, first_message) =
            self.spaces.call(post, simulators, |all| match self.collecting {
                true => all.emit(id).map(|()| time),
                false => self.nodes[id.index()].transition(letter, &self.sent, all),
            });
        let mut due = simulators.conclude(id, due, observer);
        if self.collecting {
            self.sent.append(&mut simulators.context.sent);
            for (index, sent) in (first_sent..).zip(&self.sent[first_sent as usize..]).take(held) {
                post.send(
                    time,
                    id,
                    simulators.structure.parent(id),
                    Body::Output(sent.port, index),
                );
            }
        } else {
            due = due.map(|due| simulators.hold_outputs(id, due));
        }
        self.spaces.begin(
            letter,
            Round { due, first_message, first_sent },
            post,
            &simulators.structure,
        )
    }

    fn coordinate(&mut self, letter: Letter, simulators: &mut Simulators) {
        let Letter { time, from, to: id, body } = letter;
        let structure = &*simulators.structure;
        let this = &mut self.nodes[id.index()];
        let Some(children) = &mut this.children else { return };
        match body {
            Body::Init => this.active.extend(structure.children(id)),
            Body::Collect => this.active.extend(children.all_first()),
            Body::Internal => {
                this.bag.sort_by_key(|arrival| arrival.lane);
                for Arrival { port, sent, .. } in this.bag.drain(..) {
                    for end in structure.destinations(Endpoint { component: id, port }) {
                        this.active.push(end.component);
                        self.post.send(time, id, end.component, Body::Input(end.port, sent));
                    }
                }
                this.active.sort_unstable();
                this.active.dedup();
            }
            Body::Output(port, sent) => {
                for end in structure.destinations(Endpoint { component: from, port }) {
                    if end.component == id
                        && structure.interface(id).direction(end.port) == Direction::Output
                    {
                        self.post.send(
                            time,
                            id,
                            structure.parent(id),
                            Body::Output(end.port, sent),
                        );
                    } else {
                        this.active.push(end.component);
                        self.post.send(time, id, end.component, Body::Input(end.port, sent));
                    }
                }
                return;
            }
            Body::Done(_) | Body::Input(..) | Body::Cell(_) => {
                this.waiting = this.waiting.saturating_sub(1);
                if !self.collecting {
                    children.set_due(from, simulators.due(from));
                }
            }
        }
        if !matches!(body, Body::Done(_)) {
            this.waiting = this.active.len();
            this.active.iter().for_each(|&child| self.post.send(time, id, child, body));
        }
        if this.waiting > 0 {
            return;
        }
        let (parent, mut due) = (structure.parent(id), time);
        if !self.collecting {
            this.active.clear();
            due = children.first().0;
            simulators.set_coupled_due(id, due);
        }
        self.post.send(time, id, parent, Body::Done(due));
    }
}

impl Engine for ParallelTree {
    fn start(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.phase(Body::Init, simulators, observer)
    }

    fn next_time(&self, simulators: &Simulators) -> Time {
        simulators.due(TOP)
    }

    fn step(
        &mut self,
        step: Step<'_>,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let now = simulators.now;
        self.post.begin_step();
        self.sent.clear();
        if let Step::Inputs(inputs) = step {
            for (port, value) in inputs.iter().cloned() {
                self.post.send(now, ROOT, TOP, Body::Input(port, self.sent.len() as u32));
                self.sent.push(Sent { port, value, stamp: now });
            }
        }
        if simulators.due(TOP) == now {
            self.phase(Body::Collect, simulators, observer)?;
        }
        self.phase(Body::Internal, simulators, observer)
    }
}
