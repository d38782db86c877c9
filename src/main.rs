//! The `qnw` program.

fn main() {}
