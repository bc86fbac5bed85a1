//! The cell language.
