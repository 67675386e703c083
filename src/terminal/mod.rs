//! The process's dealings with its terminal and with signals.

pub mod signals;
