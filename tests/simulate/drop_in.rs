//! The command line of `simu` and `cd++`.

use crate::classic::nested;

#[test]
fn an_old_script_line_writes_the_legacy_files() {
    let sandbox = nested();
    for line in [
        "-mNESTED.MA -enested.ev -oa.out -la.log -t00:01:00:000",
        "-m nested.ma -e nested.ev -o a.out -l a.log -g1",
    ] {
        assert_eq!(sandbox.cdpp(line).exits(0).stdout, "");
        assert_eq!(sandbox.read("a.log"), sandbox.read("nested.log"));
        assert_eq!(sandbox.read("a.out").lines().count(), 2);
    }
}

#[test]
fn a_bare_log_flag_puts_only_the_log_on_standard_output() {
    let sandbox = nested();
    assert_eq!(
        sandbox.cdpp("-mnested.ma -enested.ev -F -l").quiet_output(),
        sandbox.read("nested.log")
    );
}

#[test]
fn it_implies_legacy_bugs_but_not_a_silent_failure() {
    let sandbox = nested();
    sandbox.write("e.ev", "0s job ?");
    sandbox.cdpp("-mnested.ma -ee.ev").exits(0).prints("ready -0.380638");
    sandbox.cdpp("-mnested.ma -z").exits(2).says("unknown option `-z`");
    sandbox.cdpp("-enested.ev").exits(2).says("model.ma");
}
