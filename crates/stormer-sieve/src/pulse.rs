//! The callbacks of the public sieves, as the [`Progress`] that is used inside.

use send_wrapper::SendWrapper;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use stormer_integer::Progress;

/// Called many times a second with the estimated cost, in seconds, of the work done since the
/// last call. A `Break` stops the sieve with [`Error::Stopped`](crate::Error::Stopped).
pub type Pulse<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

/// Lends `pulse` to `work`, which must stay on this thread.
pub(crate) fn adapt<T>(pulse: Pulse, work: impl FnOnce(Progress) -> T) -> T {
    let pulse = SendWrapper::new(RefCell::new(pulse));
    work(Progress::new(&|seconds| pulse.borrow_mut()(seconds)))
}

/// [`Progress::watch`], for `work` that reports shares on this thread alone.
pub(crate) fn watch<T>(
    stop: &AtomicBool,
    on_share: impl FnMut(f64),
    work: impl FnOnce(Progress) -> T,
) -> T {
    let on_share = SendWrapper::new(RefCell::new(on_share));
    Progress::watch(stop, &|share| on_share.borrow_mut()(share), work)
}
