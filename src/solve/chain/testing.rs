//! Networks for the tests of the methods that use chains.

use crate::files::{self, Format};
use crate::model::Network;

/// The network of a model given by its fields, without its name.
pub(crate) fn network(fields: &str) -> Network {
    let text = format!(r#"(version: 1, title: "test", models: [(name: "base", {fields})])"#);
    let opened = files::read(text.as_bytes(), "test", Some(Format::Ron)).unwrap();
    Network::new(&opened.workspace.models[0]).unwrap()
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "found {found}, expected {expected}");
}
