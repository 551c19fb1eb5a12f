//! Crash-safe memory-mapped checkpoints for counts of Størmer numbers.
