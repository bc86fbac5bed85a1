//! The kernels without their messages: links are followed once, at the start, and one agenda
//! holds every atomic's next event. The results are exactly those of the trees.

mod agenda;
mod bitset;
mod classic;
mod inboxes;
mod parallel;
pub mod routes;

use super::Engine;
use crate::model::{CellRole, Kernel, Structure};
use routes::Routes;

/// The flat engine, unless the model has links, or cells that send at once, which only the tree
/// can follow.
pub(super) fn engine(kernel: Kernel, structure: &Structure) -> Option<Box<dyn Engine>> {
    let sends = |id| {
        matches!(
            structure.interface(id).cell_role(),
            Some(CellRole::Components { can_send: true, .. })
        )
    };
    if structure.components().any(sends) {
        return None;
    }
    let routes = Routes::new(kernel, structure)?;
    Some(match kernel {
        Kernel::Classic => Box::new(classic::FlatClassic::new(routes)),
        Kernel::Parallel => Box::new(parallel::FlatParallel::new(routes)),
    })
}
