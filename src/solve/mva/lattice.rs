//! The MVA recursion over the population lattice, for centers of one speed.
//!
//! One class runs across the vector lanes; the others form an odometer, the largest turning slowest. Each lane is
//! one odometer step behind the lane below it, so every neighbour that a step needs is already known. Blocks of
//! lanes follow each other in the same way, which lets them run on different cores. Each keeps only the steps
//! back to the slowest class's neighbour: one slice of the lattice in all.

use rayon::prelude::*;

use crate::numeric::matrix::Matrix;
use crate::numeric::simd::{Lanes, WIDTH, vectorized};
use crate::solve::separable::{Closed, Reduced};
use crate::solve::{Options, Refusal};

const MOST_BYTES: f64 = 2e9;
/// Work between checks of the stop flag, in seconds.
const ROUND: f64 = 3e-3;

/// Which class goes where.
struct Layout {
    /// The class across the lanes; `None` when there is no second class.
    across: Option<usize>,
    /// The others, from the fastest to the slowest.
    odometer: Vec<usize>,
    blocks: usize,
    steps: f64,
    /// Steps that a block remembers.
    slots: f64,
    step_seconds: f64,
}

impl Layout {
    fn new(population: &[u32], centers: usize) -> Self {
        let size = |class: usize| population[class] as usize + 1;
        let mut odometer: Vec<usize> = (0..population.len()).collect();
        odometer.sort_by_key(|&class| population[class]);
        let waste = |&i: &usize| size(odometer[i]).next_multiple_of(WIDTH) as f64 / size(odometer[i]) as f64;
        let across = (0..odometer.len().saturating_sub(1)).min_by(|a, b| waste(a).total_cmp(&waste(b)));
        let across = across.map(|i| odometer.remove(i));
        let steps: f64 = odometer.iter().map(|&class| size(class) as f64).product();
        Self {
            blocks: across.map_or(1, |class| size(class).div_ceil(WIDTH)),
            slots: steps / odometer.last().map_or(1, |&class| size(class)) as f64,
            step_seconds: 14e-9 + 0.8e-9 * ((odometer.len() + 1) * (centers + 1)) as f64,
            across,
            odometer,
            steps,
        }
    }

    fn work(&self) -> f64 {
        self.steps * self.blocks as f64 * self.step_seconds
    }

    fn bytes(&self, centers: usize) -> f64 {
        self.slots * (self.blocks * centers * size_of::<Lanes>()) as f64
    }
}

/// Estimated seconds; infinite when the slice does not fit in memory.
pub(super) fn cost(population: &[u32], centers: usize) -> f64 {
    let layout = Layout::new(population, centers);
    let bytes = layout.bytes(centers);
    if bytes > MOST_BYTES {
        return f64::INFINITY;
    }
    (layout.work() + 3e-10 * bytes) / if layout.blocks > 2 { 1.5 } else { 1.0 }
}

/// What all blocks share. Class 0 is the one across the lanes; the odometer's follow.
struct Problem {
    population: Vec<u32>,
    strides: Vec<usize>,
    delay: Vec<f64>,
    /// By class and center.
    demand: Matrix,
    centers: usize,
    steps: usize,
    slots: usize,
}

/// A population whose solution is wanted.
struct Target {
    index: usize,
    step: usize,
    lane: usize,
}

/// `WIDTH` neighbouring populations of the class across the lanes.
struct Block {
    step: usize,
    /// Where lane 0 is on the odometer.
    odometer: Vec<u32>,
    population: Vec<Lanes>,
    /// `1 + queue length`, by recent step and center.
    ring: Vec<Lanes>,
    /// The last lane of the block before, by step and center; `None` in the first block.
    inbox: Option<Vec<f64>>,
    outbox: Vec<f64>,
    /// The latest first.
    targets: Vec<Target>,
    /// Residence times by class and center, for each target that was passed.
    found: Vec<(usize, Vec<f64>)>,
}

