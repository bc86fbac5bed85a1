//! Help, manual pages and shell completions.

mod support;

use support::{Finished, Sandbox};

fn commands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.cdpp("--help").quiet_output();
    let list = help
        .lines()
        .skip_while(|&line| line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = list
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let commands: Vec<_> = names.filter(|&name| name != "help").map(str::to_owned).collect();
    assert!(commands.len() >= 15, "{commands:?}");
    commands
}

#[test]
fn every_help_has_an_example() {
    let sandbox = Sandbox::new();
    let has_example = |command: &String| {
        ["-h", "--help"].iter().all(|flag| {
            let help = sandbox.cdpp(&format!("{command} {flag}")).quiet_output();
            help.split_once("\nExamples:\n")
                .is_some_and(|(_, examples)| examples.contains(&format!("cdpp {command}")))
        })
    };
    let all = commands(&sandbox).into_iter().chain([String::new()]);
    assert_eq!(all.filter(|command| !has_example(command)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_command_has_a_manual_page() {
    let sandbox = Sandbox::new();
    sandbox.cdpp("man -o share/man1").quiet_output();
    assert_eq!(sandbox.read("share/man1/cdpp.1"), sandbox.cdpp("man").quiet_output());
    for command in commands(&sandbox) {
        assert!(
            sandbox
                .read(&format!("share/man1/cdpp-{command}.1"))
                .contains(&format!(".TH cdpp-{command} 1"))
        );
    }
    sandbox.cdpp("man convert").prints(".SH EXAMPLES\n.nf\ncdpp convert day.out");
    sandbox.cdpp("man veiw").exits(2).says("did you mean `view`?");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Sandbox::new().cdpp(&format!("completions {shell}")).exits(0).prints("max-events");
    }
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let sandbox = Sandbox::new();
    for arguments in [["check", "missing.ma"], ["run", "--help"]] {
        let is_coloured = |variables: &[&str]| {
            let mut command = sandbox.command();
            command
                .args(arguments)
                .env_remove("NO_COLOR")
                .envs(variables.iter().map(|name| (name, "1")));
            let Finished { stdout, stderr, .. } = Finished::of(&mut command);
            (stdout + &stderr).contains('\x1b')
        };
        assert!(!is_coloured(&[]));
        assert!(is_coloured(&["CLICOLOR_FORCE"]));
        assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
    }
}
