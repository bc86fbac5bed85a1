//! Re-running a project against its recorded results.
