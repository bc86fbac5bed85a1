//! One call into a plugin, and what the plugin may reach during it.

use std::ffi::CString;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

use cdpp_plugin::abi::{self, c_text};

use super::offers::Offers;
use super::parameters::Parameters;
use crate::input::Reported;
use crate::load::Setup;
use crate::model::{Context, Dialect, Interface, Kernel, Streams, Time, Value};

/// On whose behalf calls are made: a component, a driver, or the plugin itself.
pub struct Caller {
    pub name: String,
    pub c_name: CString,
    pub id: u32,
    pub kernel: Kernel,
    pub dialect: Dialect,
    pub port_count: usize,
    pub parameters: Option<Rc<Parameters>>,
    /// Whether calls are made in the folder of the model file.
    pub changes_folder: bool,
}

pub enum Stage<'c, 's, 'a> {
    Registering(&'c mut Offers),
    Creating(&'c mut Setup<'s, 'a>, &'c mut Interface),
    Running(&'c mut Context),
    /// A driver's settings, and the value that it has read.
    Driving(&'c [(String, CString)], &'c mut Option<Value>),
    Idle,
}

impl Stage<'_, '_, '_> {
    #[inline]
    pub fn now(&self) -> Option<Time> {
        if let Self::Running(context) = self { Some(context.now()) } else { None }
    }
}

/// The plugin sees only the first field, and hands its address back to the host's functions.
#[repr(C)]
pub struct Call<'c, 's, 'a> {
    pub public: abi::Call,
    pub caller: &'c Caller,
    pub stage: Stage<'c, 's, 'a>,
    /// Text that was made for the plugin, and must last until the call ends.
    pub lent: Vec<CString>,
    pub failure: Option<Failure>,
}

pub enum Failure {
    Reason(String),
    /// It is among the diagnostics already.
    Reported(Reported),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Reason(reason) => reason,
            Self::Reported(_) => "a parameter is wrong",
        })
    }
}

impl Caller {
    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            c_name: c_text(name),
            id: 0,
            kernel: Kernel::Parallel,
            dialect: Dialect::default(),
            port_count: 0,
            parameters: None,
            changes_folder: false,
        }
    }

    pub fn plugin(path: &Path) -> Self {
        Self::named(&path.display().to_string())
    }

    pub fn component(setup: &Setup<'_, '_>, parameters: Rc<Parameters>, flags: u32) -> Self {
        Self {
            id: setup.id.index() as u32,
            kernel: setup.kernel,
            dialect: setup.dialect,
            parameters: Some(parameters),
            changes_folder: flags & abi::IN_MODEL_FOLDER != 0,
            ..Self::named(setup.name.text)
        }
    }
}

impl Call<'_, '_, '_> {
    /// Fails the call, and gives what a function of the host returns then.
    pub fn fail<T: Default>(&mut self, reason: impl Into<String>) -> T {
        self.failure.get_or_insert_with(|| Failure::Reason(reason.into()));
        T::default()
    }

    pub fn misused<T: Default>(&mut self, function: &str) -> T {
        self.fail(format!("`{function}` cannot be used in this function"))
    }

    pub fn streams(&mut self) -> Option<&mut Streams> {
        match &mut self.stage {
            Stage::Creating(setup, _) => Some(setup.streams),
            Stage::Running(context) => Some(&mut context.streams),
            _ => None,
        }
    }
}

/// A value as the plugin reads it. It points into `value`.
#[inline]
pub fn message(port: u32, value: &Value) -> abi::Message {
    let (is_tuple, numbers) = match value {
        Value::Real(number) => (0, std::slice::from_ref(number)),
        Value::Tuple(numbers) => (1, &numbers[..]),
    };
    abi::Message { port, is_tuple, count: numbers.len(), numbers: numbers.as_ptr() }
}
