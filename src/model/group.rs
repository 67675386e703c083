//! Sorting options into panels.
