//! A graph that is read prints as text that reads the same.
#![no_main]

use cdpp_parsers::graph;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut problems = Vec::new();
    let tree = graph::parse(text, &mut problems);
    assert!(problems.iter().all(|problem| text.get(problem.span.range()).is_some()));
    // Printing can add parentheses, which count towards the limit on depth.
    if text.len() < graph::MAX_DEPTH / 2 {
        assert_eq!(graph::parse(&tree.to_string(), &mut problems), tree, "{tree}");
    }
});
