//! `cdpp build` on code with the habits of real CD++ projects.

mod legacy_support;
mod plugins_support;
mod support;

use legacy_support::{probe, project, registration, single_file, values};
use plugins_support::{cdpp, command, quoted};
use support::{Finished, Sandbox};

#[test]
fn times_convert_as_in_classic_cdpp() {
    let sandbox = single_file(
        "static const Time global = Time::Inf;",
        "",
        r#"Time t(0, 0, 90, 1500), kept(1, 2, 3, 4); kept = "5:6";
           say(t.minutes()); say(t.mseconds()); say(kept.seconds()); say(Time(2).hours());
           say(Time(0.7f).asMsecs()); say(Time(75.5).asMsecs()); say(global - t == Time::Inf);
           say((Time::Zero - Time(0, 0, 1)).asString() == "-1:59:59:000");
           say(string("n") + 3 + 1.5 == "n031.5"); say(lastChange() < now);"#,
    );
    assert_eq!(values(&sandbox, "--plugin . --legacy-bugs"), "1 500 3 2 699 135500 1 1 1 1");
    cdpp(&sandbox, "run -m m.ma -e m.ev --plugin .")
        .prints("out 75500")
        .says("--legacy-bugs reproduces that");
}

#[test]
fn random_numbers_and_the_clock_are_those_of_the_run() {
    let sandbox = single_file(
        "#include \"distri.h\"\n#include \"realfunc.h\"\nextern \"C\" {\n#include \"randlib.h\"\n}",
        "",
        r#"say(rand() % 1000); say(time(0) % 1000);
           Distribution *normal = Distribution::create("Normal"); normal->setVar(0, 3); normal->setVar(1, 1);
           say(normal->get()); Distribution::create("chi"); say(randInt(Real(100)).value());
           try { Distribution::create("odd"); } catch (InvalidDistribution &) { say(9); }"#,
    );
    assert_eq!(values(&sandbox, "--plugin . --clock 1288934749"), "847 749 2.9878 52 9");
}

#[test]
fn ranlib_draws_are_those_of_cell_rules() {
    let sandbox = single_file(
        "#include \"randlib.h\"",
        "",
        "for (int i = 0; i < 3; i++) say(ignbin(500, 0.7));",
    );
    assert_eq!(values(&sandbox, "--plugin . --kernel parallel"), "346 340 342");
}

#[test]
fn a_sweep_warns_of_later_values_and_survives_a_constructor_that_crashes() {
    let members = r#"int made = MainSimulator::Instance().getParameter(description(), "x") == "2" ? (abort(), 0) : 1;"#;
    let sandbox = single_file("", members, "say(made);");
    sandbox.write("m.ma", "[top] components : p@probe q@queue [p] x : 1 [q] preparation : 1s");
    let sweep = cdpp(&sandbox, "sweep -m m.ma --plugin . --set p.x=1,2 --set q.preparation=1s,3");
    sweep.exits(3).says("`3` is read as 03:00:00:000").says("2 of 4 runs failed");
}

#[test]
fn each_run_of_a_sweep_has_its_own_globals_and_may_crash() {
    let body = r#"if (MainSimulator::Instance().existsParameter(description(), "x")
        && MainSimulator::Instance().getParameter(description(), "x") == "2") abort();
        printf("noise"); say(++inputs);"#;
    let sandbox = single_file("static int inputs;", "", body);
    let model = sandbox.read("m.ma");
    let component = model.rsplit('[').next().unwrap().split(']').next().unwrap();
    let sweep = cdpp(
        &sandbox,
        &format!("sweep -m m.ma -e m.ev --plugin . --jobs 1 --set {component}.x=1..3"),
    );
    sweep.exits(3).says("1 of 3 runs failed").prints("0,1,1,out,1,1,").prints("2,1,3,out,1,1,");
}

#[test]
fn what_old_compilers_allowed_still_works() {
    let sandbox = single_file(
        "#include <iostream.h>\n#include <list.h>\n#include <math.>\n#include <C:\\cygwin\\usr\\include\\time.h>
         #include \"Value.h\"\nclass search {}; search found;
         struct Job { int size; }; Job &make(int size) { Job job; job.size = size; return job; }",
        "int neverSet; int Probe::twice(int n) { return 2 * n; }",
        "register int local; Port **ports = new (Port *)[2], ***rows = new (Port **) [2]; say(neverSet); say(ports[1] == 0);
         say(twice(2)); say(make(5).size); holdIn(passive, 0);",
    );
    assert_eq!(values(&sandbox, "--plugin ."), "0 1 4 5 -1");
}

