//! Atomic types that a program which uses the library brings along.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::input::Reported;
use crate::load::{self, AtomicType, Instance};
use crate::model::{Atomic, Bag, Context, Direction, Fault, Interface, Port, Process, Time};

/// What an atomic type is given to create a component: its parameters, and a way to declare ports.
pub struct Setup<'a> {
    name: &'a str,
    parameter: &'a dyn Fn(&str) -> Option<&'a str>,
    interface: Interface,
}

impl<'a> Setup<'a> {
    /// The component's name, in lower case.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// Declares an input port.
    pub fn input(&mut self, name: &str) -> Port {
        self.interface.add_port(name, Direction::Input)
    }

    /// Declares an output port.
    pub fn output(&mut self, name: &str) -> Port {
        self.interface.add_port(name, Direction::Output)
    }

    /// The value of a key in the component's section, as it was written.
    pub fn parameter(&self, key: &str) -> Option<&'a str> {
        (self.parameter)(&key.to_ascii_lowercase())
    }
}

/// A type that serves every load of a builder.
#[derive(Clone)]
pub(super) struct SharedType(pub Rc<RefCell<dyn AtomicType>>);

impl AtomicType for SharedType {
    fn create(&mut self, loader: &mut load::Setup<'_, '_>) -> Result<Instance, Reported> {
        self.0.borrow_mut().create(loader)
    }
}

pub(super) struct RustType<F> {
    pub name: String,
    pub create: F,
}

impl<A: Atomic + 'static, F: FnMut(&mut Setup<'_>) -> Result<A, Fault>> AtomicType for RustType<F> {
    fn create(&mut self, loader: &mut load::Setup<'_, '_>) -> Result<Instance, Reported> {
        let (document, name) = (loader.document, loader.name);
        let parameter =
            |key: &str| {
                Some(document.as_written(
                    document.entries(name.text, key).find_map(|entry| entry.value())?.span,
                ))
            };
        let mut setup = Setup {
            name: name.text,
            parameter: &parameter,
            interface: Interface::atomic(&self.name, &[], &[]),
        };
        let atomic = (self.create)(&mut setup).map_err(|fault| {
            loader.fail(name.span, format!("cannot create `{}`: {fault}", name.text), None)
        })?;
        let process = OwnPortsOnly { atomic, ports: setup.interface.port_count() };
        Ok(Instance::new(Arc::new(setup.interface), process))
    }
}

/// The kernel trusts port numbers, and a program could send on a port of another component.
struct OwnPortsOnly<A> {
    atomic: A,
    ports: usize,
}

impl<A: Atomic> OwnPortsOnly<A> {
    fn checked<T>(
        &mut self,
        context: &mut Context,
        call: impl FnOnce(&mut A, &mut Context) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let earlier = context.sent.len();
        let result = call(&mut self.atomic, context)?;
        let are_own = context.sent[earlier..].iter().all(|sent| sent.port.index() < self.ports);
        if are_own {
            Ok(result)
        } else {
            Err(Fault::new("it sent on a port that it did not declare"))
        }
    }
}

impl<A: Atomic> Process for OwnPortsOnly<A> {
    fn start(&mut self, context: &mut Context) -> Result<Time, Fault> {
        self.checked(context, Process::start)
    }

    fn emit(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.checked(context, Process::emit)
    }

    fn transition(
        &mut self,
        imminent: bool,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<Time, Fault> {
        self.checked(context, |atomic, context| {
            atomic.transition(imminent, elapsed, inputs, context)
        })
    }

    fn atomic(&self) -> &dyn Atomic {
        &self.atomic
    }

    fn atomic_mut(&mut self) -> &mut dyn Atomic {
        &mut self.atomic
    }
}
