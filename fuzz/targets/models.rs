//! Whole models, from bytes to their first steps. Form feeds separate the files.
#![no_main]

use std::collections::HashMap;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if may_be_large(bytes) {
        return;
    }
    let parts = bytes.split(|&byte| byte == b'\x0c').map(<[u8]>::to_vec).chain([vec![], vec![]]);
    let files: HashMap<_, _> = ["m.ma", "e.ev", "other"].into_iter().zip(parts).collect();
    let Ok(mut simulation) = cdpp::Builder::new().files(files).load("m.ma") else { return };
    if simulation.inject_file("e.ev").is_ok() {
        (0..30).try_for_each(|_| simulation.step().ok()?.map(drop));
    }
});

/// A large cell space takes as long as thousands of small models, and shows nothing more.
fn may_be_large(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).to_ascii_lowercase();
    let after_keys = ["dim", "width", "height"].into_iter().flat_map(|key| text.split(key).skip(1));
    let values = after_keys.filter_map(|rest| rest.split(char::is_alphabetic).next());
    let sizes =
        values.flat_map(|value| value.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse));
    sizes.fold(1.0, |cells: f64, size: f64| cells * size.max(1.0)) > 150.0
}
