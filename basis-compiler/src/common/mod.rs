//! What every other part needs: errors with their places, the stated limits, and reports of progress.

pub(crate) mod diagnostic;
pub(crate) mod limits;
pub(crate) mod progress;
pub(crate) mod write;
