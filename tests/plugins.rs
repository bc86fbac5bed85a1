//! The example plugins, and libraries that are no plugins.

mod plugins_support;
mod support;

use std::sync::LazyLock;

use plugins_support::{cdpp, command, one_component, quoted, rust_plugin};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use support::{Finished, Sandbox};

static RUST_EXAMPLE: LazyLock<String> =
    LazyLock::new(|| rust_plugin("plugins/examples/rust/src/lib.rs"));

#[test]
fn the_rust_controller_equals_the_built_in_graph() {
    let sandbox = Sandbox::with_examples();
    let distances = prop::sample::select(vec![0.01, 0.02, 0.03, 0.04, 0.045, 0.05, 0.1]);
    let gaps = prop::sample::select(vec![0, 10, 30, 100, 700, 2000]);
    let scenarios = (prop::collection::vec((gaps, 0..8, distances), 600), 0..2u32);
    let config = Config {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    };
    let motor_codes = std::cell::RefCell::new(std::collections::BTreeSet::new());
    let check = |(readings, preparation): (Vec<(u32, i32, f64)>, u32)| {
        let mut now = 0;
        let line = |&(gap, sensor, distance): &(u32, i32, f64)| {
            now += gap;
            format!("{now}ms inir{sensor} {distance}\n")
        };
        sandbox.write("random.ev", readings.iter().map(line).collect::<String>());
        let line = format!(
            "run -m ma-files/epuck.ma -e random.ev -l - --set controller.preparationTime={}ms",
            30 * preparation
        );
        let graph = sandbox.cdpp(&line).quiet_output();
        let plugin = sandbox.cdpp(&format!("{line} --plugin {}", *RUST_EXAMPLE)).quiet_output();
        prop_assert_eq!(graph.lines().zip(plugin.lines()).find(|(a, b)| a != b), None);
        prop_assert_eq!(graph.len(), plugin.len());
        motor_codes.borrow_mut().extend(
            graph.lines().filter_map(|line| line.split_once(" outmotor ")?.1.parse::<u8>().ok()),
        );
        Ok(())
    };
    TestRunner::new(config).run(&scenarios, check).unwrap();
    assert_eq!(
        Vec::from_iter(motor_codes.take()),
        [1, 2, 3, 4, 5, 6],
        "every move must have been tried"
    );
}

#[test]
fn a_plugin_hides_the_built_in_type_of_its_name() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("tuple.ev", "1s inir0 [1,2]\n");
    let line = format!("run -m ma-files/epuck.ma -e tuple.ev --plugin {}", *RUST_EXAMPLE);
    sandbox.cdpp(&line).exits(3).says("in its external function, it takes numbers");
}

#[test]
fn the_rust_driver_reads_writes_and_leaves_its_outputs_safe() {
    let model = one_component("queue", "preparation : 0s\n[driver.folder]\nsafe : Off");
    let sandbox = Sandbox::with(&[("m.ma", &model), ("device/in", "7\n")]);
    let line = format!("run -m m.ma --realtime --driver folder --plugin {} --port", *RUST_EXAMPLE);
    sandbox
        .cdpp(&format!("{line} m.ma"))
        .exits(3)
        .says("in its open function, --port must name a folder");

    // An output that cannot be written ends the run, whenever the input happens to be read.
    std::fs::create_dir(sandbox.path("device/out")).unwrap();
    sandbox.cdpp(&format!("{line} device")).exits(3).prints("out 7").says("in its write function");
    std::fs::remove_dir(sandbox.path("device/out")).unwrap();
    sandbox.cdpp(&format!("{line} device -t 1ms")).exits(0);
    assert_eq!(sandbox.read("device/out").to_lowercase(), "off");
}

#[test]
fn the_c_example_runs_on_both_kernels() {
    let sandbox = Sandbox::new();
    sandbox.copy("plugins/examples/c", ".");
    cdpp(&sandbox, &format!("build {} -o d.so", quoted("plugins/examples/c"))).exits(0);
    for kernel in ["classic", "parallel"] {
        let output = sandbox
            .cdpp(&format!("run -m debounce.ma -e debounce.ev --plugin d.so --kernel {kernel}"));
        assert_eq!(output.quiet_output(), "00:00:01:080 steady 1\n00:00:02:050 steady 0\n");
    }
    let line = "run -m debounce.ma --plugin d.so";
    sandbox.cdpp(&format!("{line} --set button.settle=soon")).exits(2).says("expected a time");
    sandbox.cdpp(&format!("{line} --set button.setle=1s")).exits(2).says("did you mean `settle`?");
    sandbox.cdpp(&format!("{line} -o d.so")).exits(2).says("would be overwritten");
}

