//! The kernels without their messages: links are followed once, at the start, and one agenda
//! holds every atomic's next event. The results are exactly those of the trees.

mod agenda;
mod bitset;
mod classic;
mod inboxes;
mod parallel;
pub mod routes;

use super::Engine;
use crate::model::{Kernel, Structure};
use routes::Routes;

/// The flat engine, unless the links are of a kind that only the tree can follow.
pub(super) fn engine(kernel: Kernel, structure: &Structure) -> Option<Box<dyn Engine>> {
    let routes = Routes::new(kernel, structure)?;
    Some(match kernel {
        Kernel::Classic => Box::new(classic::FlatClassic::new(routes)),
        Kernel::Parallel => Box::new(parallel::FlatParallel::new(routes)),
    })
}
