//! Cell-DEVS.
