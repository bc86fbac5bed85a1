//! What a plugin can ask of cdpp.

use std::borrow::Cow;
use std::path::PathBuf;

use crate::abi::{self, c_text};
use crate::{Duration, Port, Result};

/// A call from cdpp that has not returned yet. Users only ever borrow what holds one.
#[derive(Clone, Copy)]
pub(crate) struct Call(pub *mut abi::Call);

/// Calls a function of the host. Pointers among the arguments must be valid for it.
macro_rules! host {
    ($call:expr, $function:ident($($argument:expr),*)) => {
        // SAFETY: the call is in progress, so it and the host's table are valid.
        unsafe { ((*(*$call.0).host).$function)($call.0, $($argument),*) }
    };
}
pub(crate) use host;

impl Call {
    fn facts(&self) -> &abi::Call {
        // SAFETY: the call is in progress.
        unsafe { &*self.0 }
    }

    fn text(&self, text: abi::Text) -> Option<Cow<'_, str>> {
        // SAFETY: the host's text lasts as long as the call.
        unsafe { abi::text(text) }
    }

    pub fn parameter(self, key: &str) -> Option<String> {
        let word = host!(self, parameter(std::ptr::null(), c_text(key).as_ptr()));
        self.text(word).map(Cow::into_owned)
    }
}

pub(crate) fn duration(nanos: i64) -> Duration {
    if nanos == abi::INFINITY { Duration::MAX } else { Duration::from_nanos(nanos.unsigned_abs()) }
}

/// What a new component is given. Its parameters are the keys of the section named after it.
pub struct Setup(pub(crate) Call);

impl Setup {
    /// The component's name, in lower case.
    pub fn name(&self) -> String {
        self.0.text(self.0.facts().name).unwrap_or_default().into_owned()
    }

    /// Adds an input port.
    pub fn input(&mut self, name: &str) -> Port {
        Port(host!(self.0, add_input(c_text(name).as_ptr())))
    }

    /// Adds an output port.
    pub fn output(&mut self, name: &str) -> Port {
        Port(host!(self.0, add_output(c_text(name).as_ptr())))
    }

    /// A parameter, if it is given. cdpp reports one that is malformed, at its place.
    pub fn optional<T: Parameter>(&mut self, key: &str) -> Option<T> {
        T::read(self, key)
    }

    /// A parameter that must be given.
    pub fn required<T: Parameter>(&mut self, key: &str) -> Result<T> {
        self.optional(key).ok_or_else(|| {
            host!(self.0, missing_parameter(c_text(key).as_ptr()));
            format!("the parameter `{key}` is missing").into()
        })
    }
}

/// A type that a parameter can have: a number, a time, a word in lower case, or a file.
pub trait Parameter: Sized {
    #[doc(hidden)]
    fn read(setup: &mut Setup, key: &str) -> Option<Self>;
}

impl Parameter for f64 {
    fn read(setup: &mut Setup, key: &str) -> Option<Self> {
        let mut number = 0.0;
        let is_given = host!(setup.0, number_parameter(c_text(key).as_ptr(), &raw mut number));
        (is_given != 0).then_some(number)
    }
}

impl Parameter for Duration {
    fn read(setup: &mut Setup, key: &str) -> Option<Self> {
        let mut nanos = 0;
        let is_given = host!(setup.0, time_parameter(c_text(key).as_ptr(), &raw mut nanos));
        (is_given != 0).then(|| duration(nanos))
    }
}

impl Parameter for String {
    fn read(setup: &mut Setup, key: &str) -> Option<Self> {
        setup.0.parameter(key)
    }
}

impl Parameter for PathBuf {
    fn read(setup: &mut Setup, key: &str) -> Option<Self> {
        setup.0.parameter(key)?;
        let path = host!(setup.0, file_parameter(c_text(key).as_ptr()));
        setup.0.text(path).map(|path| path.into_owned().into())
    }
}

/// What a component can reach while it runs: the clock, its outputs and random numbers.
pub struct Context(pub(crate) Call);

impl Context {
    /// The simulated time.
    pub fn now(&self) -> Duration {
        duration(self.0.facts().now)
    }

    /// Sends a number from one of this component's ports.
    pub fn send(&mut self, port: Port, number: f64) {
        host!(self.0, send(port.0, number));
    }

    /// Sends a tuple, which only the parallel kernel carries.
    pub fn send_tuple(&mut self, port: Port, numbers: &[f64]) {
        host!(self.0, send_tuple(port.0, numbers.as_ptr(), numbers.len()));
    }

    /// The next number from the run's random stream, between 0 and 1.
    pub fn random(&mut self) -> f64 {
        host!(self.0, random())
    }

    /// A sample of a distribution that a model file can name, as in `sample("normal", &[5.0, 1.0])`.
    pub fn sample(&mut self, distribution: &str, parameters: &[f64]) -> f64 {
        host!(self.0, sample(c_text(distribution).as_ptr(), parameters.as_ptr(), parameters.len()))
    }
}
