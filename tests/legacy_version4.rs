//! C++ that was written for CD++ 4.

mod plugins_support;
mod support;

use plugins_support::{cdpp, one_component, quoted};
use support::{Sandbox, repository};

/// A project whose one type runs `body` on its input, and then sends `result`.
fn project(prologue: &str, body: &str) -> Sandbox {
    let code = format!(
        "{prologue}
        struct Probe : Atomic {{
            Probe(const string &name) : Atomic(name), in(addInputPort(\"in\")), out(addOutputPort(\"out\")) {{}}
            Port &in, &out; Real result;
            Model &initFunction() {{ return passivate(); }}
            Model &internalFunction(const InternalMessage &) {{ return passivate(); }}
            Model &outputFunction(const CollectMessage &m) {{ return sendOutput(m.time(), out, result); }}
            Model &externalFunction(const ExternalMessage &m) {{ {body}; return holdIn(AtomicState::active, ZERO); }}
        }};
        void register_atomics_on(ParallelModelAdmin &admin) {{ admin.registerAtomic(NewAtomicFunction<Probe>(), \"probe\"); }}"
    );
    Sandbox::with(&[("reg.cpp", &code), ("m.ma", &one_component("probe", "")), ("m.ev", "1s in 7")])
}

#[test]
fn the_whole_interface_behaves_as_in_cdpp_4() {
    const SOURCE: &str = "testdata/plugins/version4_api.cpp";
    let model = "[top] components : office\nout : out\nlink : result@office out
        [office] components : clerk@clerk auditor@auditor\nout : result
        link : out@clerk in@auditor\nlink : out@auditor result";
    let sandbox = Sandbox::with(&[("m.ma", model)]);
    cdpp(&sandbox, &format!("run -m m.ma -t 9s -o got.out --plugin {}", quoted(SOURCE))).exits(0);
    let code = std::fs::read_to_string(repository(SOURCE)).unwrap();
    let expectations = code.matches("  EXPECT(").count() + code.matches("  THROWS(").count();
    assert_eq!(sandbox.read("got.out"), format!("00:00:01:000 out {expectations}\n"));
}

#[test]
fn reals_follow_the_runs_tolerance_and_width_and_newer_cpp_and_imports_compile() {
    let body =
        "auto [size] = *std::make_unique<Unguarded>(Unguarded{m.value()->asString().size()});
                result = size + 100 * (Real::from_value(m.value()) == 7.25)";
    let sandbox = project("#import \"Once.h\"\n#import \"once.h\"", body);
    sandbox.write("once.h", "struct Unguarded { size_t size; };");
    cdpp(&sandbox, "run -m m.ma -e m.ev --plugin .").exits(0).prints("out 12\n");
    cdpp(&sandbox, "run -m m.ma -e m.ev --plugin . -d 0.5 -w 20-3").exits(0).prints(" 120");
}

#[test]
fn what_cannot_be_offered_gets_advice() {
    let sandbox = project("#include \"randlib.h\"", "setall(1, 2)");
    cdpp(&sandbox, "build . -o p.so").exits(2).says("`setall`").says("--seed");
    let sandbox = project("#include \"atomcell.h\"\nclass Own : public AtomicCell {};", "");
    let refusal = cdpp(&sandbox, "build . -o p.so").exits(2);
    // This advice needs the line that the compiler quotes. Wine's compiler cannot open a path of Windows.
    if cfg!(unix) {
        refusal.says("describe them in the model file");
    }
    let sandbox = project("", "result = m.senderModelId()");
    cdpp(&sandbox, "run -m m.ma -e m.ev --plugin .").exits(3).says("a port of its own");
}
