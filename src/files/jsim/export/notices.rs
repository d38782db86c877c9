//! What a model loses on its way to JSIM, and where JMT's figures will differ.

use super::graph::{Graph, Role};
use super::regions::{has_sizes, whole_size};
use super::sections::{has_line, plain_servers};
use super::time::is_held;
use crate::files::Format;
use crate::files::losses::Losses;
use crate::model::network::{Center, Region};
use crate::model::{Choose, Discipline, Feature, Features, Model, TimeUnit, WhenFull, Workspace};

#[rustfmt::skip]
const HELD: Features = {
    use Feature::*;
    Features::NONE.and(&[
        Open, Closed, ThinkShape, Arrivals, ExplicitRouting, Switching, RoundRobin, JoinShortest, ForkJoin, Quorum,
        Delay, Sharing, Bias, Lcfs, LcfsNonPreemptive, RandomOrder, ShortestFirst, ShortestRemaining, Priority, NonPreemption,
        Servers, Speeds, ServiceShape, InfiniteVariance, Capacity, WaitOutside, Blocking, ClosedLoss,
        Patience, PatienceShape, Balking, Region, ClassLimits,
    ])
};

pub(super) fn notices(workspace: &Workspace, model: &Model, graph: &Graph) -> Vec<String> {
    let network = graph.network;
    let mut losses = Losses::new(workspace, model, network, Format::Jsim, HELD);
    let unit = Some(workspace.unit).filter(|unit| *unit != TimeUnit::Seconds);
    losses.add("unit of time", unit.map(TimeUnit::symbol));
    losses.add(
        "place for them",
        (!workspace.notes.is_empty()).then_some("the notes"),
    );
    losses.add("region within another", &graph.regions.nested);
    let unvisited =
        (0..network.centers.len()).filter(|&center| graph.node_of(Role::Center(center)).is_none());
    losses.note(
        "Left out, as no job would come there",
        unvisited.map(|center| &network.centers[center].name),
    );
    of_centers(&mut losses, graph);
    of_routing(&mut losses, graph);

    let regions = |applies: &dyn Fn(&Region) -> bool| -> Vec<&String> {
        let regions = graph.regions.kept.iter().filter(|region| applies(region));
        regions.map(|region| &region.name).collect()
    };
    let classes = || 0..network.classes.len();
    losses.note(
        "Sizes were rounded to whole numbers, as JMT needs",
        regions(&|region| {
            classes().any(|class| whole_size(region, class) != region.mean_size(class))
        }),
    );
    losses.note(
        "JMT takes the last region's sizes for all, so its results will differ",
        regions(&has_sizes).into_iter().rev().skip(1),
    );
    let is_ranked = classes().any(|class| priority(graph, class) != priority(graph, 0));
    losses.note(
        "JMT lets jobs of a higher priority or a smaller size into a region first, so its results \
         will differ",
        regions(&|region| {
            let waits = region.when_full == WhenFull::Wait || graph.is_closed.contains(&true);
            waits
                && (is_ranked
                    || classes().any(|class| whole_size(region, class) != whole_size(region, 0)))
        }),
    );
    losses.notices
}

/// Priorities that no center uses are not written, since JMT would use them at regions.
pub(super) fn priority(graph: &Graph, class: usize) -> i32 {
    let network = graph.network;
    if !network
        .centers
        .iter()
        .any(|center| center.discipline.has_priorities())
    {
        return 0;
    }
    // JMT's editor takes none below 0.
    let least = network
        .classes
        .iter()
        .map(|class| class.priority)
        .fold(0, i32::min);
    network.classes[class].priority - least
}

fn of_centers(losses: &mut Losses, graph: &Graph) {
    let network = graph.network;
    let mut note = |sentence: &str, applies: &dyn Fn(usize, &Center) -> bool| {
        let centers = network
            .centers
            .iter()
            .enumerate()
            .filter(|(index, center)| applies(*index, center));
        losses.note(sentence, centers.map(|(_, center)| &center.name));
    };
    note(OTHER_SHAPE, &|_, center| {
        let patience = center
            .patience
            .iter()
            .flatten()
            .map(|patience| &patience.shape);
        !center
            .service
            .iter()
            .map(|service| &service.shape)
            .chain(patience)
            .all(is_held)
    });
    note(
        "Only later releases of JMT have preemption by priority or by remaining time; earlier \
         ones do not run the file",
        &|_, center| {
            matches!(
                center.discipline,
                Discipline::PreemptivePriority | Discipline::ShortestRemaining
            )
        },
    );
    note(
        "Speeds became times that JMT draws by the load when service begins, so its results will \
         differ",
        &|_, center| plain_servers(center).is_none(),
    );
    note(
        "JMT loses a closed job for good, so its results will differ",
        &|index, _| network.loses_closed_jobs(index),
    );
    note(
        "JMT stalls a source at a full center, and no station behind a balancer or a class \
         switch, so its results will differ",
        &|index, _| graph.blocking_unlike.contains(&index),
    );
    note(
        "JMT counts a job that waits for room at the full center, so its queue lengths will differ",
        &|index, center| {
            center.capacity.is_some()
                && center.when_full != WhenFull::Drop
                && !graph.regions.holds_capacity(network, index)
        },
    );
    note(
        "Balking was left out where no job waits or the class also has patience, as JMT has none \
         there",
        &|_, center| {
            (0..center.balk.len()).any(|class| {
                let balks_early = center
                    .balk(class)
                    .iter()
                    .take(center.servers as usize + 1)
                    .any(|chance| *chance > 0.0);
                !center.balk(class).is_empty()
                    && (balks_early || !has_line(center) || center.patience(class).is_some())
            })
        },
    );
    let odd = network
        .classes
        .iter()
        .filter(|class| !is_held(&class.shape));
    losses.note(OTHER_SHAPE, odd.map(|class| &class.name));
}

const OTHER_SHAPE: &str =
    "A shape that JMT lacks kept only its mean, and its variance if it has one";

fn of_routing(losses: &mut Losses, graph: &Graph) {
    let is_fork = |role| matches!(role, Role::Center(center) if graph.network.centers[center].discipline == Discipline::Fork);
    let forks = graph.nodes.iter().filter(|node| is_fork(node.role));
    let chancy = forks.filter(|node| {
        node.ways
            .values()
            .any(|ways| ways.values().all(|tasks| *tasks < 1.0))
    });
    losses.note(
        "JMT loses a job that gets no task, so its results will differ",
        chancy.map(|node| &node.name),
    );
    let sampling = graph
        .nodes
        .iter()
        .filter(|node| matches!(node.choose, Choose::ShortestOf(_)));
    losses.note(
        "Some releases of JMT take the shortest of all queues, and not of those drawn, so their \
         results will differ",
        sampling.map(|node| &node.name),
    );
    let can_be_blocked = |link: &usize| {
        graph.nodes[*link]
            .links
            .iter()
            .any(|&next| graph.blocking_center(next).is_some())
    };
    let comparing = graph
        .nodes
        .iter()
        .filter(|node| matches!(node.choose, Choose::Shortest | Choose::ShortestOf(_)));
    losses.note(
        "JMT's shortest queue does not count the jobs that are blocked there, so its results will \
         differ",
        comparing
            .filter(|node| node.links.iter().any(can_be_blocked))
            .map(|node| &node.name),
    );
    let nodes = graph.nodes.iter().enumerate();
    let looping =
        nodes.filter(|(index, node)| node.role == Role::Think && node.links.contains(index));
    losses.note(
        "Some jobs visit no center, so think time reads back as a delay center",
        looping.map(|(_, node)| &node.name),
    );
}
