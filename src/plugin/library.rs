//! Loads a shared library, and learns what it offers.
#![allow(unsafe_code, reason = "it runs a library's entry points")]

use std::error::Error;
use std::path::{Path, PathBuf};

use cdpp_plugin::abi;
use libloading::Library;

use super::atomic::PluginType;
use super::call::{Caller, Stage};
use super::crash;
use super::enter::in_model_folder;
use super::offers::{DriverType, Offer, Offers};
use super::parameters::{SharedParameters, folders_to_switch};
use crate::input::Diagnostic;
use crate::load::Registry;

/// A library that stays loaded until the process ends.
pub struct Plugin {
    /// The library and its sources, which no result may overwrite.
    pub files: Vec<PathBuf>,
    offers: Offers,
}

impl Plugin {
    /// Runs the library's code, which is trusted. Its global variables may open the model's files.
    pub fn load(path: &Path, model_folder: &Path) -> Result<Self, Diagnostic> {
        let refusal = |why: String| {
            Diagnostic::error(format!("cannot load the plugin {}: {why}", path.display()))
        };
        // A bare name would be looked for among the system's libraries.
        let mut absolute = std::path::absolute(path).map_err(|error| refusal(error.to_string()))?;
        // Without the dot, Windows would add `.dll` to a name that has no extension.
        if cfg!(windows) && absolute.extension().is_none() {
            absolute.as_mut_os_string().push(".");
        }
        crash::prepare();
        let caller = Caller::plugin(path);
        // SAFETY: the user asked for this library to be run.
        let open = |_| unsafe { Library::new(&absolute) };
        let folders = folders_to_switch(model_folder);
        let opened =
            in_model_folder(folders.as_ref(), || caller.call("start-up code", Stage::Idle, open))
                .flatten();
        let library = opened.map_err(|failure| refusal(failure.to_string()))?.map_err(|error| {
            let reason = error.source().unwrap_or(&error).to_string();
            let prefix = format!("{}: ", absolute.display());
            refusal(reason.trim_start_matches(&prefix).to_owned()).with_help(
                "a plugin is a shared library for this machine; `cdpp build` makes one from C or C++",
            )
        })?;
        let library: &Library = Box::leak(Box::new(library));
        let lacks = |symbol: &str| {
            refusal(format!("it has no function `{symbol}`")).with_help(
                "a plugin uses CDPP_PLUGIN from cdpp_plugin.h, or `export!` from the cdpp-plugin crate",
            )
        };

        // SAFETY: every version of the header gives this function this type.
        let version = unsafe { library.get::<extern "C" fn() -> u32>("cdpp_plugin_version") };
        let version = version.map_err(|_| lacks("cdpp_plugin_version"))?();
        if version != abi::VERSION {
            let why = format!(
                "it is for version {version} of the plugin interface, and this cdpp has version {}",
                abi::VERSION
            );
            return Err(refusal(why).with_help("build it again for this cdpp, or update cdpp"));
        }
        // SAFETY: this version of the header gives it this type.
        let register =
            unsafe { library.get::<extern "C" fn(*mut abi::Call)>("cdpp_plugin_register") };
        let register = *register.map_err(|_| lacks("cdpp_plugin_register"))?;
        let mut offers = Offers::default();
        caller
            .call("registration", Stage::Registering(&mut offers), |call| register(call))
            .map_err(|failure| refusal(failure.to_string()))?;
        Ok(Self { files: vec![path.to_owned()], offers })
    }

    pub fn built_from(mut self, sources: Vec<PathBuf>) -> Self {
        self.files.extend(sources);
        self
    }

    /// Adds its atomic types, which hide any earlier ones of the same names.
    pub fn register_types(&self, registry: &mut Registry) -> Result<(), Diagnostic> {
        let parameters = SharedParameters::default();
        for (name, offer) in &self.offers.types {
            match offer {
                Offer::Atomic(table) => {
                    registry.register(name, PluginType::new(name, *table, parameters.clone()));
                }
                Offer::Alias(built_in)
                    if built_in == name || registry.register_alias(name, built_in) => {}
                Offer::Alias(other) => {
                    return Err(Diagnostic::error(format!(
                        "a plugin makes `{name}` another name for `{other}`, which is not built in"
                    )));
                }
            }
        }
        Ok(())
    }

    pub fn drivers(&self) -> &[DriverType] {
        &self.offers.drivers
    }
}
