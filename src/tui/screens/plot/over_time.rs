//! The Plot screen while its parameter is time.

use std::sync::Arc;
use std::time::Duration;

use crate::model::{SavedSweep, Units, Workspace};
use crate::report::chart::Chart;
use crate::report::results::verdict;
use crate::report::text::sentence;
use crate::report::transient;
use crate::solve::{Options, TransientMethod};
use crate::study::search::When;
use crate::study::transient::{
    Course, Effort, TimePlan, is_of_arrivals, is_over_time, usual_times,
};
use crate::study::{Goal, Metric, StudyError, checked};
use crate::tui::app::App;
use crate::tui::complaint::{Attempt, Complaint};
use crate::tui::dialog::{Item, Menu, Prompt};
use crate::tui::keys::Action;
use crate::tui::session::Snapshot;
use crate::tui::state::Screen;
use crate::tui::state::plot::Followed;
use crate::tui::studies::{set_sweep, sweep};
use crate::tui::task::{Task, Worker};

/// The pause after an edit before more than a glance is spent on it.
const PAUSE: Duration = Duration::from_millis(150);

/// Starts following the model anew if it or the sweep has changed. The last curves stay in sight
/// meanwhile.
pub(super) fn keep_current(app: &mut App, sweep: SavedSweep) {
    let snapshot = app.session.snapshot();
    let is_same_sweep = app.plot.over_time.key().is_some_and(|key| key.1 == sweep);
    let key = (snapshot.clone(), sweep.clone());
    app.plot.over_time.ensure(key, |old| {
        let plan = TimePlan::new(&snapshot.workspace, snapshot.index, &sweep).map(Arc::new);
        let last = old.filter(|_| is_same_sweep);
        let last = last.and_then(|task| task.get().clone().ok());
        let start = plan.clone().map_err(Complaint::from).map(|plan| {
            last.unwrap_or(Followed {
                plan,
                courses: Arc::default(),
            })
        });
        Task::spawn(&app.events, start, move |worker| {
            if let Ok(plan) = plan {
                follow(worker, &plan, &snapshot.workspace);
            }
        })
    });
}

/// A glance at once, and after a pause whatever is not exact yet.
fn follow(worker: &Worker<Attempt<Followed>>, plan: &Arc<TimePlan>, workspace: &Workspace) {
    let options = worker.options();
    let show = |courses: &[Course]| {
        let followed = Followed {
            plan: plan.clone(),
            courses: courses.into(),
        };
        // What a stop has cut short must not stay in sight.
        if !options.is_stopped() {
            worker.publish(|state| *state = Ok(followed));
        }
    };
    let mut courses = plan.follow(workspace, Effort::Glance, &options);
    plan.settle(workspace, &mut courses, Effort::Glance, &options);
    show(&courses);
    if !courses.iter().all(Course::is_final) && worker.rest(PAUSE) {
        let mut closer = plan.follow(workspace, Effort::Full, &options);
        for (new, old) in closer.iter_mut().zip(courses) {
            new.steady = old.steady;
        }
        courses = closer;
        show(&courses);
    }
    let lacks_steady_state = |course: &Course| {
        let steady = course.steady.as_ref();
        steady.is_none_or(|steady| plan.metrics.iter().any(|own| own.read(steady).is_none()))
    };
    if courses.iter().any(lacks_steady_state) && worker.rest(PAUSE) {
        plan.settle(workspace, &mut courses, Effort::Full, &options);
        show(&courses);
    }
}

fn followed(app: &App) -> Attempt<Followed> {
    let task = app.plot.over_time.task().ok_or(Complaint::NoPlot)?;
    task.get().clone()
}

/// The chart in the units that `units` picks, and how far it can be trusted.
pub(super) fn chart(app: &App, units: fn(&Workspace) -> Units) -> Attempt<(Chart, String)> {
    let Followed { plan, courses } = followed(app)?;
    let charts = transient::charts(&plan, &courses, units(app.session.workspace()));
    let chart = transient::readable(charts.first().ok_or(Complaint::NoRow("center"))?);
    let mut caption = transient::caption(&plan, &courses);
    if app.plot.over_time.is_done() {
        for caution in transient::cautions(&courses) {
            caption += &format!("\n! {}", sentence(&caution));
        }
    }
    Ok((chart, caption))
}

/// `None` for what works as it does over any other parameter.
pub(super) fn act(app: &mut App, sweep: SavedSweep, action: Action) -> Option<Attempt> {
    Some(match action {
        Action::Figure => choose_figure(app, sweep),
        Action::Method => choose_methods(app, sweep),
        Action::Seek => ask_goal(app),
        Action::Bounds => Err("there are no bounds over time; x chooses another parameter".into()),
        _ => return None,
    })
}

