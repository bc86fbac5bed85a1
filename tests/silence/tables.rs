//! Events and results, as spreadsheets, pandas and R save them.

use crate::scaler;
use crate::support::Sandbox;

#[test]
fn events_are_read_from_any_table() {
    for table in [
        ",time,port,value\n0,00:00:01:500,raw,2.5\n",
        "\"\",\"Time\",\"Port\",\"Value\"\n\"1\",\"1.5s\",\"raw\",2.5\n",
        "#;TIME;PORT;VALUE\n1;00:01,5;raw;2,5\n",
        "\ttime\tport\tvalue\n0\t00:01.5\traw\t2.5\n",
        "time;port;value\n00:00:01.500;raw;2.5\n",
    ] {
        let sandbox = scaler("", "");
        sandbox.write("e.csv", table);
        assert_eq!(
            sandbox.cdpp("run -m m.ma -e e.csv").quiet_output(),
            "00:00:01:500 scaled 5\n",
            "{table}"
        );
    }
}

#[test]
fn a_doubtful_event_is_reported_at_its_line_and_keeps_its_meaning() {
    for (second, warning, outputs) in [
        ("#N/A,raw,1", "`#N/A` is no time", 1),
        ("9s,raw,12.5%", "this is read as 12.5", 2),
        ("-00:00:05 raw 1", "the minus sign", 2),
        ("9s;raw;12.000", "may mark thousands", 2),
        ("00:00.5 raw 1", "leaves out the hours", 2),
    ] {
        let sandbox = scaler("", "");
        sandbox.write("e.csv", format!("1s raw 1\n{second}\n"));
        let run = sandbox.cdpp("run -m m.ma -e e.csv").exits(0).says("e.csv:2").says(warning);
        assert_eq!(run.stdout.lines().count(), outputs);
    }
}

const OUTPUTS: &str = "00:00:01:500 a 2.5\n00:00:02:000 b ?\n";

#[test]
fn results_are_read_from_any_table_by_every_command() {
    for table in [
        "time,port,value,deadline,met\n1.5,a,2.5,,\n2,b,,,\n",
        "\"time\",\"port\",\"value\"\n1.5,\"a\",\"2.5\"\n2,\"b\",NA\n",
        ",Time,Port,Value,Deadline,Met\n0,1.5,a,2.5,,\n1,2.0,b,,,\n",
        "sep=;\nTIME;PORT;VALUE\n1,5;a;2,5\n;;\n2;b;\n",
        "port\tvalue\ttime\na\t2.5\t00:01.5\nb\t\t0 days 00:00:02\n",
        "{\"time\":1.5,\"port\":\"a\",\"value\":2.5,\"deadline\":null,\"met\":null}\n{\"time\":2,\"port\":\"b\",\"value\":null}",
    ] {
        let sandbox = Sandbox::with(&[("a.out", OUTPUTS), ("t.txt", table)]);
        assert_eq!(sandbox.cdpp("diff a.out t.txt").quiet_output(), "same: 2 lines\n", "{table}");
        assert_eq!(sandbox.cdpp("convert t.txt --to classic").quiet_output(), OUTPUTS, "{table}");
        sandbox.cdpp("view --from t.txt -o page.html").quiet_output();
        sandbox.write("t.txt", table.replace("2.5", "2.6").replace("2,5", "2,6"));
        sandbox.cdpp("diff a.out t.txt").exits(1);
    }
}

#[test]
fn a_log_goes_through_both_tables_and_back() {
    let sandbox = scaler("", "");
    sandbox.cdpp("run -m m.ma -e e.ev -l m.log -o m.out").quiet_output();
    sandbox.cdpp("convert m.log -o log.csv").quiet_output();
    sandbox.cdpp("convert log.csv -o log.jsonl").quiet_output();
    assert_eq!(sandbox.cdpp("convert log.jsonl --to csv").quiet_output(), sandbox.read("log.csv"));
    assert_eq!(
        sandbox.cdpp("convert log.jsonl --to classic").quiet_output(),
        sandbox.read("m.out")
    );
}

#[test]
fn what_is_doubtful_in_a_table_of_results_is_said() {
    for (table, status, said) in [
        ("time;port;value\n1;a;12.000\n", 0, "may mark thousands"),
        ("time;port;value\n1,5;a;12.000\n", 2, "other values have decimal commas"),
        ("time,port,value,note\n1,a,12,odd\n", 0, "this column is not one of cdpp's"),
    ] {
        let sandbox = Sandbox::with(&[("t.csv", table)]);
        for command in ["diff t.csv t.csv", "convert t.csv --to jsonl"] {
            sandbox.cdpp(command).exits(status).says("t.csv:").says(said);
        }
    }
    for row in ["#N/A,a,1,,", "1,a,#DIV/0!,,", "1,a,1,2,perhaps", "1,a,\"1,000\",,"] {
        let sandbox =
            Sandbox::with(&[("t.csv", &format!("time,port,value,deadline,met\n{row}\n"))]);
        sandbox.cdpp("convert t.csv --to jsonl").exits(2).says("t.csv:2");
    }
}

#[test]
fn lines_are_matched_out_of_order_among_thousands() {
    let file = |value: &dyn Fn(u32) -> u32| -> String {
        (0..2048).map(|n| format!("0:0:0:{n} out {}\n", value(n))).collect()
    };
    let sandbox = Sandbox::with(&[("a.out", &file(&|n| n)), ("b.out", &file(&|n| n ^ 255))]);
    sandbox.cdpp("diff a.out b.out --ignore-order --time-tolerance 255ms").exits(0);
    sandbox.cdpp("diff a.out b.out --ignore-order --time-tolerance 254ms").exits(1);
    sandbox.write("b.out", file(&|n| n + 5000));
    let far_off = "diff a.out b.out --ignore-order --time-tolerance 1s";
    sandbox.cdpp(far_off).exits(1).prints("2048 differences");
}
