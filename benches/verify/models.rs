//! Models that grow with one number, each with a query that holds.
//!
//! The three protocols have the locations and constants of the timed automata in the literature.
//! Where an automaton leaves out an edge, a graph changes to a state without it. Each protocol has
//! a flawed twin, in which the query fails.

pub struct Model {
    /// Names and texts. The first is the model file.
    pub files: Vec<(&'static str, String)>,
    pub query: String,
}

pub type Protocol = fn(size: usize, is_flawed: bool) -> Model;

/// `head`, and a part for each of so many peers, with `#` replaced by its number.
fn repeated(head: &str, part: &str, count: usize) -> String {
    (1..=count).fold(head.to_owned(), |text, peer| text + &part.replace('#', &peer.to_string()))
}

/// The condition that at most one of the peers `p1`, `p2` and so on is in this state.
fn is_exclusive(state: &str, count: usize) -> String {
    repeated("0", &format!(" + p#.{state}"), count) + " <= 1"
}

const SECTION: &str = "[p#]\nsource : peer.cdd\nid : #\n";

/// Every write of the lock reaches all processes in one step.
const PROCESS: &str = "\
in: lock
out: set
param: id = 0
param: pause = 11s
unmatched: ignore
state: outside barred claiming claimed overruled released inside
initial: outside

outside: 0s .. 30s
released: 0s .. 30s
claiming: 0s .. 10s
claimed: pause .. 30s
inside: 0s .. 30s
int: outside claiming
int: released claiming
int: claiming claimed set!id
int: claimed inside
int: inside outside set!0

ext: outside barred lock > 0
ext: barred outside lock == 0
ext: claimed overruled lock > 0 and lock != id
ext: claimed released lock == 0
ext: overruled released lock == 0
ext: released overruled lock > 0
";

/// Fischer's mutual exclusion. The flaw is a pause shorter than a claim can take.
pub fn fischer(count: usize, is_flawed: bool) -> Model {
    let links = (1..=count).map(|to| repeated("", &format!("link : set@p# lock@p{to}\n"), count));
    let top = repeated("[top]\n", "components : p#@ggad\n", count) + &links.collect::<String>();
    let section = SECTION.to_owned() + if is_flawed { "pause : 9s\n" } else { "" };
    Model {
        files: vec![("model.ma", repeated(&top, &section, count)), ("peer.cdd", PROCESS.into())],
        query: format!("A[] {}", is_exclusive("inside", count)),
    }
}

const STATION: &str = "\
in: taken noise
out: start finish
param: id = 0
unmatched: ignore
state: ready sending deferring ready_in_noise deferring_in_noise
initial: ready

ready: 0s .. 1000s
deferring: 0s .. 52s
sending: 808s
int: ready sending start!id
int: deferring sending start!id
int: sending ready finish!id

ext: sending deferring taken == id or noise == 0
ext: ready ready_in_noise noise == 1
ext: deferring deferring_in_noise noise == 1
ext: ready_in_noise ready noise == 0
ext: deferring_in_noise deferring noise == 0
";

/// A signal takes 26 s to reach every station. It wins ties, being the first component.
const CABLE: &str = "\
in: start finish
out: taken noise
var: latecomer
unmatched: ignore
state: silent carrying rejecting settled clashing noisy
initial: silent

ext: silent carrying Any(start)
ext: carrying clashing Any(start) and elapsed < 26s
ext: carrying rejecting Any(start) and elapsed >= 26s {latecomer = start;}
ext: settled rejecting Any(start) {latecomer = start;}
ext: carrying silent Any(finish)
ext: settled silent Any(finish)

rejecting: 0s
clashing: 0s
noisy: 0s .. 26s
int: rejecting settled taken!latecomer
int: clashing noisy noise!1
int: noisy silent noise!0
";

/// CSMA/CD: a cable that has settled has one sender. The flaw is a cable that rejects too late.
pub fn csma(count: usize, is_flawed: bool) -> Model {
    let peer = "components : p#@ggad\nlink : start@p# start@cable\nlink : finish@p# finish@cable\n\
        link : taken@cable taken@p#\nlink : noise@cable noise@p#\n";
    let top = repeated("[top]\ncomponents : cable@ggad\n", peer, count);
    let model = repeated(&(top + "[cable]\nsource : cable.cdd\n"), SECTION, count);
    let cable =
        CABLE.replace("rejecting: 0s", if is_flawed { "rejecting: 1s" } else { "rejecting: 0s" });
    Model {
        files: vec![("model.ma", model), ("peer.cdd", STATION.into()), ("cable.cdd", cable)],
        query: format!("A[] cable.settled imply {}", is_exclusive("sending", count)),
    }
}

const TRAIN: &str = "\
in: red green
out: coming gone
param: id = 0
unmatched: ignore
state: away nearing halted resuming bridge
initial: away

away: 0s .. 100s
nearing: 10s .. 20s
resuming: 7s .. 15s
bridge: 3s .. 5s
int: away nearing coming!id
int: nearing bridge
int: resuming bridge
int: bridge away gone!id

ext: nearing halted red == id and elapsed <= 10s
ext: halted resuming green == id
";

/// The trains in the order of their coming are the digits of `queue`, the first lowest, and `place`
/// is the value of the next digit. It wins ties, being the first component.
const SIGNAL: &str = "\
in: coming gone
out: red green
param: reaction = 0s
var: queue place newest
place: 1
unmatched: ignore
state: watching halting calling
initial: watching

let: rest = Round(queue / 16 - 0.49)
let: head = queue - 16 * rest
ext: watching watching Any(coming) and queue == 0 {queue = coming; place = 16;}
ext: watching halting Any(coming) and queue > 0 {newest = coming; queue = queue + coming * place; place = place * 16;}
ext: watching watching Any(gone) and queue < 16 {queue = 0; place = 1;}
ext: watching calling Any(gone) and queue > 16 {queue = rest; place = place / 16;}

halting: reaction
calling: 0s
int: halting watching red!newest
int: calling watching green!head
";

/// Up to 12 trains that share a bridge. The flaw is a signal that turns red too late.
pub fn train_gate(count: usize, is_flawed: bool) -> Model {
    let peer = "components : p#@ggad\nlink : coming@p# coming@signal\nlink : gone@p# gone@signal\n\
        link : red@signal red@p#\nlink : green@signal green@p#\n";
    let top = repeated("[top]\ncomponents : signal@ggad\n", peer, count);
    let signal =
        format!("[signal]\nsource : signal.cdd\nreaction : {}s\n", 11 * u8::from(is_flawed));
    let model = repeated(&(top + &signal), SECTION, count);
    Model {
        files: vec![("model.ma", model), ("peer.cdd", TRAIN.into()), ("signal.cdd", SIGNAL.into())],
        query: format!("A[] {}", is_exclusive("bridge", count)),
    }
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
    Model { files, query: format!("A[] first.jobs + second.jobs <= {}", 2 * room) }
}
