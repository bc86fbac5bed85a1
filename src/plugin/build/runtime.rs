//! The headers and the runtime that legacy code is built with. They are part of the binary.

use std::path::PathBuf;
use std::process::Command;

use super::cache::{Cache, digest, write};
use super::compiler::{Compiler, Dialect, LIKE_X86, OPTIONAL_FLAGS, X87, run, variable};
use super::{BuildError, headers};

macro_rules! embedded {
    ($folder:literal: $($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../plugins/", $folder, $name)))),+]
    };
}

const INTERFACE: [(&str, &str); 1] = embedded!("": "cdpp_plugin.h");
const HEADERS: [(&str, &str); 23] = embedded!("legacy/":
    "cdpp_legacy.h", "cdpp_errors.h", "cdpp_files.h", "cdpp_model.h", "cdpp_registry.h", "cdpp_runtime.h",
    "cdpp_text.h", "cdpp_time.h", "cdpp_values.h", "distri.h", "mathincl.h", "randlib.h", "realfunc.h",
    "cdpp_port.h", "cdpp4_ini.h", "cdpp4_messages.h", "cdpp4_settings.h", "cdpp4_truth.h", "cdpp4_values.h",
    "prnutil.h", "qss_utils.h", "single.h", "cdpp_cygwin.h");
const VERSION_4_SOURCES: [(&str, &str); 3] =
    embedded!("legacy/": "values4.cpp", "model4.cpp", "ini4.cpp");
const SOURCES: [(&str, &str); 6] = embedded!("legacy/": "simulator.cpp", "support.cpp", "model.cpp", "time.cpp", "libc.c", "cygwin.c");

/// The folder in the cache that holds them for one compiler.
pub struct Runtime {
    pub compiler: Compiler,
    pub cache: Cache,
    /// Differs whenever the compiler or any of the files does.
    pub identity: String,
    folder: PathBuf,
    accepted_flags: String,
}

impl Runtime {
    pub fn open() -> Result<Self, BuildError> {
        let (compiler, cache) = (Compiler::find()?, Cache::open()?);
        let inner = HEADERS
            .into_iter()
            .chain(SOURCES)
            .chain(VERSION_4_SOURCES)
            .map(|(name, text)| (name, text.to_owned()));
        let inner = inner
            .chain(headers::built_in_headers())
            .map(|(name, text)| (format!("cdpp/{name}"), text));
        let files: Vec<_> =
            inner.chain(INTERFACE.map(|(name, text)| (name.to_owned(), text.to_owned()))).collect();
        let texts = files.iter().map(|file| file.1.as_str());
        let identity = digest(texts.chain([compiler.identity.as_str(), env!("CARGO_PKG_VERSION")]));
        let folder = cache.root.join(format!("runtime-{identity}"));
        files.iter().try_for_each(|(name, text)| cache.store(&folder.join(name), text))?;

        let flags = folder.join("flags.txt");
        cache.produce(&flags, |draft| {
            let accepted =
                OPTIONAL_FLAGS.into_iter().chain([X87]).filter(|flag| compiler.accepts(flag));
            write(draft, &accepted.collect::<Vec<_>>().join(" "))
        })?;
        let accepted_flags = std::fs::read_to_string(flags).unwrap_or_default();
        Ok(Self { compiler, cache, identity, folder, accepted_flags })
    }

    /// The names of the runtime's source files.
    pub fn parts(dialect: Dialect) -> impl Iterator<Item = &'static str> {
        let more = VERSION_4_SOURCES.into_iter().filter(move |_| dialect.is_version_4());
        SOURCES.into_iter().chain(more).map(|source| source.0)
    }

    /// The object file of one of the [`Self::parts`].
    pub fn object(&self, part: &str, dialect: Dialect) -> Result<PathBuf, BuildError> {
        let object = self.folder.join(format!("{dialect:?}")).join(part).with_extension("o");
        self.cache.produce(&object, |draft| {
            let mut command = self.c_command();
            if part.ends_with(".cpp") {
                command.args(variable("CXXFLAGS")).args(["-x", "c++"]).args(dialect.flags());
            }
            command
                .args(LIKE_X86)
                .args(["-O1", "-c"])
                .arg(self.folder.join("cdpp").join(part))
                .arg("-o")
                .arg(draft);
            run(&mut command, "compile the runtime for legacy C++")
        })?;
        Ok(object)
    }

    /// The header that comes before every file of a dialect, precompiled.
    pub fn prelude(&self, dialect: Dialect) -> Result<PathBuf, BuildError> {
        let header = self.folder.join(format!("{dialect:?}")).join("cdpp_prelude.h");
        self.cache.store(&header, "#include <cdpp/cdpp_legacy.h>\n")?;
        self.cache.produce(&header.with_added_extension("gch"), |draft| {
            let mut command = self.cpp_command(dialect);
            command.args(["-c", "-x", "c++-header"]).arg(&header).arg("-o").arg(draft);
            run(&mut command, "compile the headers for legacy C++")
        })?;
        Ok(header)
    }

    pub fn c_command(&self) -> Command {
        let mut command = self.compiler.command();
        command.arg("-I").arg(&self.folder).args(["-x", "c"]);
        command
    }

    pub fn cpp_command(&self, dialect: Dialect) -> Command {
        let mut command = self.c_command();
        command.args(Compiler::cpp_flags(dialect, &self.accepted_flags)).args(["-x", "c++"]);
        command
    }
}
