//! `cdpp view`: what goes into the page. `tests/browser` tests what a browser makes of it.

mod support;

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use support::Sandbox;

const ROBOT: &str = "-m ma-files/epuck.ma -e ev-files/epuck.ev";
const TICKER: [(&str, &str); 2] = [
    (
        "m.ma",
        "[top]\ncomponents : g@ggad\nin : in\nout : out\nlink : in in@g\nlink : out@g out\n[g]\nsource : g.cdd\n",
    ),
    ("g.cdd", "[g]\nin: in\nout: out\nstate: a\ninitial: a\na: 1s\nint: a a out!1\n"),
];

/// The page around its data, and the data with each column as an array.
fn open(sandbox: &Sandbox, name: &str) -> (String, Value) {
    let page = sandbox.read(name);
    let (head, rest) = page.split_once(r#"type="application/octet-stream">"#).unwrap();
    let (base64, tail) = rest.split_once("</script>").unwrap();
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(&BASE64_STANDARD.decode(base64).unwrap()[..])
        .read_to_end(&mut bytes)
        .unwrap();
    let (index, columns) =
        bytes[8..].split_at(u64::from_le_bytes(bytes[..8].try_into().unwrap()) as usize);
    let mut data = serde_json::from_slice(index).unwrap();
    expand(&mut data, columns);
    (format!("{head}{tail}"), data)
}

fn expand(value: &mut Value, columns: &[u8]) {
    if let Ok([width, start, length]) =
        serde_json::from_value::<[usize; 3]>(value["column"].clone())
    {
        let number = |bytes: &[u8]| match width {
            8 => json!(f64::from_le_bytes(bytes.try_into().unwrap())),
            4 => json!(u32::from_le_bytes(bytes.try_into().unwrap())),
            _ => json!(bytes[0]),
        };
        *value = columns[start..start + width * length].chunks(width).map(number).collect();
    } else if let Value::Object(fields) = value {
        fields.values_mut().for_each(|field| expand(field, columns));
    } else if let Value::Array(items) = value {
        items.iter_mut().for_each(|item| expand(item, columns));
    }
}

#[test]
fn a_run_and_its_log_give_the_same_messages() {
    let sandbox = Sandbox::with_examples();
    sandbox.cdpp(&format!("run {ROBOT} -l m.log")).exits(0);
    sandbox.cdpp(&format!("view {ROBOT} -o run.html")).quiet_output();
    sandbox.cdpp("view --from m.log -o log.html").quiet_output();
    let [(_, run), (_, log)] = ["run.html", "log.html"].map(|name| open(&sandbox, name));
    for column in ["time", "kind", "from", "to", "port"] {
        assert_eq!(run["messages"][column], log["messages"][column], "{column}");
    }
    assert_eq!(
        run["messages"]["time"].as_array().unwrap().len(),
        sandbox.read("m.log").lines().count()
    );
    assert_eq!([&run["ports"], &run["components"]], [&log["ports"], &log["components"]]);
    assert_eq!(
        [&run["figures"][1]["title"], &log["figures"]],
        [&json!("States of controller"), &json!([])]
    );
    assert_eq!(run["states"]["names"][1], "forward");
}

#[test]
fn only_the_data_varies() {
    let sandbox = Sandbox::with_examples();
    sandbox.write("{{script}}&amp.out", "00:00:01:000 </script><img> 1\n");
    sandbox.cdpp("view --from {{script}}&amp.out -o odd.html").quiet_output();
    sandbox.cdpp(&format!("view {ROBOT} -o run.html")).quiet_output();
    let (frame, data) = open(&sandbox, "odd.html");
    assert!(frame == open(&sandbox, "run.html").0 && frame.contains("default-src 'none'"));
    assert_eq!(
        [&data["title"], &data["ports"][0]["name"]],
        ["{{script}}&amp.out", "</script><img>"]
    );
}

#[test]
fn an_endless_run_is_cut_and_says_so() {
    let sandbox = Sandbox::with(&TICKER);
    sandbox
        .cdpp("view -m m.ma --max-events 101 -o m.html")
        .exits(0)
        .says("limit of 101 events")
        .says("-t");
    let (_, data) = open(&sandbox, "m.html");
    assert_eq!(
        data["messages"]["kind"].as_array().unwrap().iter().filter(|&kind| kind == b'Y').count(),
        100
    );
    assert!(data["notices"][0]["text"].as_str().unwrap().contains("ends at 00:00:51:000"));

    sandbox.write("g.cdd", TICKER[1].1.replace(" out!1", ""));
    sandbox.cdpp("view -m m.ma --max-events 100 -o m.html").exits(0).says("limit of 100 events");
}

#[test]
fn a_failed_run_is_shown_up_to_the_failure() {
    let sandbox = Sandbox::with(&TICKER);
    sandbox.write("m.ev", "2.5s in 1\n");
    sandbox.cdpp("view -m m.ma -e m.ev -o m.html").exits(3).says("`g` failed at 00:00:02:500");
    let (_, data) = open(&sandbox, "m.html");
    assert_eq!([&data["end"], &data["notices"][0]["is_error"]], [&json!(2500.0), &json!(true)]);
}

#[test]
fn a_witness_is_shown_up_to_its_stop_time() {
    let sandbox = Sandbox::new();
    sandbox.cdpp("new graph .").exits(0);
    let query = "'light.called --> light.crossing within 7s'";
    sandbox
        .cdpp(&format!("verify -m crossing.ma -e presses.ev -q {query} --witness w.ev"))
        .exits(1);
    sandbox.cdpp("view -m crossing.ma --replay w.ev -t 17s -o m.html").quiet_output();
    let (_, data) = open(&sandbox, "m.html");
    assert_eq!(data["states"]["names"], json!(["starting", "green", "called", "amber"]));
    assert_eq!([&data["end"], &data["title"]], [&json!(17000.0), &json!("crossing.ma · w.ev")]);
}

#[test]
fn a_log_gives_the_size_of_its_cell_spaces() {
    let line = |time, cell, value| {
        format!("Mensaje Y / 00:00:0{time}:000 / Sea({cell})(07) / out / {value} para sea(02)\n")
    };
    let log = line(1, "1,0", "5") + &line(2, "0,2", "[6, 7]") + &line(3, "9,9", "8");
    let sandbox = Sandbox::with(&[("m.log", &log), ("p.pal", "[0;9] 1 2 3\n")]);
    sandbox.cdpp("view --from m.log -t 2s --palette p.pal -o m.html").quiet_output();
    let (_, data) = open(&sandbox, "m.html");
    let space = &data["spaces"][0];
    assert_eq!([&space["name"], &space["shape"]], [&json!("sea"), &json!([2, 3])]);
    assert_eq!(
        [&space["layers"][0]["cell"], &space["layers"][1]["value"]],
        [&json!([3, 2]), &json!([7.0])]
    );
    assert_eq!(data["palette"], json!([{ "range": [0.0, 9.0], "colour": [1, 2, 3] }]));

    sandbox.write("huge.log", line(1, "4000000000,4000000000,9", "1"));
    sandbox.cdpp("view --from huge.log -o m.html").exits(0);
    assert!(
        open(&sandbox, "m.html").1["notices"][0]["text"]
            .as_str()
            .unwrap()
            .contains("`sea` is not shown")
    );
}

#[test]
fn the_simulated_robot_leaves_a_path() {
    let sandbox = Sandbox::with_examples();
    sandbox.cdpp("view -m ma-files/epuck.ma --port sim -t 1s -o m.html").quiet_output();
    let trip = &open(&sandbox, "m.html").1["trip"];
    let moved = |axis: &str| {
        let places = trip["routes"][0]["path"][axis].as_array().unwrap();
        places[places.len() - 1].as_f64().unwrap() - places[0].as_f64().unwrap()
    };
    assert!((moved("x").hypot(moved("y")) - 0.065).abs() < 0.005);
    assert_eq!(trip["walls"].as_array().unwrap().len(), 8);
    sandbox.cdpp("view -m ma-files/epuck.ma --port sim -o m.html").exits(2).says("--stop");
    sandbox
        .cdpp("view -m ma-files/epuck.ma --port robot -t 1s -o m.html")
        .exits(2)
        .says("--record");
}

#[test]
fn bad_input_costs_no_file() {
    let sandbox = Sandbox::with(&TICKER);
    sandbox.write("old.html", "precious");
    sandbox.write("p.pal", "[0;1] 0 0 0\n[1;2] red\n");
    sandbox.cdpp("view -o old.html").exits(2).says("--model");
    sandbox.cdpp("view --from m.ma -o old.html").exits(2).says("no messages");
    sandbox.cdpp("view -m m.ma -t 1s --palette p.pal -o old.html").exits(2).says("p.pal:2:1");
    sandbox.cdpp("view -m m.ma -t 1s -o g.cdd").exits(2).says("is an input");
    assert_eq!([sandbox.read("old.html"), sandbox.read("g.cdd")], ["precious", TICKER[1].1]);
}

#[test]
fn a_missed_deadline_is_told_in_the_page_and_by_the_status() {
    let sandbox = Sandbox::with(&TICKER);
    let view = "view -m m.ma -e e.ev -t 3s --unmatched ignore -o p.html";
    sandbox.write("e.ev", "500ms 1s in out 1\n");
    sandbox.cdpp(view).exits(0).says("deadlines: 1 met, 0 missed");
    sandbox.write("e.ev", "500ms 1s in out 1\n1500ms 1600ms in out 1\n");
    sandbox.cdpp(view).exits(1).says("deadlines: 1 met, 1 missed");
    let notices = &open(&sandbox, "p.html").1["notices"];
    assert_eq!(notices[0]["text"], "The run missed 1 of 2 deadlines.");
}

#[test]
fn a_bad_path_is_refused_before_the_run() {
    let run = Sandbox::with(&TICKER).cdpp("view -m m.ma --max-events 5 -o none/p.html").exits(2);
    assert!(!run.says("cannot write none/p.html").stderr.contains("the page ends"));
}

#[test]
fn components_of_one_name_are_kept_apart() {
    let space = "[s]\ntype : cell\ndim : (1,2)\ndelay : transport\nborder : wrapped\ndefaultDelayTime : 1\n\
                 neighbors : (0,0)\ninitialValue : 0\nlocalTransition : r\n[r]\nrule : 1 5 { t }\n";
    let model =
        format!("[top]\ncomponents : a b\n[a]\ncomponents : s\n[b]\ncomponents : s\n{space}");
    let sandbox = Sandbox::with(&[("m.ma", &model)]);
    sandbox.cdpp("run -m m.ma --dialect santi -l m.log").quiet_output();
    for (source, spaces) in
        [("--dialect santi", ["a.s", "b.s"]), ("--from m.log", ["s(01)", "s(05)"])]
    {
        sandbox.cdpp(&format!("view -m m.ma {source} -o m.html")).exits(0);
        let data = open(&sandbox, "m.html").1;
        let components = data["components"].as_array().unwrap();
        assert!(
            components.contains(&json!("a.s")) && components.contains(&json!("b.s")),
            "{source}"
        );
        assert_eq!([0, 1].map(|index| &data["spaces"][index]["name"]), spaces);
    }
}
