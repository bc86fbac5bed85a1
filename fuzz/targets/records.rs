//! Lines of outputs and logs.
#![no_main]

use cdpp_parsers::record;

libfuzzer_sys::fuzz_target!(|line: &str| {
    if let Some(record::Record::Message(message)) = record::parse_line(line) {
        assert!(message.time >= 0 && record::starts_as_message(line));
    }
});
