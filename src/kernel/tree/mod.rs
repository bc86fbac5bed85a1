//! The kernels as they are defined: a coordinator for each coupled model and a simulator for each
//! atomic, with one first-in first-out queue of messages between them. A log is that queue.

mod children;
mod classic;
mod parallel;
mod post;
mod spaces;

pub use classic::ClassicTree;

use super::{Engine, Options};
use crate::model::{Kernel, Structure};

pub fn engine(kernel: Kernel, structure: &Structure, options: Options) -> Box<dyn Engine> {
    match kernel {
        Kernel::Classic => Box::new(ClassicTree::new(structure, options)),
        Kernel::Parallel => Box::new(parallel::ParallelTree::new(structure, options)),
    }
}
