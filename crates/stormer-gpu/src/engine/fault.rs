//! Deliberate faults, which show that the checks can fail.

#[cfg(test)]
thread_local!(pub(super) static FAULT: std::cell::Cell<&str> = const { std::cell::Cell::new("") });

/// Whether a test has asked for this fault. Ordinary builds contain none.
pub(super) fn injected(name: &str) -> bool {
    #[cfg(test)]
    if FAULT.get() == name {
        return true;
    }
    stormer_sieve::injected(name)
}
