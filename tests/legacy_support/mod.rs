//! Small projects in the style of CD++.

use crate::plugins_support::{cdpp, one_component};
use crate::support::Sandbox;

/// A class whose functions forget to return. It runs `body` on each input, where `say` sends.
pub fn probe(class: &str, members: &str, body: &str) -> String {
    format!(
        "class {class} : public Atomic {{ public:
            {class}(const string &name) : Atomic(name), in(addInputPort(\"IN\")), out(addOutputPort(\"Out\")) {{}}
            const Port &in; Port &out; Time now; {members}
            void say(double value) {{ sendOutput(now, out, value); }}
            Model &initFunction() {{}}
            Model &internalFunction(const InternalMessage &) {{ passivate(); }}
            Model &outputFunction(const InternalMessage &message) {{ sendOutput(message.time(), out, -1); }}
            Model &externalFunction(const ExternalMessage &message) {{ now = message.time(); {body} }}
        }};\n"
    )
}

pub fn registration(includes: &str, class: &str) -> String {
    format!(
        "{includes}\nvoid MainSimulator::registerNewAtomics() {{
            SingleModelAdm::Instance().registerAtomic(NewAtomicFunction<{class}>(), \"Probe\"); }}\n"
    )
}

/// A folder with these files, the model `m.ma` of one probe, and `m.ev` with one input.
pub fn project(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    sandbox.write("m.ma", one_component("probe", "delay : 00:00:02:500\ndata : Sub\\Values.TXT"));
    sandbox.write("m.ev", "1s in 7\n");
    sandbox
}

pub fn single_file(prologue: &str, members: &str, body: &str) -> Sandbox {
    project(&[(
        "register.cpp",
        &registration(&format!("{prologue}\n{}", probe("Probe", members, body)), "Probe"),
    )])
}

/// The values that come out, between spaces.
#[track_caller]
pub fn values(sandbox: &Sandbox, options: &str) -> String {
    let output = cdpp(sandbox, &format!("run -m m.ma -e m.ev {options}")).exits(0).stdout;
    output.lines().map(|line| line.rsplit(' ').next().unwrap()).collect::<Vec<_>>().join(" ")
}
