//! The files of JMVA, the analytic solver of the Java Modelling Tools.

mod export;
mod import;
mod station;
mod what_if;
mod xml;

pub(super) use export::write;
pub(super) use import::read;

/// Characters in the first paragraph of a description that still passes for a title.
const LONGEST_TITLE: usize = 120;
