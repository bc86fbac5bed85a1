//! What differs between systems does not reach the results. `.ci/cross` runs these under Wine.

mod legacy_support;
mod plugins_support;
mod support;

use legacy_support::{single_file, values};
use plugins_support::cdpp;
use support::Sandbox;

/// `.ci/cross` also runs this project on ARM.
#[test]
fn legacy_code_gives_the_same_results_on_every_system() {
    let sandbox = Sandbox::new();
    sandbox.copy("testdata/plugins/portable", ".");
    let finished = cdpp(&sandbox, "run -m portable.ma --plugin . --clock 1234").exits(0);
    assert_eq!(finished.stdout, sandbox.read("portable.out"));
    assert_eq!(finished.stderr, "a word without a line end");
    cdpp(&sandbox, "sweep -m portable.ma --plugin . --runs 2").exits(0);
}

#[test]
fn a_project_may_replace_a_function_of_the_c_library_but_only_once() {
    let rand = |value| {
        format!("#include \"more.h\"\nextern \"C\" int rand() throw() {{ return {value}; }}")
    };
    let sandbox = single_file(&rand(4), "", "say(rand());");
    sandbox.write("more.h", "");
    assert_eq!(values(&sandbox, "--plugin ."), "4");
    sandbox.write("more.cpp", rand(5));
    cdpp(&sandbox, "run -m m.ma --plugin .").exits(2).says("cannot link");
}

#[test]
fn a_file_that_is_linked_only_because_it_is_needed_may_replace_functions_too() {
    let sandbox = single_file(
        "int helper();",
        "",
        r#"say(helper()); say(str2Int("1")); say(str2float("1"));"#,
    );
    sandbox.write(
        "needed.cpp",
        "int helper() { return 2; } int str2Int(const string &) { return 3; }",
    );
    sandbox.write("unneeded.cpp", "float str2float(const string &) { return 4; }");
    assert_eq!(values(&sandbox, "--plugin ."), "2 3 1");
}

#[test]
fn a_plugin_may_have_any_name() {
    let sandbox = single_file("", "", "say(1);");
    for name in ["probe", "probe.so", "probe.dll"] {
        cdpp(&sandbox, &format!("build register.cpp -o {name}")).exits(0);
        assert_eq!(values(&sandbox, &format!("--plugin {name}")), "1");
    }
}

#[test]
fn the_devices_that_scripts_name_have_their_meaning() {
    let sandbox = Sandbox::with_examples();
    let run = |start: &str, results: &str| {
        sandbox
            .cdpp(&format!("{start} -mma-files/epuck.ma -eev-files/epuck.ev {results}"))
            .exits(0)
            .stdout
    };
    let outputs = run("run", "");
    assert!(outputs.contains(" outmotor "));
    for log in ["-l/dev/null", "-l /dev/null", "--log=/dev/null"] {
        assert_eq!(run("run", &format!("{log} -o/dev/stdout")), outputs);
    }
    assert_eq!(run("", "-l/dev/null -o/dev/stdout"), outputs);
    assert_eq!(run("", "-lNUL -onul"), "");
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 2, "a file was made");
}

/// No shell stands between these tests and cdpp, as none expands wildcards on Windows.
#[test]
fn wildcards_are_expanded_only_on_windows_and_only_in_paths() {
    let model = plugins_support::one_component("queue", "preparation : 1s");
    let sandbox =
        Sandbox::with(&[("[1]/a.ma", &model), ("[1]/B.MA", "[top]\ncomponents : lost\n")]);
    sandbox.cdpp("check [1]/*.ev").exits(2).says("cannot find the file");
    let all = sandbox.cdpp("check [1]/*.ma").exits(2);
    if !cfg!(windows) {
        all.says("cannot find the file");
        return;
    }
    all.says("B.MA:2");
    sandbox.write("1.out", "00:00:01:000 out 1\n");
    sandbox.write("2.out", "00:00:01:000 out 2\n");
    sandbox.cdpp("diff ?.out").exits(1);
    sandbox.cdpp(r"run -m [1]\a.* -L * -l -").exits(0);
}

#[cfg(all(target_arch = "x86_64", not(target_vendor = "apple")))]
#[test]
fn classic_arithmetic_keeps_the_extra_digits_of_the_x87() {
    let sandbox = single_file("", "", "double one = 1, tiny = 1e-17; say(one + tiny - one > 0);");
    assert_eq!(values(&sandbox, "--plugin ."), "1");
}

/// The compiler of MSYS2 links to the second of these libraries, and the tests' to the first.
#[cfg(windows)]
#[test]
fn either_c_library_of_windows_may_print_exit_or_abort() {
    let prologue = r#"extern "C" void *LoadLibraryA(const char *), *GetProcAddress(void *, const char *);
        template <class T> void call(const char *library, const string &name, T argument) {
            ((void (*)(T))GetProcAddress(LoadLibraryA(library), name.c_str()))(argument); }"#;
    let body = r#"const char *library = getenv("LIBRARY");
        if (message.value() == 7) { say(1); call(library, "puts", "last words"); }
        else call(library, getenv("END"), 0);"#;
    let sandbox = single_file(prologue, "", body);
    sandbox.write("m.ev", "1s in 7\n2s in 0\n");
    for library in ["msvcrt", "ucrtbase"] {
        for (end, reason) in
            [("exit", "called exit"), ("_exit", "called exit"), ("abort", "aborted")]
        {
            let mut command = plugins_support::command(&sandbox, "run -m m.ma -e m.ev --plugin .");
            let finished = support::Finished::of(command.env("LIBRARY", library).env("END", end));
            let finished = finished.exits(3).says("last words").says(reason);
            assert_eq!(finished.stdout, "00:00:01:000 out 1\n");
        }
    }
}
