//! Panels that several screens show.

use ratatui::layout::Rect;

use crate::model::parameter::{Field, Owner};
use crate::report::chart::Chart;
use crate::report::figures::{deviation, percent, titled};
use crate::report::results::{Results, reference_name};
use crate::report::text::{Line, Role, sentence};
use crate::solve::Solution;
use crate::study::{Deviation, Metric};
use crate::tui::app::App;
use crate::tui::live::Figures;
use crate::tui::widgets::Canvas;

/// Why there are no figures; empty when there are some.
pub(super) fn obstacles(figures: Option<&Figures>, width: usize) -> Vec<Line> {
    let Some(figures) = figures else { return vec![Role::Quiet.line("Solving…")] };
    let refusal = figures.outcome.as_ref().and_then(|outcome| outcome.as_ref().err()).map(ToString::to_string);
    let reasons = figures.problems().iter().take(20).map(|problem| problem.message.clone()).chain(refusal);
    reasons.flat_map(|reason| Role::Warning.wrap(&format!("! {}", sentence(&reason)), width)).collect()
}

/// The method and its accuracy, and whether newer figures are on their way.
pub(super) fn verdict(app: &App, results: Option<&Results>) -> Line {
    let mut line = results.map_or(Role::Heading.line("No results"), |results| Line(vec![results.verdict()]));
    match (app.live.is_stale(), app.live.percent()) {
        (is_stale, Some(percent)) => {
            line = Line(vec![
                Role::Heading.span(format!("{} {percent}% ", if is_stale { "stale," } else { "solving" })),
                line.0.remove(0),
            ])
        }
        (true, None) => line.0.insert(0, Role::Quiet.span("stale ")),
        _ => {}
    }
    line
}

/// The true figures, if any are known.
pub(super) fn reference(app: &App) -> Option<std::sync::Arc<Solution>> {
    app.live.truth()?.0?.ok()
}

/// How far approximate figures are off: the worst error of a class's response time.
pub(super) fn check(app: &App, results: &Results, width: usize) -> Vec<Line> {
    let errors = results
        .solution
        .classes
        .iter()
        .filter_map(|class| Some((&class.name, results.deviation(&Metric::response_time(&class.name))?)));
    let beyond_noise = |error: &Deviation| error.relative.abs() - error.margin.unwrap_or(0.0);
    let worst = errors.max_by(|a, b| beyond_noise(&a.1).total_cmp(&beyond_noise(&b.1)));
    let words = match (app.live.truth(), results.reference, worst) {
        (Some((Some(Err(refusal)), _)), ..) => {
            return Role::Warning.wrap(&format!("! The check failed: {refusal}."), width);
        }
        (Some((_, is_final)), Some(reference), Some((name, error))) => {
            let who = if results.solution.classes.len() > 1 { format!("{name}: ") } else { String::new() };
            let margin = error.margin.map_or(String::new(), |margin| format!(", ±{}", percent(margin)));
            format!(
                "{who}{} vs {}{margin}{}",
                deviation(Deviation { margin: None, ..error }),
                reference_name(reference),
                if is_final { "" } else { "…" }
            )
        }
        (Some((_, false)), ..) => "Checking the error…".into(),
        _ if !app.settings.check_in_background && results.solution.accuracy == crate::solve::Accuracy::Approximate => {
            "Error not checked; t checks it.".into()
        }
        _ => return Vec::new(),
    };
    Role::Quiet.wrap(&words, width)
}

/// One class's throughput over its population, or response time over its rate, with the model as it stands.
pub(super) fn curve(app: &App, canvas: &mut Canvas, area: Rect) {
    let figures = app.live.figures().filter(|figures| figures.network.is_ok());
    let Some((curve, figures)) = app.live.curve().zip(figures) else {
        let inner = canvas.panel(area, Role::Heading.line("Throughput"), true);
        return canvas
            .lines(inner, &Role::Quiet.wrap("The curve comes once the model is complete.", inner.width.into()));
    };
    let (model, plan) = (figures.snapshot.model(), &curve.plan);
    let load =
        model.classes.get(curve.class).and_then(|_| Owner::Class(curve.class).at(plan.field).value(model).number());
    let figure = figures.solution().and_then(|solution| plan.metric.read(solution));
    let chart = Chart {
        current: Some((load.unwrap_or(0.0), figure.map_or(f64::NAN, |figure| figure.value))),
        ..curve.chart.clone()
    };
    let title = titled(&plan.metric.to_string(), plan.metric.dimension(), figures.snapshot.workspace.unit);
    let inner = canvas.panel(area, Role::Heading.line(title), false);
    canvas.lines(inner, &chart.lines(inner.width.into(), inner.height.into(), canvas.theme.is_ascii));
    let is_wide = area.width > 64;
    let knee = curve
        .knee
        .filter(|_| plan.field == Field::Population)
        .map(|knee| format!("knee {}", crate::model::number::rounded(knee, 3)));
    let parts = [
        is_wide.then(|| format!("● now · curve {}, bounds dotted", curve.trust)),
        knee,
        Some(format!("by {}", plan.field.name())),
    ];
    canvas.footer(area, Role::Quiet.line(parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")));
}

/// The workspace's notes, if there is room for some.
pub(super) fn notes(app: &App, canvas: &mut Canvas, area: Rect) {
    const FIRST_STEPS: &str = "Enter edits a cell, and Tab then goes on to the next. a adds a class or a center, and e shows all of a row's fields. A table of demands can be pasted in.";
    let workspace = app.session.workspace();
    if area.height < 3 || app.is_presenting {
        return;
    }
    let (title, text) =
        if workspace.notes.is_empty() { ("First steps", FIRST_STEPS) } else { ("Notes", workspace.notes.as_str()) };
    let inner = canvas.panel(area, Role::Heading.line(title), true);
    let lines = Role::Plain.wrap(text, inner.width.into());
    if lines.len() > inner.height.into() && !workspace.notes.is_empty() {
        canvas.footer(area, Role::Quiet.line("n shows all"));
    }
    canvas.paragraph(inner, lines);
}