pub(super) fn solve(network: &Reduced, targets: &[Vec<u32>], options: &Options) -> Result<Vec<Closed>, Refusal> {
    let centers = network.fixed.len();
    let layout = Layout::new(&network.population, centers);
    if layout.bytes(centers) > MOST_BYTES {
        return Err(Refusal::TooCostly("one slice of the population lattice would need more than 2 GB".into()));
    }
    let order: Vec<Option<usize>> =
        [layout.across].into_iter().chain(layout.odometer.iter().copied().map(Some)).collect();
    let problem = Problem::new(network, &layout, &order);
    let mut blocks: Vec<Block> = (0..layout.blocks).map(|block| Block::new(&problem, block)).collect();
    for (index, target) in targets.iter().enumerate() {
        let jobs = |i: usize| order[i].map_or(0, |class| target[class] as usize);
        let (lane, turns) = (jobs(0) % WIDTH, (1..order.len()).map(|i| jobs(i) * problem.strides[i]).sum::<usize>());
        blocks[jobs(0) / WIDTH].targets.push(Target { index, step: turns + lane, lane });
    }
    blocks.iter_mut().for_each(|block| block.targets.sort_by_key(|target| std::cmp::Reverse(target.step)));
    if centers > 0 {
        run(&problem, &layout, &mut blocks, options)?;
    }
    let mut residences = vec![Vec::new(); targets.len()];
    blocks.into_iter().flat_map(|block| block.found).for_each(|(index, found)| residences[index] = found);
    let closed = |(target, residence): (&Vec<u32>, Vec<f64>)| {
        let mut closed = Closed { queue: Matrix::zeros(target.len(), centers), ..Closed::default() };
        closed.throughput = vec![0.0; target.len()];
        for (i, class) in order.iter().enumerate().filter_map(|(i, class)| Some((i, (*class)?))) {
            let residence = &residence[i * centers..][..centers];
            let throughput = f64::from(target[class]) / (network.delay[class] + residence.iter().sum::<f64>());
            closed.queue[class].iter_mut().zip(residence).for_each(|(queue, time)| *queue = throughput * time);
            closed.throughput[class] = throughput;
        }
        closed
    };
    Ok(targets.iter().zip(residences).map(closed).collect())
}

/// Moves the blocks on in rounds, each a round behind the one before it.
fn run(problem: &Problem, layout: &Layout, blocks: &mut [Block], options: &Options) -> Result<(), Refusal> {
    let chunk = ((ROUND / layout.step_seconds) as usize / blocks.len()).max(2 * WIDTH);
    let is_parallel = blocks.len() > 1 && layout.work() > 2.0 * ROUND;
    let end = problem.steps + WIDTH - 1;
    let advance = |block: &mut Block| {
        vectorized(
            #[inline(always)]
            || block.advance(problem, chunk),
        )
    };
    let mut first = 0;
    for round in 1.. {
        let count = blocks.len();
        let active = &mut blocks[first..round.min(count)];
        if is_parallel {
            active.par_iter_mut().with_max_len(1).for_each(advance)
        } else {
            active.iter_mut().for_each(advance)
        }
        for block in first..round.min(count - 1) {
            let [from, to] = &mut blocks[block..block + 2] else { continue };
            to.inbox.get_or_insert_default().append(&mut from.outbox);
        }
        blocks[count - 1].outbox.clear();
        while blocks[first].step == end {
            (blocks[first].ring, blocks[first].inbox, blocks[first].outbox) = Default::default();
            first += 1;
            if first == count {
                return Ok(());
            }
        }
        options.reached(blocks.iter().map(|block| block.step as f64).sum::<f64>() / (end as f64 * count as f64))?;
    }
    Ok(())
}

impl Problem {
    fn new(network: &Reduced, layout: &Layout, order: &[Option<usize>]) -> Self {
        let centers = network.fixed.len();
        let population: Vec<u32> = order.iter().map(|class| class.map_or(0, |c| network.population[c])).collect();
        let mut strides = vec![1_usize; order.len()];
        (2..order.len()).for_each(|i| strides[i] = strides[i - 1].saturating_mul(population[i - 1] as usize + 1));
        Self {
            delay: order.iter().map(|class| class.map_or(1.0, |class| network.delay[class])).collect(),
            demand: Matrix::from_fn(order.len(), centers, |i, k| {
                order[i].map_or(0.0, |class| network.demand[class][k])
            }),
            steps: layout.steps as usize,
            slots: layout.slots as usize,
            population,
            strides,
            centers,
        }
    }
}

