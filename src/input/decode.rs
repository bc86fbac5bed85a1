//! From bytes, as any editor saves them, to the text that parsers expect.

use std::io::{self, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Gives a file as a stream of single-byte or UTF-8 text, undoing gzip and UTF-16.
pub fn unpack(file: Box<dyn Read>) -> io::Result<Box<dyn Read>> {
    let (mut head, mut stream) = peek(file)?;
    if head.starts_with(&[0x1f, 0x8b]) {
        (head, stream) = peek(Box::new(flate2::read::MultiGzDecoder::new(stream)))?;
    }
    let encoding = match head[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(not_text("it is in UTF-32; save it as UTF-8"));
        }
        [b'P', b'K', 3, 4, ..]
        | [0xd0, 0xcf, 0x11, 0xe0, ..]
        | [b'{', b'\\', b'r', b't', b'f', ..] => {
            return Err(not_text("it is an archive or an office document; save it as plain text"));
        }
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        // Some editors pad the end of a file with zeros.
        [0, ..] => return Err(not_text("it is not a text file")),
        _ if head.iter().skip_while(|&&byte| byte != 0).any(|&byte| byte != 0) => {
            return Err(not_text("it is not a text file"));
        }
        _ => return Ok(stream),
    };
    Ok(Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(stream)))
}

fn not_text(why: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why)
}

/// The first bytes of a stream, and the stream with those bytes still in it.
fn peek(mut stream: Box<dyn Read>) -> io::Result<(Vec<u8>, Box<dyn Read>)> {
    let mut head = Vec::new();
    stream.by_ref().take(512).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(io::Cursor::new(head).chain(stream))))
}

/// Whether the bytes need no decoding or tidying at all.
pub fn is_plain(bytes: &[u8]) -> bool {
    // Not `all`: without an early exit the loop vectorises.
    bytes.iter().fold(true, |plain, &byte| {
        plain & ((b' '..=b'~').contains(&byte) | (byte == b'\n') | (byte == b'\t'))
    })
}

/// The tidied text, and whether it had to be read as Windows-1252 because it is not UTF-8.
pub fn decode(bytes: &[u8]) -> (String, bool) {
    match std::str::from_utf8(bytes) {
        Ok(text) => (tidy(text), false),
        Err(_) => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            (tidy(&WINDOWS_1252.decode_without_bom_handling(bytes).0), true)
        }
    }
}

/// Makes every line end `\n` and every exotic blank a space, and drops invisible marks.
fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len());
    let mut pending_returns = 0;
    for c in text.chars() {
        if c == '\r' {
            pending_returns += 1;
            continue;
        }
        // Converting a file twice leaves `\r\r\n`, which is still one line end.
        tidied.extend(std::iter::repeat_n('\n', if c == '\n' { 0 } else { pending_returns }));
        pending_returns = 0;
        match c {
            ' '..='~' | '\n' | '\t' => tidied.push(c),
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => {}
            '\u{85}' | '\u{2028}' | '\u{2029}' => tidied.push('\n'),
            '\u{2212}' => tidied.push('-'),
            _ if c.is_whitespace() || c.is_ascii_control() => tidied.push(' '),
            _ => tidied.push(c),
        }
    }
    tidied.extend(std::iter::repeat_n('\n', pending_returns));
    tidied
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_ends_and_blanks_become_plain() {
        let (text, _) = decode("\u{feff}a\r\nb\rc\r\r\nd\u{a0}\u{2212}1\x1a\r".as_bytes());
        assert_eq!(text, "a\nb\nc\nd -1 \n");
    }

    #[test]
    fn what_is_not_utf8_is_windows_1252() {
        assert_eq!(decode(b"se\xf1al\xa0\x80"), ("señal €".to_owned(), true));
    }
}
