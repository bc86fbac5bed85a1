//! The processes of a model. Those of one Rust type lie side by side, so a small atomic costs
//! its own size and no allocation.

use std::any::Any;

use super::{Bag, ComponentId, Context, Fault, Process, Time};

/// One process for each component.
#[derive(Default)]
pub struct Processes {
    pub store: Store,
    /// In id order.
    pub handles: Vec<Handle>,
}

#[derive(Default)]
pub struct Store(Vec<Box<dyn Shelf>>);

/// Where a process is in a [`Store`].
#[derive(Clone, Copy)]
pub struct Handle {
    shelf: u32,
    index: u32,
}

/// Processes of one type. The two calls of the running loop are here to save it a dynamic call.
trait Shelf: Any {
    fn get(&self, index: usize) -> &dyn Process;

    fn get_mut(&mut self, index: usize) -> &mut dyn Process;

    fn emit(&mut self, index: usize, context: &mut Context) -> Result<(), Fault>;

    fn transition(
        &mut self,
        index: usize,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<Time, Fault>;
}

impl Processes {
    /// Adds that of the next component.
    pub fn push(&mut self, process: impl Process + 'static) {
        self.handles.push(self.store.add(process));
    }

    pub fn replace(&mut self, id: ComponentId, process: impl Process + 'static) {
        self.handles[id.index()] = self.store.add(process);
    }
}

impl Store {
    fn add<P: Process + 'static>(&mut self, process: P) -> Handle {
        for (shelf, any) in (0..).zip(&mut self.0) {
            if let Some(all) = (any.as_mut() as &mut dyn Any).downcast_mut::<Vec<P>>() {
                all.push(process);
                return Handle { shelf, index: all.len() as u32 - 1 };
            }
        }
        self.0.push(Box::new(vec![process]));
        Handle { shelf: self.0.len() as u32 - 1, index: 0 }
    }

    pub fn get(&self, Handle { shelf, index }: Handle) -> &dyn Process {
        self.0[shelf as usize].get(index as usize)
    }

    pub fn get_mut(&mut self, Handle { shelf, index }: Handle) -> &mut dyn Process {
        self.0[shelf as usize].get_mut(index as usize)
    }

    #[inline]
    pub fn emit(&mut self, handle: Handle, context: &mut Context) -> Result<(), Fault> {
        self.0[handle.shelf as usize].emit(handle.index as usize, context)
    }

    #[inline]
    pub fn transition(
        &mut self,
        Handle { shelf, index }: Handle,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<Time, Fault> {
        self.0[shelf as usize].transition(index as usize, imminent, elapsed, inputs, context)
    }
}

impl<P: Process + 'static> Shelf for Vec<P> {
    fn get(&self, index: usize) -> &dyn Process {
        &self[index]
    }

    fn get_mut(&mut self, index: usize) -> &mut dyn Process {
        &mut self[index]
    }

    fn emit(&mut self, index: usize, context: &mut Context) -> Result<(), Fault> {
        self[index].emit(context)
    }

    fn transition(
        &mut self,
        index: usize,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<Time, Fault> {
        self[index].transition(imminent, elapsed, inputs, context)
    }
}