#[test]
fn newer_cpp_and_the_names_of_version_3_compile_too() {
    let sandbox = single_file(
        "#include \"parsimu.h\"\nclass VTime; struct Count : AtomicState { int inputs = 3; };",
        "ModelState *allocateState() override { return new Count; }",
        r#"auto count = static_cast<Count *>(getCurrentState()); say(++count->inputs); say(parent().description() == "top");
           holdIn(AtomicState::active, VTime(ParallelMainSimulator::Instance().getParameter(description(), "Delay")));"#,
    );
    for kernel in ["classic", "parallel"] {
        let output = cdpp(&sandbox, &format!("run -m m.ma -e m.ev --plugin . --kernel {kernel}"))
            .quiet_output();
        assert_eq!(output, "00:00:01:000 out 4\n00:00:01:000 out 1\n00:00:03:500 out -1\n");
    }
}

#[test]
fn version_4_gets_the_parallel_kernel_with_bags_tuples_and_fractions() {
    let model = "[top]\ncomponents : t@tally\nin : n p\nout : out\nlink : n number@t\nlink : p pair@t\nlink : out@t out\n[t]\ndelay : 0.0625\n";
    let sandbox = Sandbox::with(&[
        ("m.ma", model),
        ("m.ev", "0s n 1\n0s n 2\n"),
        ("pairs.ev", "0s p [2,3]\n62.5ms p [1,1]\n"),
    ]);
    let run = |events| {
        let line = format!(
            "run -m m.ma -e {events} --format santi --plugin {}",
            quoted("testdata/plugins/version4.cpp")
        );
        cdpp(&sandbox, &line).quiet_output()
    };
    assert_eq!(run("m.ev"), "00:00:00:062:0.5 out [2, 103]\n");
    assert_eq!(run("pairs.ev"), "00:00:00:062:0.5 out [1, 106]\n00:00:00:125:0 out [1, 107]\n");
}

#[test]
fn the_old_command_line_takes_its_dialect_from_the_cpp() {
    for (body, line) in [
        ("say(2);", "00:00:01:000 out 2\n"),
        ("VTime at = now; say(2);", "00:00:01:000 out      2.00000\n"),
        (
            "say(Real::from_value(message.value()).value() - 5);",
            "00:00:01:000:0 out      2.00000\n",
        ),
    ] {
        let sandbox = single_file("", "", body);
        assert_eq!(cdpp(&sandbox, "-mm.ma -em.ev --plugin .").exits(0).stdout, line);
    }
}

#[test]
fn printing_stays_out_of_the_results_and_data_is_found_beside_the_model() {
    let sandbox = single_file(
        "",
        "",
        r#"cout << "by cout" << endl; printf("by printf\n"); MainSimulator::Instance().outputStream() << "own line\n";
           ifstream data(MainSimulator::Instance().getParameter("IT", "data").c_str()); int value; data >> value; say(value);
           say(fopen("SUB/values.txt", "r") != 0);"#,
    );
    sandbox.write("Sub/Values.TXT", "42");
    let mut elsewhere = command(&sandbox, "run -m ../m.ma -e ../m.ev --plugin .. -l here.log");
    let finished = Finished::of(elsewhere.current_dir(sandbox.path("Sub")))
        .exits(0)
        .says("by cout\nby printf\n");
    assert!(finished.stdout.lines().all(|line| !line.contains("by")));
    finished.prints("own line\n").prints("out 42\n").prints("out 1\n");
    assert!(sandbox.path("Sub/here.log").exists());
}

