use super::{Exchange, Port, Streams, Time, Value};

/// What an atomic model can reach while it runs: the clock, its outputs and random numbers.
#[derive(Debug)]
pub struct Context {
    pub(crate) now: Time,
    pub(crate) sent: Vec<Sent>,
    pub(crate) notes: Vec<Note>,
    /// Whether messages are observed. If not, notes for the log need not be made.
    pub(crate) logging: bool,
    /// Present while a tree calls a space whose cells are components.
    pub(crate) exchange: Option<Box<Exchange>>,
    pub(crate) streams: Streams,
}

/// A value on its way out of a component.
#[derive(Clone, Debug)]
pub struct Sent {
    pub port: Port,
    pub value: Value,
    /// The time that the message carries.
    pub stamp: Time,
}

/// Something that a component writes to the result files without sending a message.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    /// A cell emitted a value. Both indices refer to the space's `CellLayout`.
    Cell { cell: u32, port: u32, value: Value },
    /// Free text for the output file.
    OutputText(Vec<u8>),
    /// Free text for the log.
    LogText(Vec<u8>),
}

impl Context {
    pub(crate) fn new(streams: Streams, logging: bool) -> Self {
        Self {
            now: Time::ZERO,
            sent: Vec::new(),
            notes: Vec::new(),
            logging,
            exchange: None,
            streams,
        }
    }

    /// The simulated time.
    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    /// Sends a value from one of this component's ports.
    #[inline]
    pub fn send(&mut self, port: Port, value: impl Into<Value>) {
        self.send_stamped(self.now, port, value.into());
    }

    /// Legacy models choose the time that a message carries. Only the classic kernel heeds it.
    #[inline]
    pub(crate) fn send_stamped(&mut self, stamp: Time, port: Port, value: Value) {
        self.sent.push(Sent { port, value, stamp });
    }

    /// The next number from the run's random stream, between 0 and 1.
    pub fn random(&mut self) -> f64 {
        self.streams.uniform().into()
    }
}
