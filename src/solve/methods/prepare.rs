//! From a workspace's model to a network, with batch times taken from other models.

use crate::model::parameter::{Field, Owner};
use crate::model::{Discipline, Model, Network, Problem, Workspace};
use crate::solve::{Accuracy, Method, Options, Refusal};

/// The largest batch whose time is taken from a model.
const LARGEST_BATCH: u32 = 1_000;
/// With a budget below this many seconds there is no time to check batch times by simulation.
const HURRIED: f64 = 0.1;

/// Why a center gets no batch times from its `batch_model`.
#[derive(Debug, thiserror::Error)]
enum NoTimes {
    #[error("only a bulk center has batch times; clear batch_model")]
    NotBulk,
    #[error("{0}")]
    NoSuchModel(String),
    #[error("in the model `{0}`, {1}")]
    Invalid(String, Problem),
    #[error(
        "`{0}` must have one closed class, whose population (1 to {LARGEST_BATCH}) is the batch \
         limit"
    )]
    NotOneClosedClass(String),
    #[error("`{0}`: {1}")]
    Refused(String, Refusal),
}

/// Checks `model`, looking up in `workspace` the models that give its bulk centers their batch
/// times.
pub fn network(workspace: &Workspace, model: &Model) -> Result<Network, Vec<Problem>> {
    network_with(workspace, model, &Options::default())
}

pub(crate) fn network_with(
    workspace: &Workspace,
    model: &Model,
    options: &Options,
) -> Result<Network, Vec<Problem>> {
    if model
        .centers
        .iter()
        .all(|center| center.batch_model.is_none())
    {
        return Network::new(model);
    }
    let mut model = model.clone();
    for (index, center) in model.centers.iter_mut().enumerate() {
        let Some(source) = center.batch_model.take() else {
            continue;
        };
        let found = match center.discipline {
            Discipline::Bulk(_) => batch_times(workspace, &source, options),
            _ => Err(NoTimes::NotBulk),
        };
        let (times, accuracy) = found.map_err(|why| {
            let cell = Owner::Center(index).at(Field::BatchModel);
            vec![Problem::new(cell, format!("{}: {why}", center.name))]
        })?;
        if accuracy != Accuracy::Exact {
            let label = accuracy.label();
            let doubt = format!(
                "the batch times of {} from `{source}` are {label}",
                center.name
            );
            model.doubts.0.push(doubt);
        }
        center.discipline = Discipline::Bulk(times.iter().map(|time| time / times[0]).collect());
        for service in center.service.values_mut() {
            service.time = times[0];
        }
    }
    Network::new(&model)
}

/// The response times of the closed model `name` with 1, 2, .. jobs, and the label of the first
/// that is not exact.
fn batch_times(
    workspace: &Workspace,
    name: &str,
    options: &Options,
) -> Result<(Vec<f64>, Accuracy), NoTimes> {
    let index = workspace
        .find_model(name)
        .map_err(|why| NoTimes::NoSuchModel(why.to_string()))?;
    let mut network = Network::new(&workspace.models[index])
        .map_err(|mut problems| NoTimes::Invalid(name.into(), problems.remove(0)))?;
    let &[largest @ 1..=LARGEST_BATCH] = network.populations().as_slice() else {
        return Err(NoTimes::NotOneClosedClass(name.into()));
    };
    let mut each = options.unobserved().needing(|_| true);
    each.budget /= f64::from(largest);
    each.percentiles.clear();
    let mut times = Vec::new();
    let mut accuracy = Accuracy::Exact;
    for jobs in 1..=largest {
        network.set_populations(&[jobs]);
        let quick = (options.budget < HURRIED).then(|| Method::analytic().solve(&network, &each));
        let outcome = quick
            .filter(Result::is_ok)
            .unwrap_or_else(|| Method::auto().solve(&network, &each));
        let solution = outcome.map_err(|refusal| NoTimes::Refused(name.into(), refusal))?;
        times.push(solution.classes[0].response_time);
        if accuracy == Accuracy::Exact {
            accuracy = solution.accuracy;
        }
    }
    Ok((times, accuracy))
}
