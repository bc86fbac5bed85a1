//! Diagrams and the page.
