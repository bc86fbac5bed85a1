use std::{fmt, io};

use super::{Context, Port, Sent, Time, Value};

/// The behaviour of an atomic DEVS model.
///
/// After [`init`](Self::init) and after each transition, the kernel asks for the
/// [`time_advance`](Self::time_advance). When that runs out it calls [`output`](Self::output),
/// then [`internal`](Self::internal). An input before then goes to [`external`](Self::external).
pub trait Atomic {
    /// How long the present state lasts if no input arrives, counted from the last transition.
    fn time_advance(&self) -> Time;

    /// Sends the outputs of the state that is ending.
    fn output(&mut self, context: &mut Context) -> Result<(), Fault>;

    /// Leaves the state whose time has run out.
    fn internal(&mut self, context: &mut Context) -> Result<(), Fault>;

    /// Takes inputs that arrive `elapsed` after the last transition.
    ///
    /// To keep a pending event at its time, subtract `elapsed` from the time advance.
    fn external(
        &mut self,
        elapsed: Time,
        inputs: Bag<'_>,
        context: &mut Context,
    ) -> Result<(), Fault>;

    /// Takes inputs that arrive just as the state ends. Only the parallel kernel calls it.
    fn confluent(&mut self, inputs: Bag<'_>, context: &mut Context) -> Result<(), Fault> {
        self.internal(context)?;
        self.external(Time::ZERO, inputs, context)
    }

    /// Called once, at time zero.
    fn init(&mut self, _context: &mut Context) -> Result<(), Fault> {
        Ok(())
    }

    /// Called by the `cdpp` command when everything up to and including `stop` has been simulated.
    #[doc(hidden)]
    fn finish(&mut self, _stop: Time) -> Result<(), Fault> {
        Ok(())
    }

    /// A name for the present state, to show to people.
    fn phase(&self) -> Option<&str> {
        None
    }
}

/// The inputs of one transition, ordered by port name and then by arrival.
///
/// On the classic kernel it always holds exactly one.
#[derive(Clone, Copy, Debug)]
pub struct Bag<'a> {
    arrivals: &'a [Arrival],
    sent: &'a [Sent],
}

/// One input. It refers to the value as it was sent, so that fan-out copies no value.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// The receiver's port.
    pub port: Port,
    /// The place of this arrival's path in the bag's order.
    pub lane: u32,
    /// An index into the values sent in this step.
    pub sent: u32,
}

impl<'a> Bag<'a> {
    pub(crate) const EMPTY: Bag<'static> = Bag { arrivals: &[], sent: &[] };

    #[inline]
    pub(crate) fn new(arrivals: &'a [Arrival], sent: &'a [Sent]) -> Self {
        Self { arrivals, sent }
    }

    /// How many inputs there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.arrivals.len()
    }

    /// Whether there are none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.arrivals.is_empty()
    }

    /// Each input's port and value.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Port, &'a Value)> + use<'a> {
        let sent = self.sent;
        self.arrivals.iter().map(move |arrival| (arrival.port, &sent[arrival.sent as usize].value))
    }

    /// The inputs of a model that has no use for tuples.
    #[inline]
    pub(crate) fn reals(&self) -> impl Iterator<Item = Result<(Port, f64), Fault>> + use<'a> {
        let refusal = || Fault::new("it takes numbers, but a tuple arrived");
        self.iter().map(move |(port, value)| Ok((port, value.as_real().ok_or_else(refusal)?)))
    }
}

/// A model's reason for ending the run. The kernel adds the component and the time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<Reason>);

/// Boxed, so that a `Result` with a fault fits in registers.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Reason {
    message: String,
    help: Option<String>,
    /// If a result could not be written, which is not the model's fault.
    failed_write: Option<io::ErrorKind>,
}

impl Fault {
    /// A fault with this description.
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Reason { message: message.into(), help: None, failed_write: None }))
    }

    pub(crate) fn of_write(error: &io::Error) -> Self {
        let mut fault = Self::new(error.to_string());
        fault.0.failed_write = Some(error.kind());
        fault
    }

    pub(crate) fn failed_write(&self) -> Option<io::Error> {
        self.0.failed_write.map(|kind| io::Error::new(kind, self.to_string()))
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    pub(crate) fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Fault {}
