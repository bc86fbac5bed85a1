//! Enters a plugin's code: with the host's functions, in the right folder, and under watch.

use std::path::{Path, PathBuf};

use cdpp_plugin::abi;

use super::call::{Call, Caller, Failure, Stage};
use super::crash::{self, Site};
use super::host;
use crate::model::{Kernel, Time};

impl Caller {
    /// Lets `enter` call the plugin. Messages about a crash name the `function`.
    #[inline]
    pub fn call<T>(
        &self,
        function: &'static str,
        stage: Stage<'_, '_, '_>,
        enter: impl FnOnce(*mut abi::Call) -> T,
    ) -> Result<T, Failure> {
        let time = stage.now();
        let public = abi::Call {
            host: &raw const host::HOST,
            now: time.unwrap_or(Time::ZERO).as_nanos() as i64,
            name: self.c_name.as_ptr(),
            id: self.id,
            is_parallel: (self.kernel == Kernel::Parallel).into(),
        };
        let mut call = Call { public, caller: self, stage, lent: Vec::new(), failure: None };
        let parameters = self.parameters.as_ref().filter(|_| self.changes_folder);
        let folders = parameters.and_then(|parameters| parameters.folders.as_ref());
        let site = Site { name: &self.name, function, time };
        let result =
            in_model_folder(folders, || crash::watching(&site, || enter((&raw mut call).cast())))?;
        call.failure.map_or(Ok(result), Err)
    }
}

/// Does some work in the first of two folders, and goes back to the second.
#[inline]
pub fn in_model_folder<T>(
    folders: Option<&[PathBuf; 2]>,
    work: impl FnOnce() -> T,
) -> Result<T, Failure> {
    folders.map_or(Ok(()), |[model, _]| enter_folder(model))?;
    let result = work();
    folders.map_or(Ok(()), |[_, working]| enter_folder(working))?;
    Ok(result)
}

fn enter_folder(folder: &Path) -> Result<(), Failure> {
    std::env::set_current_dir(folder)
        .map_err(|error| Failure::Reason(format!("cannot enter {}: {error}", folder.display())))
}
