//! Loading plugins, and building legacy C++.
