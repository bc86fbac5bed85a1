//! Lets results be flushed when native code or a lack of memory ends the process, and nothing unwinds.

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

type Buffered = BufWriter<Box<dyn Write + Send>>;

/// The buffers that can be rescued; `None` until that is wanted, as it costs a lock a line.
static BUFFERS: Mutex<Option<Vec<Weak<Mutex<Buffered>>>>> = Mutex::new(None);

/// Makes [`flush`] reach the sinks that are opened from now on.
pub fn enable() {
    lock(&BUFFERS).get_or_insert_default();
}

/// Flushes every sink that is not in use. It neither waits nor allocates.
pub fn flush() {
    let Ok(buffers) = BUFFERS.try_lock() else { return };
    for buffer in buffers.iter().flatten().filter_map(Weak::upgrade) {
        // The process is failing already, so a failed write changes nothing.
        let _ = buffer.try_lock().map(|mut buffer| buffer.flush());
    }
}

pub(super) fn buffered(bytes: usize, writer: impl Write + Send + 'static) -> Buffered {
    let buffer: Buffered = BufWriter::with_capacity(bytes, Box::new(writer));
    let Some(buffers) = &mut *lock(&BUFFERS) else { return buffer };
    let shared = Arc::new(Mutex::new(buffer));
    buffers.push(Arc::downgrade(&shared));
    BufWriter::with_capacity(0, Box::new(Shared(shared)))
}

struct Shared(Arc<Mutex<Buffered>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.0).flush()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
