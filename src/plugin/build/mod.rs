//! Builds plugins from C and from legacy C++.
