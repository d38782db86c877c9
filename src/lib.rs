//! Queueing network models, their solvers, and the `qnw` workbench that is built on them.

pub mod files;
pub mod model;
mod numeric;
pub mod solve;