#[test]
fn the_cpp_example_passes_its_own_cases() {
    cdpp(&Sandbox::new(), &format!("test {}", quoted("plugins/examples/cpp")))
        .exits(0)
        .prints("2 passed");
}

/// Tries to load a library that is made from this C.
fn load_library(code: &str) -> Finished {
    let sandbox =
        Sandbox::with(&[("m.ma", &one_component("queue", "preparation : 1s")), ("p.c", code)]);
    let mut cc = std::process::Command::new("cc");
    cc.args(["-shared", "-fPIC", "p.c", "-o", "p.so", "-I"]).arg(support::repository("plugins"));
    Finished::of(cc.current_dir(sandbox.path(""))).exits(0);
    sandbox.cdpp("run -m m.ma --plugin p.so")
}

#[test]
fn a_library_that_is_no_plugin_is_refused_with_the_reason() {
    load_library("int other;").exits(2).says("p.so: it has no function `cdpp_plugin_version`");
    load_library("unsigned cdpp_plugin_version(void) { return 1; }")
        .exits(2)
        .says("no function `cdpp_plugin_register`");
    load_library("unsigned cdpp_plugin_version(void) { return 99; }")
        .exits(2)
        .says("version 99 of the plugin interface");
    let registering = |body: &str| {
        load_library(&format!("#include <cdpp_plugin.h>\nCDPP_PLUGIN(call) {{ {body} }}"))
    };
    let empty = "cdpp_atomic_type t = {sizeof t, \"odd\"}; call->host->add_atomic(call, &t);";
    registering(empty).exits(2).says("the type `odd` has no `create`");
    registering("call->host->send(call, 0, 1);").exits(2).says("`send` cannot be used");
    registering("call->host->add_alias(call, \"a\", \"b\");")
        .exits(2)
        .says("`b`, which is not built in");
}

#[test]
fn the_header_and_the_sdk_lay_out_their_tables_alike() {
    use cdpp_plugin::abi;
    let sizes = [
        ("cdpp_host", size_of::<abi::Host>()),
        ("cdpp_call", size_of::<abi::Call>()),
        ("cdpp_message", size_of::<abi::Message>()),
        ("cdpp_atomic_type", size_of::<abi::AtomicType>()),
        ("cdpp_driver_type", size_of::<abi::DriverType>()),
        ("cdpp_driver_setup", size_of::<abi::DriverSetup>()),
    ];
    let checks = sizes
        .map(|(name, size)| format!("_Static_assert(sizeof({name}) == {size}, \"{name}\");\n"));
    load_library(&format!("#include <cdpp_plugin.h>\n{}CDPP_PLUGIN(call) {{}}", checks.concat()))
        .exits(0);
}

#[test]
fn functions_beyond_the_size_of_a_table_are_not_called() {
    let code = "#include <cdpp_plugin.h>\n#include <stdlib.h>
        static void *create(cdpp_call *c, const void *d) { c->host->add_input(c, \"in\"); c->host->add_output(c, \"out\"); return 0; }
        static cdpp_time never(void *s, cdpp_call *c) { return CDPP_INFINITY; }
        static void trap(void *s, cdpp_call *c) { abort(); }
        static void take(void *s, cdpp_call *c, cdpp_time e, const cdpp_message *m, size_t n) {}
        CDPP_PLUGIN(call) {
            cdpp_atomic_type t = {SIZE, \"queue\", 0, 0, create, never, trap, trap, take, 0, trap};
            call->host->add_atomic(call, &t);
        }";
    load_library(&code.replace("SIZE", "offsetof(cdpp_atomic_type, confluent)")).exits(0);
    load_library(&code.replace("SIZE", "sizeof t")).exits(3).says("in its init function");
}

#[test]
fn a_file_that_is_no_library_is_refused() {
    let sandbox =
        Sandbox::with(&[("m.ma", &one_component("x", "")), ("notes.so", &"text\n".repeat(50))]);
    sandbox
        .cdpp("run -m m.ma --plugin notes.so")
        .exits(2)
        .says("cannot load the plugin notes.so")
        .says("cdpp build");
    sandbox.cdpp("run -m m.ma --plugin note.so").exits(2).says("did you mean `notes.so`?");
    sandbox.cdpp("run -m m.ma --plugin .").exits(2).says("there is no C++ in .");
}

#[test]
fn a_missing_compiler_is_named_with_how_to_get_one() {
    let (sandbox, line) =
        (Sandbox::new(), format!("build {} -o k.so", quoted("plugins/examples/cpp")));
    let build = || command(&sandbox, &line);
    Finished::of(build().env("CXX", "no-such-g++")).exits(2).says("`no-such-g++`").says("install");
    Finished::of(build().env_remove("CXX").env("PATH", sandbox.path("")))
        .exits(2)
        .says("tried g++")
        .says("install");
}
