//! The built-in atomic models, functions and random numbers.

mod blueprint;
mod cpu;
mod delay;
mod devstone;
pub mod functions;
mod generator;
mod playback;
mod qss;
mod queue;
pub mod random;
mod roots;
mod trafico;
mod transducer;

pub use blueprint::Blueprint;
pub use cpu::Cpu;
pub use delay::RandomDelay;
pub use devstone::Devstone;
pub use generator::{ConstGenerator, Generator};
pub use playback::{Playback, Recorded};
pub use qss::{Qss, QssParameters};
pub use queue::Queue;
pub use trafico::Trafico;
pub use transducer::Transducer;
