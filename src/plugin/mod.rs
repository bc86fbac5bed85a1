//! Native code: loading plugins through the C interface, and building them from C and legacy C++.

pub mod build;
pub mod first_rand;

mod atomic;
mod call;
mod crash;
mod driver;
mod enter;
mod host;
mod library;
mod offers;
mod parameters;

pub use crash::tells_of_crash;
pub use driver::{Driver, DriverSetup};
pub use library::Plugin;
pub use offers::DriverType;

/// The Rust SDK as a crate that stands alone: the path and the text of each file.
pub fn sdk_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    const MANIFEST: &str = concat!(
        "[package]\nname = \"cdpp-plugin\"\nversion = \"",
        env!("CARGO_PKG_VERSION"),
        "\"\nedition = \"2024\"\nlicense = \"",
        env!("CARGO_PKG_LICENSE"),
        "\"\n"
    );
    [("Cargo.toml", MANIFEST)].into_iter().chain(cdpp_plugin::SOURCES)
}
