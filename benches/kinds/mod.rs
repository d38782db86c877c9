//! What the benchmarks of accuracy share.

/// The kinds of random model that stand for networks as practitioners build them.
pub const APPLIED: [&str; 7] = [
    "services",
    "lines",
    "buffers",
    "open-priority",
    "crowds",
    "many-classes",
    "pools",
];
