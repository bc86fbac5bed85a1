use std::io::Read;
use std::process::{Command, Stdio};

use crate::TICKER;
use crate::support::{Finished, Sandbox, words};

#[test]
fn a_signal_flushes_whole_lines_and_sets_the_status() {
    let sandbox = Sandbox::with(&[("m.ma", TICKER)]);
    for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let arguments = words("run -m m.ma -l m.log -LY");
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
        assert_eq!(sandbox.read("m.log").lines().count(), 2 * run.stdout.lines().count());
    }
}
