//! A checked [`Network`](crate::model::Network) in, a [`Solution`] out.

mod chain;
mod ctmc;
mod options;
mod sim;
mod solution;

pub use options::{Options, Refusal};
pub use solution::{
    Accuracy, Bounds, CenterFigures, ChannelFigures, ClassFigures, GoalOutcome, HalfWidths, Histogram, RegionFigures,
    ServiceFigures, Solution, StoppedBy,
};
