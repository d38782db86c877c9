//! The trace behind the animation.

use super::helpers::*;
use crate::solve::sim::{Place, Trace};

#[test]
fn moves_account_for_every_job_in_sight() {
    let network = network(
        r#"classes: [(name: "A", workload: Closed(population: 4, think: 2), priority: 1),
            (name: "B", workload: Open(rate: 0.1))],
        centers: [
            (name: "P", discipline: PreemptivePriority, service: {"A": (time: 0.3, visits: 2),
                "B": (time: 1)}),
            (name: "Q", capacity: 4, discipline: Bulk([1, 1.5]), service: {"A": (time: 2),
                "B": (time: 1)})],
        regions: [(name: "R", centers: ["P"], limit: 2)]"#,
    );
    let mut trace = Trace::new(&network, 1).unwrap();
    let places = [
        Place::Source,
        Place::Center(0),
        Place::Center(1),
        Place::Gate(0),
        Place::Lost,
    ];
    let index = |place: Place| places.iter().position(|known| *known == place).unwrap();
    let mut counts = [[4, 0, 0, 0, 0], [0; 5]];
    let (mut now, mut seen) = (0.0, [[4, 0, 0, 0], [0; 4]]);
    for _ in 0..20_000 {
        let step = trace.step().unwrap();
        if trace.now() > now {
            assert_eq!(
                (&counts[0][..4], &counts[1][1..4]),
                (&seen[0][..], &seen[1][1..])
            );
        }
        counts[step.class][index(step.from)] -= 1;
        counts[step.class][index(step.to)] += 1;
        let at = |center: usize| <[_; 2]>::from(trace.jobs_at(center)).concat();
        let count = |jobs: Vec<usize>, class: usize| {
            jobs.iter().filter(|job| **job == class).count() as i32
        };
        seen = [0, 1].map(|c| {
            [
                trace.thinking(c) as i32,
                count(at(0), c),
                count(at(1), c),
                count(trace.waiting_at(0), c),
            ]
        });
        now = trace.now();
        let (serving, waiting) = trace.jobs_at(0);
        assert!(serving.len() <= 1 && waiting.iter().all(|class| *class >= serving[0]));
    }
    assert!(
        counts[0][4] == 0 && counts[1][4] > 0,
        "only open jobs are lost"
    );
}

#[test]
fn running_means_close_in() {
    let mut trace = Trace::new(&queue("Open(rate: 0.5)", "", "time: 1"), 1).unwrap();
    assert_eq!(trace.means().throughput, [0.0]);
    assert_eq!(trace.run_until(1e5, 10), 10);
    assert!(trace.now() < 1e3);
    trace.run_until(1e5, usize::MAX);
    assert_eq!(trace.now(), 1e5);
    assert!((trace.means().queue[0][0] - 1.0).abs() < 0.05);
}

#[test]
fn a_trace_ends_without_jobs_or_with_too_many() {
    assert_eq!(
        Trace::new(&queue("Closed(population: 0)", "", "time: 1"), 1)
            .unwrap()
            .step(),
        None
    );
    let mut trace = Trace::new(&queue("Open(rate: 10)", "", "time: 1"), 1).unwrap();
    trace.run_until(f64::INFINITY, usize::MAX);
    assert!(trace.has_overflowed());
    assert_eq!(trace.step(), None);
}
