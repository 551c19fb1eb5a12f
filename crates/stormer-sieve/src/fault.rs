//! Deliberate faults, which show that the self-checks can fail. Ordinary builds contain none.

/// Whether a test has asked for the fault `name`.
#[inline]
pub fn injected(name: &str) -> bool {
    cfg!(feature = "inject-faults") && std::env::var_os("STORMER_FAULT").is_some_and(|v| v == name)
}
