//! What the headers of CD++, and those of compilers of its time, stand for.

use super::code::Code;

/// The kernel's headers that projects carry copies of, each with tokens that show a file to be one.
const KERNEL: [(&str, &str); 29] = [
    ("atomic.h", "class Atomic :"),
    ("atomicstate.h", "class AtomicState :"),
    ("distri.h", "class Distribution {"),
    ("evaldeb.h", "class clsEvalParam"),
    ("except.h", "class MException {"),
    ("ggad.h", "class Ggad :"),
    ("impresion.h", "NotacionCientifica"),
    ("ini.h", "class IniException"),
    ("mainsimu.h", "class MainSimulator"),
    ("message.h", "class ExternalMessage :"),
    ("model.h", "class Model {"),
    ("modeladm.h", "class ModelAdmin {"),
    ("modelid.h", "typedef int ModelId"),
    ("modelstate.h", "class ModelState :"),
    ("msgbag.h", "class MessageBag {"),
    ("parsimu.h", "class ParallelMainSimulator"),
    ("pmodeladm.h", "class ParallelModelAdmin {"),
    ("port.h", "class Port {"),
    ("randlib.h", "genunf"),
    ("real.h", "IsUndefined"),
    ("realfunc.h", "truncUpper"),
    ("realprec.h", "class RealPrecision"),
    ("stringp.h", "opadd"),
    ("strutil.h", "str2Value"),
    ("tbool.h", "class TValBool {"),
    ("time.h", "class Time {"),
    ("tuple_value.h", "class Tuple :"),
    ("value.h", "typedef double Value"),
    ("vtime.h", "class VTime {"),
];

/// The kernel's other headers.
const MORE_KERNEL: [&str; 6] =
    ["coupled.h", "portlist.h", "procadm.h", "process.h", "register.h", "undefd.h"];

/// Those that models seldom include. Any file of the name in the project is likelier to be meant.
const RARE_KERNEL: &str = "atomcell.h basicstate.h cellpos.h coordin.h coupcell.h event.h eventlist.h \
    idcell.h loader.h log.h ltranadm.h machineid.h msgadm.h ntupla.h pmessage.h pprocadm.h pprocess.h proot.h \
    psimulat.h psimulatorstate.h root.h simulat.h simulationtime.h stdaload.h tdcell.h vtime.hh";

/// The parts of the interface that are not always included, since models reuse their names.
const OPTIONAL: [&str; 7] =
    ["distri.h", "mathincl.h", "prnutil.h", "qss_utils.h", "randlib.h", "realfunc.h", "single.h"];

/// The header and the class of each built-in atomic.
const BUILT_INS: [(&str, &str); 10] = [
    ("constgenerat.h", "ConstGenerator"),
    ("cpu.h", "CPU"),
    ("generat.h", "Generator"),
    ("ggad.h", "Ggad"),
    ("qss1.h", "QSS1"),
    ("qss2.h", "QSS2"),
    ("qss3.h", "QSS3"),
    ("queue.h", "Queue"),
    ("trafico.h", "Trafico"),
    ("transduc.h", "Transducer"),
];

/// Headers from before C++98, without their `.h`, and what has replaced them.
const PRE_STANDARD: [(&str, &str); 23] = [
    ("algo", "algorithm"),
    ("algobase", "algorithm"),
    ("deque", "deque"),
    ("fstream", "fstream"),
    ("function", "functional"),
    ("iomanip", "iomanip"),
    ("iostream", "iostream"),
    ("istream", "istream"),
    ("iterator", "iterator"),
    ("list", "list"),
    ("map", "map"),
    ("multimap", "map"),
    ("multiset", "set"),
    ("new", "new"),
    ("ostream", "ostream"),
    ("pair", "utility"),
    ("set", "set"),
    ("sstream", "sstream"),
    ("stack", "stack"),
    ("stream", "iostream"),
    ("streambuf", "streambuf"),
    ("strstream", "strstream"),
    ("vector", "vector"),
];

