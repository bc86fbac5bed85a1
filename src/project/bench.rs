//! Where cases are run: a copy of the project, so that models which write files change nothing in
//! it, and the plugins built from its C++.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, io};

use super::Project;
use super::case::{Origin, Run, take_option};
use super::child::{self, Ended, Limits};
use crate::input::Source;
use crate::plugin::build::{
    self, BuildError, Built, Progress, Projects, Sources, has_extension, is_source, types_in_model,
};
use crate::signals::Interrupt;

/// What no legacy model reads, and is not worth copying.
const BULK: [&str; 14] = [
    "log", "drw", "doc", "docx", "pdf", "ppt", "pptx", "exe", "o", "zip", "rar", "jar", "avi",
    "mp4",
];

pub struct Bench {
    root: PathBuf,
    copy: tempfile::TempDir,
    projects: Projects,
    /// Each plugin, or why it could not be built.
    plugins: Mutex<BTreeMap<Sources, Result<Built, BuildError>>>,
    pub building: Progress,
    timeout: Duration,
    interrupt: Interrupt,
}

impl Bench {
    pub fn new(project: &Project, timeout: Duration, interrupt: Interrupt) -> io::Result<Self> {
        let bench = Self {
            root: project.root.clone(),
            copy: tempfile::tempdir()?,
            projects: Projects::under(&project.root),
            plugins: Mutex::default(),
            building: Progress::default(),
            timeout,
            interrupt,
        };
        let is_listed = project.cases.iter().any(|case| case.origin == Origin::List);
        for file in project.files.iter().filter(|file| is_listed || !has_extension(file, &BULK)) {
            let copy = bench.in_copy(file);
            fs::create_dir_all(build::folder_of(&copy))?;
            // A file that cannot be read is reported by the run that needs it.
            if let Ok(mut original) = fs::File::open(file) {
                io::copy(&mut original, &mut fs::File::create(copy)?)?;
            }
        }
        Ok(bench)
    }

    /// The arguments of `cdpp run` for a run, but for its stop time and results. It builds the
    /// plugins that a listed run names, or that any other run needs.
    pub fn arguments(&self, run: &Run, origin: Origin) -> Result<Vec<OsString>, String> {
        let mut options = run.options.clone();
        let named = take_option(&mut options, None, "--plugin");
        let model = Source::read(&run.model).map_err(|error| error.render(false))?;
        let mut plugins = named
            .iter()
            .map(|path| self.named_plugin(&self.root.join(path), &model))
            .collect::<Result<Vec<_>, _>>()?;
        if origin != Origin::List {
            options.push("--legacy-bugs".to_owned());
            let may_be_cpp = types_in_model(&model).iter().any(|name| name != "ggad");
            let sources = may_be_cpp.then(|| self.projects.for_model(&model).ok()).flatten();
            plugins.extend(sources.map(|sources| self.plugin(sources, &model)).transpose()?);
        }
        let within = |file: &Path| match file.strip_prefix(&run.folder) {
            Ok(relative) if self.in_copy(file).exists() => relative.to_owned(),
            _ => file.to_owned(),
        };
        let files = [
            ("--model=", Some(within(&run.model))),
            ("--events=", run.events.as_deref().map(within)),
        ];
        let files =
            files.into_iter().chain(plugins.into_iter().map(|plugin| ("--plugin=", Some(plugin))));
        let files = files.filter_map(|(option, file)| {
            Some([option.into(), file?.into_os_string()].into_iter().collect())
        });
        Ok(files.chain(options.into_iter().map(OsString::from)).collect())
    }

    /// Runs in the copy, until the run ends or a file grows beyond `bytes`.
    pub fn run(
        &self,
        run: &Run,
        arguments: &[OsString],
        wants_log: bool,
        bytes: u64,
    ) -> Result<Ended, String> {
        child::run(
            &self.in_copy(&run.folder),
            arguments,
            wants_log,
            &Limits { time: self.timeout, bytes, interrupt: self.interrupt.clone() },
        )
        .map_err(|error| format!("cannot run cdpp: {error}"))
    }

    fn in_copy(&self, path: &Path) -> PathBuf {
        self.copy.path().join(path.strip_prefix(&self.root).unwrap_or(path))
    }

    fn named_plugin(&self, path: &Path, model: &Source) -> Result<PathBuf, String> {
        let sources = if path.is_dir() {
            Projects::under(path).for_model(model)
        } else if is_source(path) {
            Sources::named(&[path.to_owned()])
        } else {
            return Ok(path.to_owned());
        };
        self.plugin(sources.map_err(|error| error.render(false))?, model)
    }

    /// One build at a time, since each uses every processor.
    fn plugin(&self, sources: Sources, model: &Source) -> Result<PathBuf, String> {
        let mut plugins = self.plugins.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let built = plugins
            .entry(sources)
            .or_insert_with_key(|sources| build::build(sources, &self.building));
        let built = built.clone().and_then(|built| built.serving(Some(&types_in_model(model))));
        built
            .map(|built| built.library)
            .map_err(|error| error.output + &error.diagnostic.render(false))
    }
}
