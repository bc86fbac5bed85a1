//! The user's compiler, and the flags that make it treat old code as compilers once did.

use std::process::{Command, Stdio};

use super::BuildError;
use super::cache::digest;
use crate::input::Diagnostic;

/// A way to compile a project's C++.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Code for the C interface, which needs no indulgence.
    Native,
    Classic,
    /// The classic interface, used from newer C++.
    Modern,
    /// For code that reuses names of the standard library.
    FewStdNames,
    Version4,
    /// The interface of CD++ 4, used from newer C++ than its own.
    ModernVersion4,
}

impl Dialect {
    /// What to try for a file that does not compile. Their objects can be linked together.
    pub fn fallbacks(self) -> &'static [Self] {
        match self {
            Self::Classic => &[Self::Modern, Self::FewStdNames],
            Self::Version4 => &[Self::ModernVersion4],
            _ => &[],
        }
    }

    pub fn is_version_4(self) -> bool {
        matches!(self, Self::Version4 | Self::ModernVersion4)
    }

    pub fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Native => &["-O2"],
            Self::Classic => &["-std=gnu++98"],
            Self::Modern => &["-std=gnu++17"],
            Self::FewStdNames => &["-std=gnu++98", "-DCDPP_FEW_STD_NAMES"],
            Self::Version4 => &["-std=gnu++11", "-DCDPP_VERSION_4"],
            Self::ModernVersion4 => &["-std=gnu++17", "-DCDPP_VERSION_4"],
        }
    }
}

/// Optimisers break code that forgets to return, or that reads what it never set.
const INDULGENT: [&str; 3] = ["-O0", "-fpermissive", "-w"];

/// More of the same, which only some compilers have.
pub const OPTIONAL_FLAGS: [&str; 5] = [
    "-ftrivial-auto-var-init=zero",
    "-fno-unreachable-traps",
    "-fno-strict-return",
    "-Wno-register",
    "-Wno-narrowing",
];

/// As on x86. On ARM a `char` has no sign, and a product is not rounded before it is added.
pub const LIKE_X86: [&str; 2] = ["-fsigned-char", "-ffp-contract=off"];

/// Classic results were recorded with the x87's extra precision.
pub const X87: &str = "-mfpmath=387";

const INSTALL: &str = if cfg!(windows) {
    "install MSYS2 and its package mingw-w64-ucrt-x86_64-gcc, or name a compiler in CXX"
} else if cfg!(target_vendor = "apple") {
    "install one with `xcode-select --install`, or name one in CXX"
} else {
    "install one with `sudo apt install g++` or `sudo dnf install gcc-c++`, or name one in CXX"
};

pub struct Compiler {
    /// The program, and any words that follow it in `CXX`.
    words: Vec<String>,
    /// Differs between compilers, their versions, and the user's flags.
    pub identity: String,
}

impl Compiler {
    pub fn find() -> Result<Self, Diagnostic> {
        let named = std::env::var("CXX").ok().filter(|named| !named.trim().is_empty());
        let candidates = match &named {
            Some(path) if std::path::Path::new(path).is_file() => vec![vec![path.clone()]],
            Some(_) => vec![variable("CXX")],
            None => ["g++", "c++", "clang++"].map(|name| vec![name.to_owned()]).into(),
        };
        let working = candidates.into_iter().find_map(|words| {
            let answer = Command::new(&words[0])
                .args(&words[1..])
                .arg("--version")
                .stdin(Stdio::null())
                .output();
            let version = answer.ok().filter(|answer| answer.status.success())?.stdout;
            let settings =
                format!("{words:?} {:?} {:?}", variable("CXXFLAGS"), variable("LDFLAGS"));
            Some(Self { words, identity: digest([version, settings.into_bytes()]) })
        });
        working.ok_or_else(|| {
            let message = match named {
                Some(named) => format!("cannot run the C++ compiler `{named}`, which CXX names"),
                None => "cannot find a C++ compiler: tried g++, c++ and clang++".to_owned(),
            };
            Diagnostic::error(message).with_help(INSTALL)
        })
    }

    /// The compiler with the flags that all its runs share.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).stdin(Stdio::null()).args(["-fvisibility=hidden", "-pipe"]);
        command.args(cfg!(unix).then_some("-fPIC"));
        command
    }

    pub fn accepts(&self, flag: &str) -> bool {
        let trial =
            self.command().args([flag, "-Werror", "-fsyntax-only", "-x", "c++", "-"]).output();
        trial.is_ok_and(|trial| trial.status.success())
    }

    /// The flags for the C files of a project whose C++ is in this dialect.
    pub fn c_flags(dialect: Dialect) -> Vec<&'static str> {
        match dialect {
            Dialect::Native => vec!["-O2"],
            _ => [LIKE_X86, ["-include", "cdpp/cdpp_cygwin.h"]].concat(),
        }
    }

    /// The flags for C++ in a dialect, given the optional flags that this compiler accepts.
    pub fn cpp_flags(dialect: Dialect, accepted: &str) -> Vec<String> {
        let mut flags = dialect.flags().to_vec();
        if dialect != Dialect::Native {
            flags.extend(INDULGENT.into_iter().chain(LIKE_X86));
            flags.extend(
                accepted.split_whitespace().filter(|&flag| flag != X87 || !dialect.is_version_4()),
            );
        }
        flags.into_iter().map(str::to_owned).chain(variable("CXXFLAGS")).collect()
    }

    /// A command that links a plugin, which must define all that it uses and prefer its own `rand`.
    pub fn linker(&self) -> Command {
        let mut command = self.command();
        command.arg("-shared").args(variable("CXXFLAGS"));
        if cfg!(windows) {
            command.arg("-static");
        } else if !cfg!(target_vendor = "apple") {
            command.args(["-Wl,-Bsymbolic", "-Wl,--no-undefined"]);
        }
        command
    }
}

/// The words of an environment variable.
pub fn variable(name: &str) -> Vec<String> {
    std::env::var(name).unwrap_or_default().split_whitespace().map(str::to_owned).collect()
}

/// Runs a tool. `task` completes the message "cannot …".
pub fn run(command: &mut Command, task: &str) -> Result<(), BuildError> {
    tracing::debug!("{command:?}");
    let program = command.get_program().display().to_string();
    let finished = (command.output()).map_err(|error| {
        Diagnostic::error(format!("cannot {task}: cannot run `{program}`: {error}"))
    })?;
    if finished.status.success() {
        return Ok(());
    }
    let output = String::from_utf8_lossy(&finished.stderr).into_owned();
    Err(BuildError { output, ..Diagnostic::error(format!("cannot {task}")).into() })
}
