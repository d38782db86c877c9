//! What can be wrong with a model whose cells are each right. All their wording is here.

use crate::model::limits;

/// It displays as the place, the cause and the cure.
#[derive(Debug, thiserror::Error)]
pub(super) enum Defect<'a> {
    #[error("the model has no {0}; add one")]
    Empty(&'static str),
    #[error("no class has jobs of its own; make one Open or Closed")]
    AllSwitched,

    // Classes.
    #[error("{0} is open, so its throughput is its rate; clear min_throughput")]
    GoalOfOpenClass(&'a str),
    #[error("{class} is {kind}, so it has no {field}; clear it")]
    NotForWorkload {
        class: &'a str,
        kind: &'static str,
        field: &'static str,
    },
    #[error(
        "no job ever becomes the switched class {0}; name it in a next_as that jobs reach, or \
         give it jobs of its own"
    )]
    NeverBecome(&'a str),
    #[error("{0} visits no center; give it a time at one")]
    NoVisits(&'a str),
    #[error(
        "a job of {class} that is lost at {center} would be back in no time, for ever; give \
         {class} a think time, or let its jobs wait"
    )]
    EndlessRetry { class: &'a str, center: &'a str },
    #[error(
        "{jobs} jobs of {class} are present at first, but its population is {population}; lower \
         initial"
    )]
    InitialOverPopulation {
        class: &'a str,
        jobs: u64,
        population: u32,
    },
    #[error(
        "the last time in the {field} of {name} is {from}, which is not within the period of \
         {period}; remove it, or lengthen the period"
    )]
    BeyondPeriod {
        field: &'static str,
        name: &'a str,
        from: f64,
        period: f64,
    },

    // Routing.
    #[error(
        "{class} has routing at {center} but no start; say where its jobs begin, or clear next \
         and finish"
    )]
    NoStart { class: &'a str, center: &'a str },
    #[error("{what} add up to {total}; make that 1")]
    Unbalanced { what: String, total: f64 },
    /// Only a notice.
    #[error("{what} add up to {total}, which was taken for rounding and scaled to 1")]
    Rounded { what: String, total: f64 },
    #[error("{class} is routed to {center} but has no time there; give it one")]
    NoTime { class: &'a str, center: &'a str },
    #[error("jobs of {class} can never leave {centers}; give one of these {way_out}")]
    Trap {
        class: &'a str,
        centers: String,
        way_out: &'static str,
    },
    #[error("{class} has no centers to choose among; list them in {list}, or set choose to Random")]
    NothingToChoose { class: &'a str, list: &'static str },
    #[error(
        "jobs become {class} at {center}, which is not on its laps; give it visits there, or \
         explicit routing"
    )]
    OffTheLaps { class: &'a str, center: &'a str },
    #[error(
        "jobs become {0} on their way, so it has no first lap to go in order from; set its route \
         to Laps"
    )]
    SwitchIntoOrder(&'a str),
    #[error(
        "{class} goes in order, so it can visit {center} {} times at most; lower its visits, or \
         set its route to Laps",
        limits::LAPS
    )]
    TooManyLaps { class: &'a str, center: &'a str },
    #[error("jobs of {0} reach more than {limit} pairs of a class and a center; merge some", limit = limits::CHAIN)]
    LongChain(&'a str),

    // Forks and joins.
    #[error("the fork {0} has no join; list a Join after its branches, or route its tasks to one")]
    ForkWithoutJoin(&'a str),
    #[error(
        "{class} comes to the join {join} without passing a fork; put a Fork before it, or route \
         {class} past it"
    )]
    JoinWithoutFork { class: &'a str, join: &'a str },
    #[error("the tasks of {fork} end at both {first} and {second}; route them all to one join")]
    TwoJoins {
        fork: &'a str,
        first: &'a str,
        second: &'a str,
    },
    #[error("a task of {fork} finishes at {center} without its join; route it to the Join instead")]
    TaskFinishes { fork: &'a str, center: &'a str },
    #[error(
        "the fork {fork} sends no tasks for {class}; give it centers in next, or list some before \
         its join"
    )]
    NoTasks { fork: &'a str, class: &'a str },
    #[error("a fork sends tasks to all of next, so {0} cannot {1}; clear that")]
    NotAtFork(&'a str, &'static str),
    #[error("the tasks of {0} come back to it and split without end; route them to its join first")]
    ForkInItself(&'a str),
    #[error("forks nest {limit} deep at most, and {0} lies deeper; join some first", limit = limits::FORK_DEPTH)]
    ForksTooDeep(&'a str),
    #[error(
        "a job has {} tasks at most, and at {fork} it may have {tasks}; send fewer",
        limits::TASKS
    )]
    TooManyTasks { fork: &'a str, tasks: f64 },
    #[error("{join} needs {needs} tasks, but {fork} sends {tasks} at most; lower needs")]
    NeedsTooMany {
        join: &'a str,
        needs: u32,
        fork: &'a str,
        tasks: f64,
    },
    #[error(
        "a branch of a fork cannot be repeated in order, as {class} asks at {center}; give it 1 \
         visit at most, or set the route to Laps"
    )]
    RepeatedBranch { class: &'a str, center: &'a str },
    #[error(
        "{center} is a {kind}, which takes no time; set the time of {class} to 0, or serve it at \
         a center of its own"
    )]
    TimeAtInstant {
        center: &'a str,
        kind: &'static str,
        class: &'a str,
    },

    // Centers.
    #[error("{center} is a {kind} center, which has no {field}; clear {pronoun}")]
    NotForDiscipline {
        center: &'a str,
        kind: &'static str,
        field: &'static str,
        pronoun: &'static str,
    },
    #[error("{center} takes its batch times from the model `{model}`, which is not at hand")]
    NoBatchModel { center: &'a str, model: &'a str },
    #[error("{center} has {servers} servers but {speeds} server_speeds; give one for each server")]
    SpeedCount {
        center: &'a str,
        servers: u32,
        speeds: usize,
    },
    #[error("{0} has both speeds and server_speeds; keep one")]
    TwoKindsOfSpeed(&'a str),
    #[error("the failures of {0} need a time above 0 for {1}; give one, or clear it")]
    NoFailureTime(&'a str, &'static str),
    #[error(
        "the overflow of {0} leads in a circle; clear one, so that a job which finds all full is \
         lost"
    )]
    OverflowLoop(String),
    #[error(
        "{center} overflows to the {kind} {target}, which serves nobody; choose a center that does"
    )]
    OverflowToInstant {
        center: &'a str,
        kind: &'static str,
        target: &'a str,
    },
    #[error("{center} overflows to {target}, where {class} has no time; give it one")]
    NoTimeAtOverflow {
        center: &'a str,
        target: &'a str,
        class: &'a str,
    },
    #[error(
        "{0} will deadlock: once all are full, each blocks the one before; let one of them Wait \
         or Drop, or {1}"
    )]
    Deadlock(String, &'static str),
    #[error("{jobs} jobs are in {place} at first, but it has room for {room}; lower initial")]
    InitialOverRoom {
        place: &'a str,
        jobs: f64,
        room: u32,
    },
    #[error("jobs of {class} cannot be at {center} at first, as {why}; clear initial")]
    InitialOutOfPlace {
        class: &'a str,
        center: &'a str,
        why: &'static str,
    },

    // Regions and channels.
    #[error("the region {0} is empty; choose its centers")]
    EmptyRegion(&'a str),
    #[error(
        "the regions {0} and {1} overlap in part; put one inside the other, or keep them apart"
    )]
    Overlap(&'a str, &'a str),
    #[error("jobs of {class} are larger than the limit of {region}; raise the limit")]
    JobTooLarge { class: &'a str, region: &'a str },
    #[error("the channel {0} has no disks; choose them")]
    EmptyChannel(&'a str),
    #[error("{0} is on two channels; take it off one")]
    TwoChannels(&'a str),
    #[error("{0} is on a channel, so it must be Fcfs or NonPreemptivePriority, without speeds")]
    NotADisk(&'a str),
    #[error("the transfer of {0} is part of its time, so it cannot be longer; shorten it")]
    LongTransfer(&'a str),
    #[error("{0} needs a rotation time above 0")]
    NoRotation(&'a str),
}

impl From<Defect<'_>> for String {
    fn from(defect: Defect) -> Self {
        defect.to_string()
    }
}
