//! The timed model checker.
