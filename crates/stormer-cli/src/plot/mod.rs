//! The density picture: measured against predicted above, the residual of each block below.
//!
//! [`figure`] chooses what is shown, [`axis`] where, and [`draw`] how; [`destination`] saves it.

mod axis;
mod destination;
mod draw;
mod figure;

use stormer_count::Block;

use crate::error::{Error, Result};
pub(crate) use destination::Destination;

/// The picture of `blocks`, which are contiguous and ascending, as an SVG document.
pub(crate) fn svg(blocks: &[Block]) -> Result<String> {
    let figure = figure::Figure::new(blocks)?;
    draw::svg(&figure).map_err(|error| Error::failed(format!("cannot draw the picture: {error}")))
}
