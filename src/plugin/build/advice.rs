//! What to write instead of the parts of CD++ that a plugin cannot have.

const CELLS: &str = "cells and coupled models are not C++ objects here: describe them in the model file, and link an atomic to them";
const KERNEL: &str = "a model cannot reach the kernel's processors: use sendOutput, holdIn, lastChange, nextChange and parent()";
const RUN: &str = "a model cannot steer the run: stop it with -t or by passivating, and give it events with -e or a link";
const SEEDS: &str = "RANLIB draws from the run's one stream: seed it with --seed, use <random>, or put your own randlib.c and its files beside randlib.h";
const FUNCTORS: &str = "the function objects of cell rules are not offered: call the function of realfunc.h, or the operator, itself";
const LOG: &str = "write to the log with ParallelMainSimulator::Instance().logStream()";
const BUILT_IN: &str = "a built-in atomic is no C++ class here: link it to your model, or put its source in the project";

/// Names, between spaces, and the advice for them. A name that ends with `_` stands for all that start so.
const NOT_OFFERED: [(&str, &str); 7] = [
    (
        "AtomicCell TransportDelayCell InertialDelayCell CoupledCell FlatCoupledCell Coupled CellPosition nTupla \
         CellState NeighborhoodValue LocalTransAdmin SingleLocalTransAdmin addInfluence",
        CELLS,
    ),
    (
        "processor Processor ParallelProcessor SingleProcessorAdmin SingleParallelProcessorAdmin parentId localProc \
         masterId modelPartition procInMachine machineForProcId asStringSent SingleMsgAdm",
        KERNEL,
    ),
    (
        "rootStop rootSimulate addExternalEvent stopTime EventList Root UseQuantum UseDynQuantum",
        RUN,
    ),
    ("setall setsd getsd phrtsd initgn advnst setant gscgn ignlgi genmn setgmn", SEEDS),
    ("REAL_ TVB_ Abstract_Equal_to Abstract_Not_equal_to", FUNCTORS),
    ("Log", LOG),
    ("Generator ConstGenerator Queue CPU Transducer QSS1 QSS2 QSS3", BUILT_IN),
];

/// Advice for the first error about such a name.
pub fn for_errors(output: &str) -> Option<String> {
    const ABSENT: [&str; 7] = [
        "not declared",
        "not been declared",
        "undeclared",
        "no member",
        "incomplete type",
        "name a type",
        "unknown type",
    ];
    let mut lines = output.lines();
    while let Some(line) = lines.next() {
        let Some((_, said)) = line.split_once("error: ") else { continue };
        let subject = if ABSENT.iter().any(|words| said.contains(words)) {
            said.split("did you mean").next()?
        } else if said.contains("expected class") {
            // The compiler names an unknown base only in the line that it quotes.
            lines.next()?
        } else if said.contains("no matching") && said.contains("stopTime(") {
            said
        } else {
            continue;
        };
        for word in subject.split(|c: char| !c.is_alphanumeric() && c != '_') {
            let is_it = |name: &str| name == word || name.ends_with('_') && word.starts_with(name);
            let row = NOT_OFFERED.iter().find(|row| row.0.split_whitespace().any(is_it));
            // A project's own class may have a built-in's name, and lack a member.
            let is_meant = |row: &&(&str, &str)| row.1 != BUILT_IN || said.contains("incomplete");
            if let Some((_, advice)) = row.filter(is_meant) {
                return Some(format!("if `{word}` is that of CD++, {advice}"));
            }
        }
    }
    None
}