impl Block {
    fn new(problem: &Problem, index: usize) -> Self {
        let mut population = vec![Lanes::splat(0.0); problem.population.len()];
        population[0] = Lanes(std::array::from_fn(|lane| (index * WIDTH + lane) as f64));
        Self {
            step: 0,
            odometer: vec![0; population.len()],
            population,
            ring: Vec::new(),
            inbox: (index > 0).then(Vec::new),
            outbox: Vec::new(),
            targets: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Takes up to `most` steps, as far as the block before has come.
    #[inline(always)]
    fn advance(&mut self, problem: &Problem, most: usize) {
        let (centers, classes, slots) = (problem.centers, problem.population.len(), problem.slots);
        let known = self.inbox.as_ref().map_or(problem.steps, |inbox| self.step + inbox.len() / centers);
        let end = (self.step + most).min(if known >= problem.steps { problem.steps + WIDTH - 1 } else { known });
        self.ring.reserve_exact(slots * centers - self.ring.len());
        self.ring.resize((end + 1).min(slots) * centers, Lanes::splat(1.0));
        let (empty, start) = (vec![1.0; centers], self.step);
        let mut residence = vec![Lanes::splat(0.0); classes * centers];
        let mut throughput = vec![Lanes::splat(0.0); classes];
        let mut slot = start % slots;
        for step in start..end {
            let taken = (step - start) * centers;
            let below = self.inbox.as_ref().and_then(|inbox| inbox.get(taken..taken + centers)).unwrap_or(&empty);
            // Class 0 comes last because it waits longest for the step before.
            for class in (0..classes).rev() {
                let stride = problem.strides[class];
                let back = if stride <= slot {
                    slot - stride
                } else if step < stride {
                    0
                } else {
                    slot + slots - stride
                };
                let fewer = &self.ring[back * centers..][..centers];
                let cells = residence[class * centers..][..centers].iter_mut().zip(&problem.demand[class]).zip(fewer);
                let mut cycle = Lanes::splat(problem.delay[class]);
                if class == 0 {
                    for (((residence, demand), fewer), below) in cells.zip(below) {
                        *residence = Lanes::splat(*demand) * fewer.shifted(*below);
                        cycle = cycle + *residence;
                    }
                } else {
                    self.population[class] = self.population[class].shifted(self.odometer[class].into());
                    for ((residence, demand), fewer) in cells {
                        *residence = Lanes::splat(*demand) * *fewer;
                        cycle = cycle + *residence;
                    }
                }
                throughput[class] = self.population[class] / cycle;
            }
            let queues = &mut self.ring[slot * centers..][..centers];
            add_up(queues, &throughput, &residence);
            if step >= WIDTH - 1 {
                self.outbox.extend(queues.iter().map(Lanes::last));
            }
            while let Some(target) = self.targets.pop_if(|target| target.step == step) {
                self.found.push((target.index, residence.iter().map(|lanes| lanes.0[target.lane]).collect()));
            }
            for (jobs, population) in self.odometer.iter_mut().zip(&problem.population).skip(1) {
                *jobs = if *jobs == *population { 0 } else { *jobs + 1 };
                if *jobs > 0 {
                    break;
                }
            }
            slot = if slot + 1 == slots { 0 } else { slot + 1 };
        }
        if let Some(inbox) = &mut self.inbox {
            inbox.drain(..inbox.len().min((end - start) * centers));
        }
        self.step = end;
    }
}

/// Little's law, summed over the classes: `queues = 1 + throughput . residence`.
#[inline(always)]
fn add_up(queues: &mut [Lanes], throughput: &[Lanes], residence: &[Lanes]) {
    let mut classes = throughput.iter().zip(residence.chunks_exact(queues.len())).rev();
    if let Some((throughput, residence)) = classes.next() {
        queues.iter_mut().zip(residence).for_each(|(queue, time)| *queue = Lanes::splat(1.0) + *throughput * *time);
    }
    for (throughput, residence) in classes {
        queues.iter_mut().zip(residence).for_each(|(queue, time)| *queue = *queue + *throughput * *time);
    }
}
