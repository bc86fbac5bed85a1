use super::{ConstGenerator, Cpu, Generator, Queue, Transducer};
use crate::model::Atomic;

/// A built-in atomic that the checker can describe, as it is before a run.
#[derive(Clone, Debug)]
pub enum Blueprint {
    Queue(Queue),
    Cpu(Cpu),
    Generator(Generator),
    ConstGenerator(ConstGenerator),
    Transducer(Transducer),
}

impl Blueprint {
    pub fn build(&self) -> Box<dyn Atomic> {
        match self.clone() {
            Self::Queue(atomic) => Box::new(atomic),
            Self::Cpu(atomic) => Box::new(atomic),
            Self::Generator(atomic) => Box::new(atomic),
            Self::ConstGenerator(atomic) => Box::new(atomic),
            Self::Transducer(atomic) => Box::new(atomic),
        }
    }
}
