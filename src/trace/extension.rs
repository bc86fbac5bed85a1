use std::path::Path;

use crate::input::Diagnostic;

/// Other programs open a file by these, so each is a promise about what it holds.
const PROMISING: [&str; 18] = [
    "csv", "tsv", "json", "jsonl", "vcd", "gif", "png", "jpg", "jpeg", "svg", "pdf", "html", "xml",
    "dot", "npy", "xls", "xlsx", "gz",
];

/// The warning for a result that is written as `written`, but whose name promises something else.
pub fn misleading_name(path: &Path, written: &str) -> Option<Diagnostic> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let is_kept = extension == written || (&*extension, written) == ("json", "jsonl");
    (PROMISING.contains(&&*extension) && !is_kept).then(|| {
        let format =
            if PROMISING.contains(&written) { written.to_uppercase() } else { written.to_owned() };
        let message = format!(
            "{} is written as {format}, not as {}",
            path.display(),
            extension.to_uppercase()
        );
        Diagnostic::warning(message).with_help("give it another name")
    })
}