/// Standard headers that are not always included, and the names that they once made global.
const GLOBAL_NAMES: [(&str, &[&str]); 4] = [
    ("queue", &["queue", "priority_queue"]),
    ("set", &["set", "multiset"]),
    ("stack", &["stack"]),
    ("strstream", &["istrstream", "ostrstream", "strstream"]),
];

const C_LIBRARY: [&str; 18] = [
    "assert", "ctype", "errno", "fcntl", "float", "limits", "malloc", "math", "memory", "signal",
    "stdarg", "stddef", "stdint", "stdio", "stdlib", "string", "time", "unistd",
];

// The functions below take a file's bare name, in lower case.

/// The directive that replaces the include of a header of the system, however it was spelt.
pub fn system(name: &str) -> Option<String> {
    // Windows ignores a dot at the end of a name.
    let Some(stem) = name.strip_suffix(".h").or(name.strip_suffix('.')) else {
        let is_standard = PRE_STANDARD.iter().any(|header| header.1 == name)
            || ["queue", "string"].contains(&name)
            || name.strip_prefix('c').is_some_and(|stem| C_LIBRARY.contains(&stem));
        return is_standard.then(|| including(name));
    };
    match PRE_STANDARD.iter().find(|header| header.0 == stem) {
        // The queues were in this one too.
        Some(("stack", _)) => Some(["stack", "queue"].map(including).join("\n")),
        Some((_, modern)) => Some(including(modern)),
        None => C_LIBRARY.contains(&stem).then(|| including(&format!("{stem}.h"))),
    }
}

fn including(header: &str) -> String {
    let Some((_, names)) = GLOBAL_NAMES.iter().find(|row| row.0 == header) else {
        return format!("#include <{header}>");
    };
    let names = names.join("; using std::");
    format!("#include <{header}>\n#ifdef CDPP_FEW_STD_NAMES\nusing std::{names};\n#endif")
}

pub fn is_rare_kernel_header(name: &str) -> bool {
    RARE_KERNEL.split(' ').any(|rare| rare == name)
}

/// The text that replaces the include of a header of CD++.
pub fn legacy(name: &str) -> Option<String> {
    if OPTIONAL.contains(&name) || built_in_class(name).is_some() {
        return Some(format!("#include <cdpp/{name}>"));
    }
    (KERNEL.iter().any(|header| header.0 == name) || MORE_KERNEL.contains(&name)).then(String::new)
}

pub fn built_in_class(name: &str) -> Option<&'static str> {
    BUILT_INS.iter().find(|header| header.0 == name).map(|header| header.1)
}

/// The name and the text of each built-in atomic's header.
pub fn built_in_headers() -> impl Iterator<Item = (&'static str, String)> {
    BUILT_INS.into_iter().map(|(name, class)| {
        let (type_name, upper) = (class.to_ascii_lowercase(), class.to_ascii_uppercase());
        (name, format!("#ifndef CDPP_HAS_{class}\n#define CDPP_HAS_{class}\nCDPP_BUILT_IN({class}, \"{type_name}\")\n#define {upper}_MODEL_NAME \"{class}\"\n#endif\n"))
    })
}

/// What disables the header of a built-in atomic, for a project with its own class of that name.
pub fn hiding(class: &str) -> Option<String> {
    BUILT_INS.iter().any(|header| header.1 == class).then(|| format!("#define CDPP_HAS_{class}\n"))
}

pub fn is_kernel_copy(name: &str, code: &Code) -> bool {
    KERNEL.iter().any(|&(header, tokens)| header == name && code.has(tokens))
}

/// Definitions of the states that a project has added to its copy of `atomic.h`.
pub fn added_states(copy: &Code) -> String {
    let starts = copy.find("enum State {");
    let words = starts.flat_map(|at| copy.until(at + 3, &["}"]));
    let names = words.filter(|word| {
        word.starts_with(char::is_alphabetic) && !["active", "passive"].contains(word)
    });
    let define =
        |(name, number)| format!("static const Atomic::State {name} = Atomic::State({number});\n");
    names.zip(2..).map(define).collect()
}
