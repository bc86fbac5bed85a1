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
use super::inputs::{neighbour_ports, words_of};
use super::recording::index_name;
use super::verdict::{Early, Judgement};
use crate::input::{Source, find_file};
use crate::plugin::build::{
    self, BuildError, Built, Progress, Projects, Sources, folder_of, has_extension, is_source,
    types_in_model,
};
use crate::signals::Interrupt;

/// What no legacy model reads, and is not worth copying.
const BULK: [&str; 15] = [
    "log", "drw", "doc", "docx", "pdf", "ppt", "pptx", "exe", "o", "zip", "rar", "jar", "avi",
    "mp4", "webm",
];

pub struct Bench {
    root: PathBuf,
    copy: tempfile::TempDir,
    /// The project's files that are in the copy.
    copied: Vec<PathBuf>,
    projects: Projects,
    /// Each plugin, or why it could not be built.
    plugins: Mutex<BTreeMap<Sources, Result<Built, BuildError>>>,
    pub building: Progress,
    timeout: Duration,
    interrupt: Interrupt,
}

/// A run whose plugins are built and whose files are in place.
pub struct Prepared<'a> {
    bench: &'a Bench,
    folder: PathBuf,
    /// The model's option comes first.
    arguments: Vec<OsString>,
    /// The project's files that decide its results.
    pub sources: Vec<PathBuf>,
    pub names_dialect: bool,
    pub cell_ports: Vec<String>,
    /// Its own view of the project, if it replaces files.
    _view: Option<tempfile::TempDir>,
}

impl Bench {
    pub fn new(project: &Project, timeout: Duration, interrupt: Interrupt) -> io::Result<Self> {
        let is_listed = project.cases.iter().any(|case| case.origin == Origin::List);
        let is_bulk =
            |file: &Path| has_extension(&index_name(file).unwrap_or(file.to_owned()), &BULK);
        let bench = Self {
            root: project.root.clone(),
            copy: tempfile::tempdir()?,
            copied: project
                .files
                .iter()
                .filter(|file| is_listed || !is_bulk(file))
                .cloned()
                .collect(),
            projects: Projects::under(&project.root),
            plugins: Mutex::default(),
            building: Progress::default(),
            timeout,
            interrupt,
        };
        for file in &bench.copied {
            // A file that cannot be read is reported by the run that needs it.
            if let Ok(mut original) = fs::File::open(file) {
                io::copy(
                    &mut original,
                    &mut fs::File::create(bench.place(bench.copy.path(), file)?)?,
                )?;
            }
        }
        Ok(bench)
    }

    /// Builds the plugins that a listed run names, or that any other run needs.
    pub fn prepare(&self, run: &Run, origin: Origin) -> Early<Prepared<'_>> {
        let unusable =
            |details| Box::new(Judgement::failed("its model or its C++ cannot be used", details));
        let mut options = run.options.clone();
        let named = take_option(&mut options, None, "--plugin");
        let model = Source::read(run.original(&run.model))
            .map_err(|error| unusable(error.render(false)))?;
        let mut sources = Vec::from_iter(run.events.iter().chain([&run.model]).cloned());
        let mut plugins = Vec::new();
        for path in named {
            plugins.push(
                self.named_plugin(&self.root.join(path), &model, &mut sources).map_err(unusable)?,
            );
        }
        if origin != Origin::List {
            take_option(&mut options, None, "--log-kinds");
            options.push("--legacy-bugs".to_owned());
            let may_be_cpp = types_in_model(&model).iter().any(|name| name != "ggad");
            if let Some(found) = may_be_cpp
                .then(|| self.projects.for_model(&model).ok())
                .flatten()
                .filter(build::has_types)
            {
                plugins.push(self.plugin(found, &model, &mut sources).map_err(unusable)?);
            }
        }
        let words = words_of(&model.text);
        let files_named =
            words.iter().filter(|word| word.contains('.') && word.ends_with(char::is_alphabetic));
        sources.extend(files_named.filter_map(|name| find_file(name, folder_of(&run.model)).ok()));
        let sources = sources.iter().map(|file| run.original(file).to_owned()).collect();