/// Asks for the times, and makes time the parameter of the saved sweep.
pub(super) fn ask_times(app: &mut App) -> Attempt {
    let old = sweep(app).unwrap_or_default();
    let usual = || usual_times(app.session.model(), app.session.workspace().unit);
    let present = old.times().map_or_else(usual, String::from);
    let prompt = Prompt::new("Times", &present, move |app, times| {
        let mut sweep = SavedSweep {
            vary: SavedSweep::over_time(times).vary,
            with: None,
            ..old.clone()
        };
        if old.times().is_none() {
            sweep.metric = None;
            sweep
                .methods
                .retain(|name| TransientMethod::named(name).is_ok());
        }
        set_sweep(app, sweep)?;
        app.screen = Screen::Plot;
        Ok(())
    });
    app.ask(prompt.helping(
        "Like 0..60:5, 08:00..18:00:30min or 1,5,20. The model starts at 0, empty but for its \
         initial jobs.",
    ))
}

fn choose_figure(app: &mut App, sweep: SavedSweep) -> Attempt {
    let metrics = Metric::all(app.session.model()).filter(is_over_time);
    let choices = metrics.take(20_000).map(|own| own.to_string()).collect();
    let shown = followed(app).ok();
    let shown = shown.and_then(|followed| followed.plan.metrics.first().map(Metric::to_string));
    let present = shown.unwrap_or_default();
    let react = move |app: &mut App, text: &str| {
        let sweep = SavedSweep {
            metric: Some(text.into()),
            ..sweep.clone()
        };
        set_sweep(app, sweep)
    };
    app.ask(Prompt::among("Figure to plot", choices, &present, react))
}

fn choose_methods(app: &mut App, sweep: SavedSweep) -> Attempt {
    let all: Vec<&TransientMethod> = TransientMethod::all().collect();
    let followed = followed(app).ok();
    let obstacle = |method: &TransientMethod| {
        let Followed { plan, courses } = followed.as_ref()?;
        let network = courses.first()?.network.as_ref().ok()?;
        method.applies(network, &plan.timeline).err()
    };
    let item = |method: &&TransientMethod| match obstacle(method) {
        Some(why) => Item::new(method.name(), &format!("not here: {why}")),
        None => Item::new(method.name(), method.summary()),
    };
    let items = all.iter().map(item).collect();
    let shown = followed.as_ref().map(|own| own.plan.shown_methods());
    let are_on: Vec<bool> = (all.iter())
        .map(|method| shown.is_some_and(|shown| shown.contains(method)))
        .collect();
    let is_on = |index: usize| are_on[index];
    app.ask(Menu::checklist(
        "Methods to plot",
        items,
        is_on,
        move |app, on| {
            let sweep = SavedSweep {
                methods: on.iter().map(|&index| all[index].name().into()).collect(),
                ..sweep.clone()
            };
            set_sweep(app, sweep)
        },
    ))
}

fn ask_goal(app: &mut App) -> Attempt {
    let plan = followed(app)?.plan;
    let metric = plan.metrics.first().ok_or(Complaint::NoRow("center"))?;
    let wants_more = ["throughput", "service_level"].contains(&metric.figure.name);
    let start = format!("{metric}{}", if wants_more { ">=" } else { "<=" });
    let help = match is_of_arrivals(metric) {
        true => {
            "Add the limit. The answer is the first time at which it holds for a job that arrives \
             then."
        }
        false => "Add the limit. The answer is the first time at which it holds.",
    };
    let prompt = Prompt::new("When is this goal met?", &start, move |app, text| {
        let from = app.session.snapshot();
        let goals = Goal::read_all(text, from.model(), from.workspace.unit)?;
        let plan = plan.clone();
        app.start_errand("Seeking", move |worker| {
            let answer = seek(&from, &plan, &goals, &worker.options());
            Box::new(move |app| {
                let (time, message) = answer?;
                let times = plan.timeline.times();
                let point = time.map(|time| times.partition_point(|at| *at < time));
                app.plot.cursor = point.or(app.plot.cursor);
                app.tell(&message);
                Ok(())
            })
        });
        Ok(())
    });
    app.ask(prompt.amending().helping(help))
}

/// The time at which `goals` come to hold within the plot, and that in words.
fn seek(
    from: &Snapshot,
    plan: &TimePlan,
    goals: &[Goal],
    options: &Options,
) -> Result<(Option<f64>, String), StudyError> {
    let mut units = plan.units;
    for goal in goals {
        goal.note_unit(&mut units);
    }
    let when = When {
        model: from.model(),
        network: &checked(&from.workspace, from.model(), options)?,
        goals,
        method: plan.methods[0],
        units,
        style: plan.style,
    };
    let times = plan.timeline.times();
    let start = if times.len() > 1 { times[0] } else { 0.0 };
    let sought = when.seek([start, plan.timeline.horizon()], options)?;
    let trust = sought
        .solution
        .map(|at| format!(" ({})", verdict(&at).text));
    Ok((sought.value, sought.message + &trust.unwrap_or_default()))
}
