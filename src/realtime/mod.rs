//! Real time, deadlines and drivers.