#[test]
fn files_are_found_in_any_case_and_folder_and_the_users_own_win() {
    let queue = format!(
        "#include \"atomic.h\"\n#include \"Tools.h\"\n{}",
        probe("Queue", "", "say(sum(half(8), fromC())); say(busy);")
    );
    let sandbox = project(&[
        ("app/Register.cpp", &registration("#include \"time.h\"\n#include \"queue.h\"", "Queue")),
        ("app/QUEUE.H", &queue),
        ("app/time.h", "class Time { int copied; };"),
        ("app/atomic.h", "class Atomic : public Model { enum State { active, passive, busy }; };"),
        ("app/half.cpp", "#include \"..\\LIB\\tools.h\"\r\nint half(int n) { return n / 2; }\r\n"),
        ("app/plain.c", "int fromC(void) { int class = 30; return class; }"),
        ("app/old.cpp", "this never compiled"),
        ("app/main.cpp", "int half(int) { return 0; } int main() {}"),
        ("lib/tools.h", "int sum(int, int); int half(int); extern \"C\" int fromC();"),
        ("lib/Tools.cpp", "int sum(int a, int b) { return a + b; }"),
    ]);
    cdpp(&sandbox, "build app -o p.so").exits(0);
    assert_eq!(values(&sandbox, "--plugin p.so"), "34 2");
    assert_eq!(
        sandbox.path("app").read_dir().unwrap().count(),
        8,
        "the folder must stay as it was"
    );
}

#[test]
fn a_built_in_is_used_when_only_its_header_was_copied() {
    let sandbox = project(&[
        ("register.cpp", &registration("#include \"queue.h\"", "Queue")),
        ("queue.h", "class Queue : public Atomic { Model &initFunction(); };"),
    ]);
    assert_eq!(values(&sandbox, "--plugin . --set it.preparation=1s"), "7");
}

#[test]
fn of_several_projects_the_one_that_suits_the_model_is_built() {
    let sandbox = project(&[
        ("a/register.cpp", &registration("#error not this one", "Other").replace("Probe", "Other")),
        ("b/c/register.cpp", &registration(&probe("Probe", "", "say(2);"), "Probe")),
    ]);
    cdpp(&sandbox, "build . -o p.so").exits(2).says("holds 2 registration files");
    assert_eq!(values(&sandbox, "--plugin ."), "2");
}

#[test]
fn without_a_registration_file_types_are_named_after_their_classes() {
    let classes = format!(
        "class Base : public Atomic {{ virtual void f() = 0; }};\n{}",
        probe("Probe", "", "say(3);")
    );
    let sandbox = project(&[("probe.h", &classes), ("probe.cpp", "#include \"probe.h\"")]);
    sandbox.cdpp("run -m m.ma").exits(2).says("--plugin .");
    assert_eq!(values(&sandbox, "--plugin ."), "3");
}

#[test]
fn only_what_has_changed_is_compiled_again() {
    let probe = registration(
        &format!("#include \"size.h\"\n{}", probe("Probe", "", "say(size());")),
        "Probe",
    );
    let sandbox = project(&[
        ("register.cpp", &probe),
        ("size.h", "int size();"),
        ("size.cpp", "#include \"n.h\"\nint size() { return N; }"),
        ("n.h", "#define N 1"),
    ]);
    cdpp(&sandbox, "build . -o p.so").exits(0).says("compiled 2 files");
    cdpp(&sandbox, "build . -o p.so").exits(0).says("compiled 0 files");
    sandbox.write("n.h", "#define N 2");
    cdpp(&sandbox, "build . -o p.so").exits(0).says("compiled 1 file ");
    assert_eq!(values(&sandbox, "--plugin p.so"), "2");
    cdpp(&sandbox, "build . -o n.h").exits(2).says("n.h is a source file");
    cdpp(&sandbox, "build . -o m.ma").exits(2).says("not a plugin");
    assert!(sandbox.read("m.ma").starts_with("[top]"));
}

#[test]
fn errors_point_at_the_users_files() {
    let sandbox = project(&[
        ("register.cpp", &registration("#include \"BAD.h\"", "Probe")),
        ("bad.h", "#include \"atomic.h\"\n\nint x = oops;\n"),
    ]);
    cdpp(&sandbox, "build . -o p.so").exits(2).says("bad.h:3:9: error").says("cannot compile");
    sandbox.write("bad.h", probe("Probe", "int lost();", "lost();"));
    cdpp(&sandbox, "build . -o p.so")
        .exits(2)
        .says("Probe::lost()")
        .says("-register.cpp")
        .says("cannot link");
    assert!(!sandbox.path("p.so").exists());
}

