//! Cell rules, and the other small grammars of a cell space.
#![no_main]

use cdpp_parsers::model_file::Word;
use cdpp_parsers::{Span, cell};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (word, mut problems) = (Word { text, span: Span::new(0, text.len()) }, Vec::new());
    cell::rules(&[word], |name| name.len() < 10, &mut problems);
    let errors = [
        cell::coordinates(word).err(),
        cell::neighbours(word, &mut problems).err(),
        cell::zones([word], &mut problems).err(),
        cell::cell_port(word).err(),
        cell::assigned_line(text, &mut Vec::new()).err(),
    ];
    problems.extend(errors.into_iter().flatten());
    assert!(problems.iter().all(|problem| text.get(problem.span.range()).is_some()));
    cell::first_value(text);
});
