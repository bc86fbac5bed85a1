use crate::{Context, Duration, Result, Setup, abi};

/// The behaviour of an atomic DEVS model.
///
/// When the [`time_advance`](Self::time_advance) runs out, the kernel calls
/// [`output`](Self::output), then [`internal`](Self::internal). An input before then goes to
/// [`external`](Self::external).
pub trait Atomic: Sized + 'static {
    /// Whether this type makes the Parallel-DEVS kernel the default, as tuples need.
    const NEEDS_PARALLEL: bool = false;

    /// Creates a component: adds its ports and reads its parameters.
    fn new(setup: &mut Setup) -> Result<Self>;

    /// How long the state lasts, counted from the last transition; `None` for ever.
    fn time_advance(&self) -> Option<Duration>;

    /// Sends the outputs of the state that is ending.
    fn output(&mut self, context: &mut Context) -> Result;

    /// Leaves the state whose time has run out.
    fn internal(&mut self, context: &mut Context) -> Result;

    /// Takes inputs that arrive `elapsed` after the last transition.
    ///
    /// To keep a pending event at its time, subtract `elapsed` from the time advance.
    fn external(&mut self, elapsed: Duration, inputs: Bag, context: &mut Context) -> Result;

    /// Takes inputs that arrive just as the state ends. Only the parallel kernel calls it.
    fn confluent(&mut self, inputs: Bag, context: &mut Context) -> Result {
        self.internal(context)?;
        self.external(Duration::ZERO, inputs, context)
    }

    /// Called once, at time zero.
    fn init(&mut self, _context: &mut Context) -> Result {
        Ok(())
    }

    /// A name for the present state, to show to people.
    fn phase(&self) -> Option<&str> {
        None
    }
}

/// A port of one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Port(pub(crate) u32);

/// What a message carries.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A number. NaN is the undefined value.
    Number(f64),
    /// A list of numbers.
    Tuple(&'a [f64]),
}

impl<'a> Value<'a> {
    /// The number, or an error if this is a tuple.
    pub fn number(self) -> Result<f64> {
        match self {
            Self::Number(number) => Ok(number),
            Self::Tuple(_) => Err("it takes numbers, but a tuple arrived".into()),
        }
    }

    /// # Safety
    /// The message comes from cdpp, in the present call.
    pub(crate) unsafe fn of(message: &'a abi::Message) -> Self {
        // SAFETY: cdpp's numbers last as long as their message.
        let numbers = unsafe { abi::slice(message.numbers, message.count) };
        if message.is_tuple == 0 { Self::Number(numbers[0]) } else { Self::Tuple(numbers) }
    }
}

/// The inputs of one transition, ordered by port name and then by arrival.
///
/// On the classic kernel it always holds exactly one.
#[derive(Clone, Copy, Debug)]
pub struct Bag<'a>(pub(crate) &'a [abi::Message]);

impl<'a> Bag<'a> {
    /// Each input's port and value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Port, Value<'a>)> + use<'a> {
        // SAFETY: bags are made only of the messages of the present call.
        self.0.iter().map(|message| (Port(message.port), unsafe { Value::of(message) }))
    }
}
