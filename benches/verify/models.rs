//! Models that grow with one number, each with a query that holds.

use std::fmt::Write;

pub struct Model {
    /// Names and texts. The first is the model file.
    pub files: Vec<(&'static str, String)>,
    pub query: String,
    pub clocks: usize,
}

/// Every process keeps a copy of the shared variable, and a write reaches all in one step. A
/// process branches on the variable by sending itself a message.
const PROCESS: &str = "\
in: written looked
out: write look
unmatched: ignore
param: me = 0
param: patience = 3s
var: id
on: written {id = written;}
state: idle looking request wait checking critical
initial: idle

idle: 1s .. 6s
int: idle looking look!1
ext: looking request Any(looked) and id == 0
ext: looking idle Any(looked) and id != 0
request: 0s .. 2s
int: request wait write!me
wait: patience .. 6s
int: wait checking look!1
ext: checking critical Any(looked) and id == me
ext: checking idle Any(looked) and id != me
critical: 1s .. 2s
int: critical idle write!0
";

/// Fischer's mutual exclusion for so many processes.
pub fn fischer(count: usize) -> Model {
    let (mut top, mut sections, mut inside) = ("[top]\n".to_owned(), String::new(), Vec::new());
    for me in 1..=count {
        writeln!(top, "components : p{me}@ggad\nlink : look@p{me} looked@p{me}").unwrap();
        top.extend((1..=count).map(|other| format!("link : write@p{me} written@p{other}\n")));
        writeln!(sections, "[p{me}]\nsource : process.cdd\nme : {me}").unwrap();
        inside.push(format!("p{me}.critical"));
    }
    let files = vec![("model.ma", top + &sections), ("process.cdd", PROCESS.to_owned())];
    Model { files, query: format!("A[] {} <= 1", inside.join(" + ")), clocks: count }
}

const SOURCE: &str = "\
out: done
state: making
initial: making
making: 1s .. 4s
int: making making done!1
";

/// It drops a job that finds its queue full.
const SERVER: &str = "\
in: job next
out: done
unmatched: ignore
param: room = 1
var: jobs
state: idle busy choosing
initial: idle

ext: idle busy Any(job) {jobs = 1;}
ext: busy busy Any(job) and jobs < room keep {jobs = jobs + 1;}
busy: 1s .. 4s
int: busy choosing done!1 {jobs = jobs - 1;}
ext: choosing busy Any(next) and jobs > 0
ext: choosing idle Any(next) and jobs == 0
";

/// A source and two servers in a row, each with room for so many jobs: few clocks and many states.
pub fn queues(room: usize) -> Model {
    let model = format!(
        "[top]\ncomponents : source@ggad first@ggad second@ggad\n\
         link : done@source job@first\nlink : done@first job@second\n\
         link : done@first next@first\nlink : done@second next@second\n\
         [source]\nsource : source.cdd\n\
         [first]\nsource : server.cdd\nroom : {room}\n\
         [second]\nsource : server.cdd\nroom : {room}\n"
    );
    let files = vec![
        ("model.ma", model),
        ("source.cdd", SOURCE.to_owned()),
        ("server.cdd", SERVER.to_owned()),
    ];
    Model { files, query: format!("A[] first.jobs + second.jobs <= {}", 2 * room), clocks: 3 }
}
