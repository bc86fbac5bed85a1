//! Code whose meaning has changed with compilers and systems keeps its old one.

mod legacy_support;
mod plugins_support;
mod support;

use legacy_support::{probe, project, registration, single_file, values};
use plugins_support::{cdpp, command};
use support::Finished;

#[test]
fn increments_and_positions_are_those_of_old_compilers() {
    let sandbox = single_file(
        "",
        "int turn;",
        r#"turn = turn++ % 4; this->turn = (turn++ % 4); say(turn);
           const string word = "cab"; unsigned at = word.find('z'); size_t wide = word.find('z');
           say(at == string::npos); say(std::string::npos != at); say((at = word.find('b')) != string::npos);
           say(wide == string::npos); say(wide - 1 == string::npos - 1);"#,
    );
    assert_eq!(values(&sandbox, "--plugin ."), "2 1 0 1 1 1");
}

#[test]
fn later_locals_and_temporaries_can_be_returned_by_reference() {
    let sandbox = single_file(
        "Time &second() { Time a(1, 1), b(2); return b; }
         const Time &made() { return Time(3); }
         const int &constant() { const int four = 4; return (four); }",
        "",
        "say(second().hours()); say(made().hours()); say(constant());",
    );
    assert_eq!(values(&sandbox, "--plugin ."), "2 3 4");
}

#[test]
fn globals_may_have_names_that_the_c_library_has_taken() {
    let sandbox = single_file(
        "extern int index; double x1, y1 = 2; int round(double x) { return int(x) + 10; }
         int random(int below) { return random() % below; }",
        "",
        "say(index); say(y1); say(round(1.5)); say(random(1));",
    );
    sandbox.write("globals.cpp", "int index = 5;");
    assert_eq!(values(&sandbox, "--plugin ."), "5 2 11 0");
}

#[test]
fn old_headers_and_names_work_beside_a_class_named_like_an_algorithm() {
    let sandbox = single_file(
        "#include <List>\n#include <sstream.h>\n#include \"root.h\"\n#include \"VTime.hh\"
         #include <set>\n#include <stack.h>\nclass search {}; search mine;",
        "",
        r#"set<int> seen; seen.insert(1); queue<int> line; line.push(2); stack<int> pile; pile.push(3);
           say(seen.size()); say(line.front()); say(pile.top());
           ostringstream text; text << fixed << setprecision(1) << abs(-2.5); say(text.str() == "2.5");
           say(stricmp("Go", "gO")); say(strnicmp("GOne", "goal", 2));"#,
    );
    assert_eq!(values(&sandbox, "--plugin ."), "1 2 3 1 0 0");
}

#[test]
fn in_version_4_a_time_that_meets_a_double_counts_as_seconds() {
    let sandbox = single_file(
        "value_ptr last;",
        "",
        "VTime t(0, 0, 8, 0); say(t * 0.25); say(0.5 * t); say(t - 0.5); say(t < 8.5); say((t * 2).seconds());",
    );
    assert_eq!(values(&sandbox, "--plugin ."), "2 4 7.5 1 16");
}

#[test]
fn lambda_is_the_mean_of_a_poisson_distribution_only() {
    let sandbox = single_file(
        "#include \"distri.h\"",
        r#"string key(const string &name) { return MainSimulator::Instance().getParameter(description(), name); }"#,
        r#"Distribution *d = Distribution::create(key("kind")); d->setVar(0, str2Value(key(d->getVar(0)))); say(d->get());"#,
    );
    let poisson = |keys| values(&sandbox, &format!("--plugin . --set it.kind=poisson {keys}"));
    assert_eq!(poisson("--set it.lambda=500"), poisson("--set it.mean=500"));
    assert_eq!(poisson("--set it.lambda=9 --set it.mean=500"), poisson("--set it.mean=500"));
    cdpp(&sandbox, "run -m m.ma -e m.ev --plugin . --set it.kind=exponential --set it.lambda=5")
        .exits(3)
        .says("needs the parameter `mean`");
}

#[test]
fn globals_and_every_kind_of_stream_find_files_as_on_windows() {
    let globals = r#"ifstream early("sub\\data.txt"); ofstream report(".\\SUB\\report.txt");"#;
    let body = r#"int n; early >> n; say(n); report << "done" << endl;
        fstream both("SUB/DATA.TXT"); both >> n; say(n); say(!ifstream("none", ios::in | ios::nocreate));
        fclose(fopen("sub\\data.txt", "w"));"#;
    let sandbox = project(&[
        (
            "register.cpp",
            &registration(&format!("{globals}\n{}", probe("Probe", "", body)), "Probe"),
        ),
        ("Sub/Data.txt", "6"),
    ]);
    let mut elsewhere = command(&sandbox, "run -m ../m.ma -e ../m.ev --plugin ..");
    let output = Finished::of(elsewhere.current_dir(sandbox.path("Sub"))).exits(0).stdout;
    assert_eq!(output, "00:00:01:000 out 6\n00:00:01:000 out 6\n00:00:01:000 out 1\n");
    assert_eq!(sandbox.read("Sub/report.txt"), "done\n");
    assert!(sandbox.path("Sub/data.txt").exists());
}

#[test]
fn a_port_that_is_declared_the_wrong_way_works_and_only_check_minds() {
    let sandbox = single_file("", "", "sendOutput(now, in, 3);");
    sandbox.write("m.ma", sandbox.read("m.ma").replace("out@it out", "in@it out"));
    let run = cdpp(&sandbox, "run -m m.ma -e m.ev --plugin .").exits(0).prints("out 3");
    assert!(!run.stderr.contains("other way round"), "{}", run.stderr);
    cdpp(&sandbox, "check m.ma --plugin .").says("other way round");
    sandbox.write("m.ma", sandbox.read("m.ma").replace("in@it out", "in@it out@it"));
    cdpp(&sandbox, "run -m m.ma --plugin .").says("other way round");
}
