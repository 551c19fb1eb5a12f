//! Tests of the density model through its public interface.

mod density;
mod euler;
mod fit;
mod heuristic;
mod quadratics;
mod statistics;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, stormer_model::Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}
