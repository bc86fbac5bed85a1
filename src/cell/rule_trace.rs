use std::fmt;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crate::model::Fault;

/// Where all spaces of a run write the rule that each evaluation uses. The file is attached after
/// the model has loaded, so that a bad model does not empty it.
#[derive(Clone, Default)]
pub struct RuleTrace(Arc<Mutex<Option<Box<dyn Write + Send>>>>);

impl RuleTrace {
    pub fn attach(&self, file: impl Write + Send + 'static) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(file));
    }

    pub(super) fn flush(&self) -> Result<(), Fault> {
        self.with_file(|file| file.flush())
    }

    pub(super) fn write(&self, line: fmt::Arguments<'_>) -> Result<(), Fault> {
        self.with_file(|file| writeln!(file, "{line}"))
    }

    fn with_file(&self, work: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Fault> {
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.as_mut().map_or(Ok(()), |file| work(file)).map_err(|error| Fault::of_write(&error))
    }
}

impl fmt::Debug for RuleTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("RuleTrace")
    }
}
