//! The queries of `cdpp verify`.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut problems = Vec::new();
    cdpp_parsers::query::parse(text, &mut problems);
    assert!(problems.iter().all(|problem| text.get(problem.span.range()).is_some()));
});
