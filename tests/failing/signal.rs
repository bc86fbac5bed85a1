use std::io::Read;
use std::process::{Command, Stdio};

use crate::TICKER;
use crate::support::{Finished, Sandbox, words};

#[test]
fn a_signal_flushes_whole_lines_and_sets_the_status() {
    let sandbox = Sandbox::with(&[("m.ma", TICKER)]);
    // An output is two lines of a whole log, and one of the root's own file.
    let (whole, split) = (("classic", "m.log", 2), ("santi", "m.log00", 1));
    let cases =
        [("INT", 130, whole), ("TERM", 143, whole), ("HUP", 129, whole), ("INT", 130, split)];
    for (signal, status, (dialect, log, lines_each)) in cases {
        let arguments = words("run -m m.ma -l m.log -LY --dialect").into_iter().chain([dialect]);
        let mut child = sandbox
            .command()
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // Once it writes, it catches signals.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert!(
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -{signal} {}", child.id()))
                .status()
                .unwrap()
                .success()
        );
        let run =
            Finished::from(child.wait_with_output().unwrap()).exits(status).says("interrupted at");
        assert!(run.stdout.ends_with('\n'));
        assert_eq!(sandbox.read(log).lines().count(), lines_each * run.stdout.lines().count());
    }
}