        let view = (!run.copies.is_empty()).then(|| self.view(run)).transpose();
        let view = view.map_err(|error| unusable(format!("cannot copy its files: {error}")))?;
        let top = view.as_ref().unwrap_or(&self.copy).path();
        let inside = |file: &Path| file.strip_prefix(&self.root).map(|name| top.join(name)).ok();
        let within = |file: &Path| match (
            inside(file).filter(|copy| copy.exists()),
            file.strip_prefix(&run.folder),
        ) {
            (Some(_), Ok(relative)) => relative.to_owned(),
            (copy, _) => copy.unwrap_or(file.to_owned()),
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
        let folder = inside(&run.folder).unwrap_or(top.to_owned());
        fs::create_dir_all(&folder).map_err(|error| unusable(error.to_string()))?;
        Ok(Prepared {
            bench: self,
            folder,
            arguments: files.chain(options.into_iter().map(OsString::from)).collect(),
            sources,
            names_dialect: words.contains("dialect"),
            cell_ports: neighbour_ports(&model.text),
            _view: view,
        })
    }

    /// Where one of the project's files goes under `top`. Its folder is made.
    fn place(&self, top: &Path, file: &Path) -> io::Result<PathBuf> {
        let place = top.join(file.strip_prefix(&self.root).map_err(io::Error::other)?);
        fs::create_dir_all(folder_of(&place)).map(|()| place)
    }

    /// The copy once more, with the files that a run replaces. Other cases use the copy meanwhile.
    fn view(&self, run: &Run) -> io::Result<tempfile::TempDir> {
        let view = tempfile::tempdir()?;
        for [from, to] in &run.copies {
            fs::write(self.place(view.path(), to)?, fs::read(from)?)?;
        }
        for file in self.copied.iter().filter(|&file| run.original(file) == file) {
            let (from, to) = (self.place(self.copy.path(), file)?, self.place(view.path(), file)?);
            if from.exists() && !to.exists() && fs::hard_link(&from, &to).is_err() {
                fs::copy(from, to)?;
            }
        }
        Ok(view)
    }

    fn named_plugin(
        &self,
        path: &Path,
        model: &Source,
        inputs: &mut Vec<PathBuf>,
    ) -> Result<PathBuf, String> {
        let sources = if path.is_dir() {
            Projects::under(path).for_model(model)
        } else if is_source(path) {
            Sources::named(&[path.to_owned()])
        } else {
            inputs.push(path.to_owned());
            return Ok(path.to_owned());
        };
        self.plugin(sources.map_err(|error| error.render(false))?, model, inputs)
    }

    /// One build at a time, since each uses every processor. It adds its files to `inputs`.
    fn plugin(
        &self,
        sources: Sources,
        model: &Source,
        inputs: &mut Vec<PathBuf>,
    ) -> Result<PathBuf, String> {
        let mut plugins = self.plugins.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let built = plugins
            .entry(sources)
            .or_insert_with_key(|sources| build::build(sources, &self.building));
        let built = built.clone().and_then(|built| built.serving(Some(&types_in_model(model))));
        let built = built.map_err(|error| error.output + &error.diagnostic.render(false))?;
        inputs.extend(built.inputs);
        Ok(built.library)
    }
}

impl Prepared<'_> {
    /// Runs in the copy, until the run ends or a file grows beyond `bytes`.
    pub fn run(&self, options: &[String], wants_log: bool, bytes: u64) -> Early<Ended> {
        let options = options.iter().map(String::as_str).chain(wants_log.then_some("--log=-"));
        let arguments = self.arguments.iter().cloned().chain(options.map(OsString::from));
        self.start("run", arguments.collect(), bytes)
    }

    /// Draws a log. The drawing is the second of the results.
    pub fn draw(&self, log: &Path, options: &[String], bytes: u64) -> Early<Ended> {
        let files = [self.arguments[0].clone(), "--log".into(), log.into()];
        let drawn = self.start(
            "drawlog",
            files.into_iter().chain(options.iter().map(OsString::from)).collect(),
            bytes,
        )?;
        match drawn.status {
            Some(0) => Ok(drawn),
            _ => Err(Judgement::failed("the run cannot be drawn", drawn.said).into()),
        }
    }

    fn start(&self, command: &str, arguments: Vec<OsString>, bytes: u64) -> Early<Ended> {
        let limits =
            Limits { time: self.bench.timeout, bytes, interrupt: self.bench.interrupt.clone() };
        let ended = child::run(&self.folder, command, &arguments, &limits);
        Ok(ended.map_err(|error| {
            Judgement::failed("the run failed", format!("cannot run cdpp: {error}"))
        })?)
    }
}
