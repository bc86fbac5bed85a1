//! Users' text files: finding them, decoding them, and pointing at places in them.
//!
//! Every file is read through here, so every parser sees UTF-8 with `\n` line ends and plain spaces.

mod decimals;
mod decode;
mod diagnostic;
mod files;
mod lines;
mod list;
mod lookup;
mod render;
mod source;

pub use decimals::DecimalMarks;
pub use diagnostic::{Diagnostic, Diagnostics, Place, Reported, suggest};
pub use files::{Files, Shelf};
pub use lines::Lines;
pub use list::{split_at_each, split_list};
pub use lookup::{find_file, locate};
pub use render::counted;
pub use source::Source;
