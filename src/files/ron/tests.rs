//! Every field of the model, typed, saved and read back.

use crate::files::{self, Format};
use crate::model::parameter::{Field, Kind, Owner};
use crate::model::value::choices;
use crate::model::{Model, Parameter, Problem, TimeUnit, Workspace};

/// A part of each sort, in the first file format.
const PLAIN: &str = r#"(version: 1, models: [(
    name: "m",
    classes: [(name: "A", workload: Closed(population: 1)), (name: "B", workload: Closed(population: 1))],
    centers: [(name: "P", service: {"A": (time: 1)}), (name: "Q")],
    regions: [(name: "R", centers: ["P"], limit: 1)],
    channels: [(name: "C", disks: {"P": (transfer: 0, rotation: 0)})],
)])"#;

fn read(text: &str) -> Workspace {
    files::read(text.as_bytes(), "-", Some(Format::Ron))
        .unwrap()
        .workspace
}

fn written(workspace: &Workspace) -> String {
    files::write(workspace, 0, Format::Ron).unwrap().text
}

fn set(model: &mut Model, path: &str, text: &str) {
    Parameter::parse(path, model)
        .unwrap()
        .set(model, text, TimeUnit::Seconds)
        .unwrap();
}

/// A workspace in which `cell` has been typed, with what was typed.
fn with_a_value_in(cell: Parameter) -> (Workspace, &'static str) {
    let mut workspace = read(PLAIN);
    let model = &mut workspace.models[0];
    match cell.field {
        Field::Rate => set(model, "A.workload", "Open"),
        Field::Thresholds => set(model, "P.discipline", "Ppcp"),
        Field::BatchFactors => set(model, "P.discipline", "Bulk"),
        Field::UpShape | Field::RepairShape => set(model, "P.failures.up", "9"),
        Field::PatienceShape => set(model, "P.A.patience", "9"),
        Field::Drawn => set(
            model,
            &format!("{}.choose", cell.owner.path(model)),
            "ShortestOf(7)",
        ),
        _ => {}
    }
    let text = match cell.field.kind() {
        Kind::Time | Kind::Rate | Kind::Number => "0.25",
        Kind::Whole => "3",
        Kind::Text => "other",
        Kind::Choice => choices(cell.field).last().unwrap().0,
        Kind::List => "0.25, 0.75",
        Kind::Shape => "Erlang(3)",
        Kind::Names | Kind::Center => "Q",
        Kind::Shares => "P: 0.25, Q: 0.75",
        Kind::Switches => "P as B: 0.25, Q as B: 0.5",
        Kind::Schedule => "0: 2, 1.5: 0",
    };
    cell.set(model, text, TimeUnit::Seconds).unwrap();
    (workspace, text)
}

#[test]
fn every_field_is_typed_saved_and_found_again() {
    for cell in Parameter::every_stored() {
        let (workspace, text) = with_a_value_in(cell);
        let model = &workspace.models[0];
        assert_eq!(cell.text(model), text, "{cell:?}");
        assert_eq!(Parameter::parse(&cell.path(model), model), Ok(cell));
        assert!(
            !cell.is_default(model) && cell.wants_column(model),
            "{cell:?}"
        );

        let saved = written(&workspace);
        let opened = files::read(saved.as_bytes(), "-", None).unwrap();
        assert_eq!(opened.workspace, workspace);
        // An error in the cell is shown in the line that has it.
        let explained = opened.explain(0, &Problem::new(cell, ""));
        let word = cell.field.place_in_file().last().unwrap();
        assert!(
            explained.contains(&format!("{word}: ")),
            "{cell:?}: {explained}"
        );
    }
}

#[test]
fn a_file_has_version_2_only_while_it_uses_a_later_field() {
    let first_release = "name workload population think rate shape priority weight min_throughput \
                         start discipline servers speeds capacity lines batch_model time visits \
                         next finish centers limit mean disks transfer rotation";
    for cell in Parameter::every_stored() {
        let (mut workspace, text) = with_a_value_in(cell);
        let word = cell.field.place_in_file()[0];
        let is_old_field = first_release.split_whitespace().any(|old| old == word)
            || cell.field == Field::WhenFull;
        let is_old = is_old_field && !["Switched", "Join"].contains(&text);
        assert_eq!(
            written(&workspace).contains("version: 1,"),
            is_old,
            "{cell:?}"
        );

        let depends_on_another = cell.field.mean_field().is_some();
        if cell.clear(&mut workspace.models[0]).is_ok() && !depends_on_another {
            let model = &workspace.models[0];
            assert!(
                cell.is_default(model) || cell.text(model).is_empty(),
                "{cell:?}"
            );
            assert!(written(&workspace).contains("version: 1,"), "{cell:?}");
        }
    }
    let mut workspace = read(PLAIN);
    set(&mut workspace.models[0], "P.A.shape", "Gamma(2)");
    assert!(written(&workspace).contains("version: 2,"));
}

#[test]
fn a_view_sets_the_fields_behind_it() {
    let model = &mut read(PLAIN).models[0];
    for (path, text) in [
        ("P.A.next", "Q: 0.3"),
        ("P.A.finish", "0.6"),
        ("P.A.next_as", "Q as B: 0.1"),
        ("P.A.switching", "40%"),
        ("A.batch_size", "2.25"),
    ] {
        set(model, path, text);
    }
    let text = |path| Parameter::parse(path, model).unwrap().text(model);
    assert_eq!(
        ["P.A.next", "P.A.finish", "P.A.next_as", "A.batch"].map(text),
        ["Q: 0.2", "0.4", "Q as B: 0.4", "0, 0.75, 0.25"]
    );

    let before = model.clone();
    let factor = Parameter::parse("population_factor", model).unwrap();
    assert!(
        factor
            .set(model, "2e6", TimeUnit::Seconds)
            .unwrap_err()
            .contains("population must be")
    );
    assert_eq!(*model, before);
}

#[test]
fn renaming_and_deleting_keep_every_reference() {
    let mut workspace = read(PLAIN);
    let model = &mut workspace.models[0];
    for (path, text) in [
        ("A.start", "Q"),
        ("P.overflow", "Q"),
        ("P.A.next", "Q: 0.5"),
        ("P.A.next_as", "Q as B: 0.5"),
        ("P.B.time", "1"),
        ("P.B.initial", "1"),
        ("R.B.limit", "1"),
        ("R.B.size", "2"),
        ("R.centers", "P, Q"),
        ("C.disks", "Q"),
    ] {
        set(model, path, text);
    }
    let before = written(&workspace);
    set(&mut workspace.models[0], "Q.name", "X");
    set(&mut workspace.models[0], "B.name", "Y");
    assert_eq!(
        written(&workspace),
        before.replace("\"Q\"", "\"X\"").replace("\"B\"", "\"Y\"")
    );
    for (row, name) in [(Owner::Center(1), "\"X\""), (Owner::Class(1), "\"Y\"")] {
        let mut smaller = workspace.clone();
        smaller.models[0].remove(row);
        assert!(!written(&smaller).contains(name));
    }
}
