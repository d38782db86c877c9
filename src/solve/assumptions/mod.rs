//! What a network uses, whether it is stable, and the laws that every answer must pass.

mod balancing;
pub(crate) mod effect;
mod ergodicity;
pub(crate) mod guard;
mod laws;
pub(crate) mod stability;

#[cfg(test)]
mod tests;
