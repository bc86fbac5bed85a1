//! Lets a project's own function replace the runtime's on Windows, where a weak one cannot be called.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::compiler::Compiler;

const FIRST_WINS: &str = "-Wl,--allow-multiple-definition";

/// What a plugin is linked from.
pub struct Inputs<'a> {
    pub runtime: &'a [PathBuf],
    pub own: &'a [PathBuf],
    pub archive: Option<PathBuf>,
    /// The objects in the archive, of which only the needed ones are linked.
    pub spare: &'a [PathBuf],
}

impl Inputs<'_> {
    /// The linker's arguments. Trial links are written beside the `draft`.
    pub fn arguments(&self, compiler: &Compiler, draft: &Path) -> Vec<OsString> {
        let plain = words(self.runtime.iter().chain(self.own).chain(&self.archive));
        let own_first = cfg!(windows).then(|| self.own_first(compiler, &plain, draft));
        own_first.flatten().unwrap_or(plain)
    }

    /// `None` unless something is defined twice, and never twice by the project itself.
    fn own_first(
        &self,
        compiler: &Compiler,
        all: &[OsString],
        draft: &Path,
    ) -> Option<Vec<OsString>> {
        let try_link = |inputs: &[OsString], flags: &[&str]| {
            let mut linker = compiler.command();
            linker.args(["-r", "-nostdlib"]).args(flags).args(inputs);
            let finished = linker.arg("-o").arg(draft.with_extension("o")).output().ok()?;
            finished
                .status
                .success()
                .then(|| String::from_utf8_lossy(&finished.stdout).into_owned())
        };
        if try_link(all, &[]).is_some() {
            return None;
        }
        // Traced twice, the linker names the members that it takes from an archive.
        let trace = try_link(all, &[FIRST_WINS, "-Wl,-t,-t"])?;
        let is_needed = |object: &&PathBuf| {
            object.file_name().is_some_and(|name| trace.contains(&*name.to_string_lossy()))
        };
        let project = words(self.own.iter().chain(self.spare.iter().filter(is_needed)));
        try_link(&project, &[])?;
        Some([vec![FIRST_WINS.into()], project, words(self.runtime)].concat())
    }
}

fn words<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<OsString> {
    paths.into_iter().map(OsString::from).collect()
}
