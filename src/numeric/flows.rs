//! The balance of flows in a directed graph: `x[to] = source[to] + Σ share x[from]`.
//!
//! Most routes are lines, rings and stars, whose places can be eliminated one at a time without
//! adding a step (the order of Markowitz 1957). Only what is left takes a dense system.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::linear;
use super::matrix::Matrix;

/// With so few places, or with more steps than this from each, the dense system is quicker.
const FEW_PLACES: usize = 64;
const MANY_STEPS: usize = 16;

/// From, to, and the share of what passes the first place that goes on to the second.
pub(crate) type Step = (usize, usize, f64);

/// What passes each place, given what enters there; `None` if some of it never leaves.
pub(crate) fn solve(steps: &[Step], sources: Vec<f64>) -> Option<Vec<f64>> {
    if sources.len() <= FEW_PLACES || steps.len() > MANY_STEPS * sources.len() {
        return solve_densely(steps, sources);
    }
    let mut graph = Graph::new(steps, sources);
    let eliminated = graph.reduce();
    let mut flows = graph.solve_rest(&eliminated)?;
    for &place in eliminated.iter().rev() {
        let inflows = graph.incoming[place].iter();
        let inflow: f64 = inflows.map(|(&from, share)| share * flows[from]).sum();
        flows[place] = (graph.sources[place] + inflow) / (1.0 - graph.loops[place]);
    }
    flows.iter().all(|flow| flow.is_finite()).then_some(flows)
}

fn solve_densely(steps: &[Step], sources: Vec<f64>) -> Option<Vec<f64>> {
    let size = sources.len();
    let mut system = Matrix::from_fn(size, size, |i, j| f64::from(i == j));
    for &(from, to, share) in steps {
        system[to][from] -= share;
    }
    linear::solve(system, sources)
}

/// An eliminated place keeps its own equation as it stood then.
struct Graph {
    /// By place, the shares that come to it from others.
    incoming: Vec<BTreeMap<usize, f64>>,
    /// By place, the others that it leads to.
    outgoing: Vec<BTreeSet<usize>>,
    /// By place, the share that comes straight back.
    loops: Vec<f64>,
    sources: Vec<f64>,
}

impl Graph {
    fn new(steps: &[Step], sources: Vec<f64>) -> Self {
        let mut graph = Self {
            incoming: vec![BTreeMap::new(); sources.len()],
            outgoing: vec![BTreeSet::new(); sources.len()],
            loops: vec![0.0; sources.len()],
            sources,
        };
        for &step in steps {
            graph.add(step);
        }
        graph
    }

    fn add(&mut self, (from, to, share): Step) {
        if from == to {
            self.loops[to] += share;
        } else {
            *self.incoming[to].entry(from).or_default() += share;
            self.outgoing[from].insert(to);
        }
    }

    /// The steps that would replace those of `place`, if they are no more than it has.
    fn bypasses(&self, place: usize) -> Option<usize> {
        let before = self.incoming[place].len();
        let after = self.outgoing[place].len();
        (before * after <= before + after).then_some(before * after)
    }

    /// Eliminates places, the cheapest first, and returns them in that order.
    fn reduce(&mut self) -> Vec<usize> {
        let size = self.sources.len();
        let entry = |graph: &Self, place| Some(Reverse((graph.bypasses(place)?, place)));
        let mut ahead: BinaryHeap<_> = (0..size).filter_map(|place| entry(self, place)).collect();
        let mut is_gone = vec![false; size];
        let mut eliminated = Vec::new();
        while let Some(Reverse((cost, place))) = ahead.pop() {
            // A place whose neighbours have changed has a newer entry.
            if is_gone[place] || self.bypasses(place) != Some(cost) {
                continue;
            }
            is_gone[place] = true;
            eliminated.push(place);
            for neighbour in self.bypass(place) {
                ahead.extend(entry(self, neighbour));
            }
        }
        eliminated
    }

    /// Leads all flow around `place`, and returns its neighbours.
    fn bypass(&mut self, place: usize) -> Vec<usize> {
        let inflows = self.incoming[place].clone();
        let successors = std::mem::take(&mut self.outgoing[place]);
        for &from in inflows.keys() {
            self.outgoing[from].remove(&place);
        }
        for &to in &successors {
            let share = self.incoming[to].remove(&place).unwrap_or(0.0);
            let onward = share / (1.0 - self.loops[place]);
            self.sources[to] += onward * self.sources[place];
            for (&from, share) in &inflows {
                self.add((from, to, onward * share));
            }
        }
        inflows.into_keys().chain(successors).collect()
    }

    /// The flows at the places that are left, and 0 at the `eliminated` ones.
    fn solve_rest(&self, eliminated: &[usize]) -> Option<Vec<f64>> {
        let eliminated = BTreeSet::from_iter(eliminated);
        let places = 0..self.sources.len();
        let rest: Vec<usize> = places.filter(|place| !eliminated.contains(place)).collect();
        let mut steps = Vec::new();
        for (to, &place) in rest.iter().enumerate() {
            steps.push((to, to, self.loops[place]));
            for (from, &share) in &self.incoming[place] {
                steps.push((rest.binary_search(from).ok()?, to, share));
            }
        }
        let sources = rest.iter().map(|&place| self.sources[place]).collect();
        let mut flows = vec![0.0; self.sources.len()];
        for (&place, flow) in rest.iter().zip(solve_densely(&steps, sources)?) {
            flows[place] = flow;
        }
        Some(flows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_ring_is_passed_a_geometric_number_of_times() {
        // As a dense system this would take 20 GB.
        let size = 50_000;
        let ring = |last| {
            let mut steps: Vec<Step> = (1..size).map(|to| (to - 1, to, 1.0)).collect();
            steps.push((size - 1, 0, last));
            let mut sources = vec![0.0; size];
            sources[0] = 1.0;
            solve(&steps, sources)
        };
        assert_eq!(ring(0.75), Some(vec![4.0; size]));
        assert_eq!(ring(1.0), None);
    }

    #[test]
    fn every_place_of_a_tangle_is_in_balance() {
        let size = 300;
        for most_steps in 1..=6 {
            let mut steps = Vec::new();
            for from in 0..size {
                let count = 1 + from % most_steps;
                let step = |k: usize| {
                    (
                        from,
                        (from * from + 7 * k * (from + k)) % size,
                        0.9 / count as f64,
                    )
                };
                steps.extend((0..count).map(step));
            }
            let sources: Vec<f64> = (0..size).map(|place| (place % 3) as f64).collect();
            let flows = solve(&steps, sources.clone()).unwrap();
            let mut inflows = sources;
            for (from, to, share) in steps {
                inflows[to] += share * flows[from];
            }
            for (inflow, flow) in inflows.iter().zip(flows) {
                assert!(
                    (inflow - flow).abs() <= 1e-12 * (1.0 + flow),
                    "{inflow} {flow}"
                );
            }
        }
    }
}
