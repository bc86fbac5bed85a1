//! Gives the command a stack on Windows that is no smaller than on Linux. The limits on nesting
//! count on that, and so do legacy models with large local arrays.

/// Twice what Linux gives, as frames are larger on Windows. It is only reserved until it is used.
const STACK_BYTES: usize = 16 << 20;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = |key| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    if target("OS") == "windows" {
        let option = if target("ENV") == "msvc" { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={option}{STACK_BYTES}");
    }
}
