//! An event that is read prints as a line that reads the same.
#![no_main]

use cdpp_parsers::events;

libfuzzer_sys::fuzz_target!(|line: &str| {
    events::is_heading(line);
    events::has_index_column(line);
    let mut read = Vec::new();
    if events::parse_line(line, line.len().is_multiple_of(5), &mut read, &mut Vec::new()).is_err() {
        return;
    }
    let is_plain =
        |port: &str| port.starts_with(['a', 'b']) && port.chars().all(char::is_alphanumeric);
    for event in read.iter().filter(|event| event.deadline.is_none() && is_plain(event.port.node)) {
        let (printed, mut again) = (event.to_string(), Vec::new());
        events::parse_line(&printed, false, &mut again, &mut Vec::new()).unwrap();
        assert_eq!(again[0].to_string(), printed);
    }
});
