//! Whole models, from bytes to their first steps. Form feeds separate the files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.split(|&byte| byte == b'\x0c');
    for name in ["m.ma", "e.ev", "other"] {
        std::fs::write(name, parts.next().unwrap_or_default()).unwrap();
    }
    let Ok(mut simulation) = cdpp::Builder::new().load("m.ma") else { return };
    if simulation.inject_file("e.ev").is_ok() {
        (0..30).try_for_each(|_| simulation.step().ok()?.map(drop));
    }
});
