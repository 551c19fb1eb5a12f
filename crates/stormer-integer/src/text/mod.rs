//! Numbers and polynomials as people write them. Read [`expression`] first: [`polynomial`] takes
//! its numerals and its operators from there. The reader of formulas shares [`scanner`] and [`layout`].

mod decimal;
mod expression;
mod fault;
mod layout;
mod pasted;
mod polynomial;
mod scanner;

pub use expression::{parse_scaled, parse_whole};
pub use fault::Fault;
pub use layout::{CLOSING, Spellings};
pub(crate) use polynomial::parse_coefficients;
pub use scanner::{Scanner, is_blank};