#[test]
fn own_headers_below_the_home_win_unless_they_belong_to_another_project() {
    let includes = "#include \"process.h\"\n#include \"root.h\"\n#include \"queue.h\"";
    let queue = probe("Queue", "", "say(STEPS + LEVEL);");
    let sandbox = project(&[
        ("register.cpp", &registration(includes, "Queue")),
        ("src/process.h", "#define STEPS 30"),
        ("src/root.h", "#define LEVEL 1"),
        ("src/queue.h", &queue),
    ]);
    assert_eq!(values(&sandbox, "--plugin register.cpp"), "31");
    sandbox.write("register.cpp", registration("#include \"queue.h\"", "Queue"));
    sandbox.write("src/register.cpp", registration("", "Queue"));
    assert_eq!(values(&sandbox, "--plugin register.cpp --set it.preparation=1s"), "7");
}

#[test]
fn missing_functions_are_looked_for_beside_then_below_and_above() {
    let probe = probe("Probe", "", "say(beside()); say(below()); say(above());");
    let sandbox = project(&[
        (".git/HEAD", ""),
        (
            "app/register.cpp",
            &registration(&format!("int beside(), below(), above();\n{probe}"), "Probe"),
        ),
        ("app/Copy of tools.cpp", "int beside() { return -1; }"),
        ("app/tools.cpp", "int beside() { return 1; }"),
        ("app/lib/deep.cpp", "int below() { return 2; }"),
        ("app/old/register.cpp", &registration("", "Other")),
        ("app/old/a.cpp", "int below() { return -2; }"),
        ("outer.cpp", "int above() { return 3; }"),
    ]);
    assert_eq!(values(&sandbox, "--plugin app/register.cpp"), "1 2 3");
    cdpp(&sandbox, "build app -o p.so").exits(0).says("compiled 0 files");
}

#[test]
fn c_files_may_be_meant_as_cpp_and_may_use_ranlib_or_bring_their_own() {
    let prologue = "#include \"randlib.h\"\nint asCpp(); extern \"C\" double asC();";
    let sandbox = single_file(prologue, "", "say(asCpp()); say(asC()); say(genunf(4, 4));");
    sandbox.write("one.c", "int asCpp(void) { return 1; }");
    sandbox.write("two.c", "#include \"randlib.h\"\ndouble asC(void) { return genunf(2, 2); }");
    assert_eq!(values(&sandbox, "--plugin ."), "1 2 4");
    let declaration = "#ifdef __cplusplus\nextern \"C\"\n#endif\nfloat genunf(float, float);";
    sandbox.write("randlib.h", declaration);
    sandbox.write("randlib.c", "float genunf(float low, float high) { return 10 * low; }");
    assert_eq!(values(&sandbox, "--plugin ."), "1 20 40");
}

#[test]
fn a_change_in_a_folder_that_cxxflags_names_is_noticed() {
    let sandbox = single_file("#include <outer.h>", "", "say(LIMIT);");
    sandbox.write(".vendor/outer.h", "#include \"detail/inner.h\"");
    for limit in [1, 2] {
        sandbox.write(".vendor/detail/inner.h", format!("#define LIMIT {limit}"));
        let mut run = command(&sandbox, "run -m m.ma -e m.ev --plugin .");
        Finished::of(run.env("CXXFLAGS", "-I .vendor")).exits(0).prints(&format!("out {limit}\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_c_compiler_in_cxx_is_named_as_the_cause() {
    let sandbox = single_file("", "", "");
    let finished = Finished::of(command(&sandbox, "build . -o p.so").env("CXX", "gcc"))
        .exits(2)
        .says("more lines")
        .says("CXX must name a C++ compiler");
    assert!(finished.stderr.lines().count() < 50);
}

#[cfg(unix)]
#[test]
fn the_advice_to_build_can_be_pasted_into_a_shell() {
    let sandbox = project(&[("my work/a.cpp", "")]);
    sandbox.write("my work/m.ma", sandbox.read("m.ma"));
    sandbox.cdpp("run -m 'my work/m.ma'").exits(2).says("`--plugin 'my work'`");
}
