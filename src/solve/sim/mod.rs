//! Discrete-event simulation.
//!
//! A [`plan::Plan`] holds what all replications share, and an [`engine::Engine`] plays one of them.
//! [`solve`] lengthens them round by round until [`verdict`] is content, and [`summary`] writes the figures.

mod engine;
mod estimate;
mod footprint;
mod plan;
mod random;
mod replication;
mod router;
mod run;
mod scale;
mod summary;
mod tally;
#[cfg(test)]
mod tests;
mod trace;
mod verdict;

pub(super) use run::solve;
pub(crate) use trace::{Move, Place, Trace};
