//! Classic DEVS, message for message as CD++ runs it.
//!
//! A step is one `*` or X from the root. Every `*`, X and I is answered by a D, and a coordinator
//! answers once all that it has sent have been answered.

use super::children::Children;
use super::post::{Body, Letter, Post, stalled};
use super::spaces::{Round, Spaces};
use crate::kernel::simulators::Simulators;
use crate::kernel::{Engine, Observer, Options, RunError, Step};
use crate::model::{ComponentId, Direction, Endpoint, Fault, Structure, Time};

const ROOT: ComponentId = ComponentId::ROOT;
const TOP: ComponentId = ComponentId::TOP;

pub struct ClassicTree {
    post: Post,
    spaces: Spaces,
    /// Indexed by component; `None` for the root and for atomics.
    coordinators: Vec<Option<Box<Coordinator>>>,
}

struct Coordinator {
    children: Children,
    /// How many answers are still to come from the children.
    waiting: u32,
    /// How many answers the parent is owed.
    owed: u32,
    /// The child that acts next.
    imminent: ComponentId,
}

impl ClassicTree {
    pub fn new(structure: &Structure, options: Options) -> Self {
        let coordinator = |id| {
            Box::new(Coordinator {
                children: Children::new(structure, id),
                waiting: 0,
                owed: 1,
                imminent: ROOT,
            })
        };
        let coordinators =
            structure.components().map(|id| (!structure.is_atomic(id)).then(|| coordinator(id)));
        Self {
            post: Post::new(structure, options),
            spaces: Spaces::default(),
            coordinators: [None].into_iter().chain(coordinators).collect(),
        }
    }

    /// Initialises every component for another engine, which wants no messages of cells.
    pub fn start_only(
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let mut tree = Self::new(&simulators.structure, Options::default());
        tree.spaces.skips_cells = true;
        tree.start(simulators, observer)
    }

    /// Sends `body` from the root, and handles messages until the top model has answered.
    fn round(
        &mut self,
        body: Body,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.post.begin_step();
        self.post.send(simulators.now, ROOT, TOP, body);
        while let Some(letter) = self.post.take(simulators, &simulators.context.sent, observer)? {
            match (letter.to, letter.body) {
                (ROOT, Body::Output(port, sent)) => {
                    observer.output(
                        letter.time,
                        port,
                        &simulators.context.sent[sent as usize].value,
                    )?;
                }
                (ROOT, _) => return Ok(()),
                (id, _) if simulators.structure.interface(id).has_cell_components() => {
                    self.coordinate_cells(letter, simulators, observer)?
                }
                (id, _) if simulators.structure.is_atomic(id) => {
                    self.simulate(letter, simulators, observer)?
                }
                _ => self.coordinate(letter, simulators)?,
            }
        }
        let innermost = simulators.structure.components().rfind(|id| {
            self.coordinators[id.index()].as_ref().is_some_and(|this| this.waiting > 0)
        });
        Err(stalled(simulators, innermost.unwrap_or(TOP)))
    }

    /// An atomic sends each output as it is made, so all of them precede its answer.
    fn simulate(
        &mut self,
        letter: Letter,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let (id, first_output) = (letter.to, simulators.context.sent.len());
        let due = call(letter, simulators);
        let (due, parent) =
            (simulators.conclude(id, due, observer)?, simulators.structure.parent(id));
        self.post.report_phase(id, simulators, observer)?;
        for (index, sent) in simulators.context.sent.iter().enumerate().skip(first_output) {
            self.post.send(sent.stamp, id, parent, Body::Output(sent.port, index as u32));
        }
        self.post.send(letter.time, id, parent, Body::Done(due));
        Ok(())
    }

    fn coordinate_cells(
        &mut self,
        letter: Letter,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        let post = &mut self.post;
        if !self.spaces.take(letter, post, &simulators.structure, &simulators.context.sent)? {
            return Ok(());
        }
        let (due, first_message) = self.spaces.call(post, simulators, |all| call(letter, all));
        let due = simulators.conclude(letter.to, due, observer);
        self.spaces.begin(
            letter,
            Round { due, first_message, first_sent: 0 },
            post,
            &simulators.structure,
        )
    }

    fn coordinate(&mut self, letter: Letter, simulators: &mut Simulators) -> Result<(), RunError> {
        let Letter { time, from, to: id, body } = letter;
        let structure = &*simulators.structure;
        let Some(this) = &mut self.coordinators[id.index()] else { return Ok(()) };
        match body {
            Body::Init => {
                this.waiting = 0;
                for child in structure.children(id) {
                    this.waiting += 1;
                    self.post.send(time, id, child, Body::Init);
                }
            }
            Body::Internal | Body::Collect => {
                this.waiting = 1;
                self.post.send(time, id, this.imminent, Body::Internal);
            }
            Body::Input(port, sent) => {
                this.owed = if this.waiting == 0 { 1 } else { this.owed + 1 };
                for end in structure.destinations(Endpoint { component: id, port }) {
                    this.waiting += 1;
                    self.post.send(time, id, end.component, Body::Input(end.port, sent));
                }
                if this.waiting == 0 {
                    self.post.send(time, id, structure.parent(id), Body::Done(simulators.due(id)));
                }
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
                        this.waiting += 1;
                        self.post.send(time, id, end.component, Body::Input(end.port, sent));
                    }
                }
            }
            Body::Cell(_) => {}
            Body::Done(_) if this.waiting == 0 => {
                let (child, name) = (structure.name(from), structure.name(id));
                let reason = format!(
                    "`{child}` got a message that did not pass through `{name}`, which contains it"
                );
                return Err(RunError::Stuck { time, reason });
            }
            Body::Done(_) => {
                this.children.set_due(from, simulators.due(from));
                this.waiting -= 1;
                if this.waiting == 0 {
                    let due;
                    (due, this.imminent) = this.children.first();
                    for _ in 0..std::mem::replace(&mut this.owed, 1) {
                        self.post.send(time, id, structure.parent(id), Body::Done(due));
                    }
                    simulators.set_coupled_due(id, due);
                }
            }
        }
        Ok(())
    }
}

/// Lets an atomic handle a letter, and gives the time of its next event.
#[inline]
fn call(Letter { to: id, body, .. }: Letter, simulators: &mut Simulators) -> Result<Time, Fault> {
    match body {
        Body::Init => simulators.start(id),
        Body::Input(port, sent) => simulators.receive(id, port, sent),
        _ => simulators.fire(id),
    }
}

impl Engine for ClassicTree {
    fn start(
        &mut self,
        simulators: &mut Simulators,
        observer: &mut dyn Observer,
    ) -> Result<(), RunError> {
        self.round(Body::Init, simulators, observer)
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
        let body = match step {
            Step::Due => Body::Internal,
            Step::Chosen(mut child) => {
                while child != TOP {
                    let parent = simulators.structure.parent(child);
                    self.coordinators[parent.index()]
                        .iter_mut()
                        .for_each(|this| this.imminent = child);
                    child = parent;
                }
                Body::Internal
            }
            Step::Inputs(inputs) => {
                let (port, value) = inputs[0].clone();
                simulators.context.send(port, value);
                Body::Input(port, 0)
            }
        };
        self.round(body, simulators, observer)
    }
}
