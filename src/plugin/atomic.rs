//! A plugin's atomic types and their components, as the loader and the kernels see them.
#![allow(unsafe_code, reason = "it calls through a plugin's table")]

use std::cell::OnceCell;
use std::ffi::c_void;
use std::rc::Rc;
use std::sync::Arc;

use cdpp_plugin::abi;

use super::call::{Caller, Failure, Stage, message};
use super::parameters::{Parameters, SharedParameters};
use crate::input::Reported;
use crate::load::{AtomicType, Instance, Setup};
use crate::model::{Atomic, Bag, Context, DialectName, Fault, Interface, Time};

pub struct PluginType {
    name: String,
    table: Rc<abi::AtomicType>,
    parameters: SharedParameters,
    /// The ports of the last component, which the next one usually has too.
    interface: Arc<Interface>,
}

impl PluginType {
    pub fn new(name: &str, table: abi::AtomicType, parameters: SharedParameters) -> Self {
        let interface = Arc::new(Interface::atomic(name, &[], &[]));
        Self { name: name.to_owned(), table: Rc::new(table), parameters, interface }
    }

    fn share(&mut self, interface: Interface) -> Arc<Interface> {
        let last = &self.interface;
        let is_same = interface.names().eq(last.names())
            && interface.ports().all(|port| interface.direction(port) == last.direction(port));
        if !is_same {
            self.interface = Arc::new(interface);
        }
        Arc::clone(&self.interface)
    }
}

impl AtomicType for PluginType {
    fn create(&mut self, setup: &mut Setup<'_, '_>) -> Result<Instance, Reported> {
        let table = Rc::clone(&self.table);
        let parameters = self.parameters.get_or_init(|| Rc::new(Parameters::new(setup)));
        let mut caller = Caller::component(setup, Rc::clone(parameters), table.flags);
        if table.flags & abi::LATE_PARAMETERS != 0 {
            setup.document.mark_used(setup.name.text, "*");
        }
        let mut interface = Interface::atomic(&self.name, &[], &[]);
        let created = caller.call("constructor", Stage::Creating(setup, &mut interface), |call| {
            // SAFETY: these are the arguments that the header promises.
            table.create.map(|create| unsafe { create(call, table.data) }).unwrap_or_default()
        });
        let this = created.map_err(|failure| match failure {
            Failure::Reported(reported) => reported,
            Failure::Reason(reason) => {
                let message = format!("`{}` cannot be created: {reason}", caller.name);
                setup.fail(setup.name.span, message, None)
            }
        })?;
        caller.port_count = interface.port_count();
        let component = Component {
            table,
            this,
            caller,
            advance: Time::INFINITY,
            inputs: Vec::new(),
            phase: OnceCell::new(),
        };
        let has_two_way_ports = self.written_for().is_some();
        Ok(Instance { has_two_way_ports, ..Instance::new(self.share(interface), component) })
    }

    fn needs_parallel(&self) -> bool {
        self.table.flags & abi::NEEDS_PARALLEL != 0
    }

    fn written_for(&self) -> Option<DialectName> {
        let versions = [
            (abi::FOR_VERSION_4, DialectName::Santi),
            (abi::FOR_VERSION_3, DialectName::Lopez),
            (abi::FOR_VERSION_2, DialectName::Classic),
        ];
        versions.into_iter().find(|(flag, _)| self.table.flags & flag != 0).map(|(_, name)| name)
    }
}

/// Each call through its table passes `this`, which that table's `create` returned, the call in
/// progress, and inputs that outlive the call. That is the reason for every `unsafe` below.
struct Component {
    table: Rc<abi::AtomicType>,
    this: *mut c_void,
    caller: Caller,
    advance: Time,
    /// Kept so that a transition allocates nothing.
    inputs: Vec<abi::Message>,
    /// Asked for only when someone wants it, and forgotten at each transition.
    phase: OnceCell<Option<String>>,
}

impl Component {
    #[inline]
    fn run<T>(
        &self,
        function: &'static str,
        context: &mut Context,
        enter: impl FnOnce(*mut abi::Call) -> T,
    ) -> Result<T, Fault> {
        self.caller
            .call(function, Stage::Running(context), enter)
            .map_err(|failure| Fault::new(format!("in its {function}, {failure}")))
    }

    #[inline]
    fn run_method<T: Default>(
        &self,
        function: &'static str,
        method: Option<abi::Method<T>>,
        context: &mut Context,
    ) -> Result<T, Fault> {
        let Some(method) = method else { return Ok(T::default()) };
        // SAFETY: see the type.
        self.run(function, context, |call| unsafe { method(self.this, call) })
    }

    #[inline]
    fn reschedule(&mut self, function: &'static str, context: &mut Context) -> Result<(), Fault> {
        self.phase.take();
        let nanos = self.run_method("time advance", self.table.time_advance, context)?;
        let negative = |_| {
            let seconds = nanos as f64 / 1e9;
            Fault::new(format!("after its {function}, its time advance is negative: {seconds} s"))
        };
        self.advance = Time::from_nanos(nanos.try_into().map_err(negative)?);
        Ok(())
    }

    #[inline]
    fn take(&mut self, inputs: Bag<'_>) -> (*const abi::Message, usize) {
        self.inputs.clear();
        self.inputs.extend(inputs.iter().map(|(port, value)| message(port.0, value)));
        (self.inputs.as_ptr(), self.inputs.len())
    }
}

impl Atomic for Component {
    fn time_advance(&self) -> Time {
        self.advance
    }

    fn init(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.run_method("init function", self.table.init, context)?;
        self.reschedule("init function", context)
    }

    fn output(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.run_method("output function", self.table.output, context)
    }

    fn internal(&mut self, context: &mut Context) -> Result<(), Fault> {
        self.run_method("internal function", self.table.internal, context)?;
        self.reschedule("internal function", context)
    }

    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault> {
        let ((inputs, count), elapsed) = (self.take(inputs), elapsed.as_nanos() as i64);
        self.run("external function", context, |call| {
            // SAFETY: see the type.
            self.table
                .external
                .map(|external| unsafe { external(self.this, call, elapsed, inputs, count) })
        })?;
        self.reschedule("external function", context)
    }

    fn confluent(&mut self, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        let Some(confluent) = self.table.confluent else {
            self.internal(context)?;
            return self.external(Time::ZERO, inputs, context);
        };
        let (inputs, count) = self.take(inputs);
        // SAFETY: see the type.
        self.run("confluent function", context, |call| unsafe {
            confluent(self.this, call, inputs, count)
        })?;
        self.reschedule("confluent function", context)
    }

    fn phase(&self) -> Option<&str> {
        let phase = self.table.phase?;
        // SAFETY: see the type; and the text is copied before the next call.
        let ask = |call| unsafe { abi::text(phase(self.this, call)) }.map(String::from);
        self.phase
            .get_or_init(|| self.caller.call("phase function", Stage::Idle, ask).ok()?)
            .as_deref()
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        let Some(destroy) = self.table.destroy else { return };
        // SAFETY: see the type; and `this` is not used again.
        let destroyed =
            self.caller.call("destructor", Stage::Idle, |call| unsafe { destroy(self.this, call) });
        if let Err(failure) = destroyed {
            tracing::warn!(
                "`{}` failed after the run: in its destructor, {failure}",
                self.caller.name
            );
        }
    }
}
