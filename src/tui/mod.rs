//! The workbench.

pub(crate) fn run(_: Option<&std::path::Path>, _: bool) -> Result<(), String> {
    Err("use `qnw solve FILE`".into())
}
