//! Random draws from the model's shapes.

use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, Gamma, StandardNormal};

use crate::model::distribution::{Branch, Distribution};

/// Named outright, so that a seed keeps its meaning when `rand` changes its defaults.
pub(super) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// Generators whose sequences never overlap.
pub(super) fn streams(seed: u64) -> impl Iterator<Item = Generator> {
    let mut generator = Generator::seed_from_u64(seed);
    std::iter::repeat_with(move || {
        generator.jump();
        generator.clone()
    })
}

/// An exponential draw with mean 1.
#[inline(always)]
pub(super) fn exponential(random: &mut Generator) -> f64 {
    random.sample(Exp1)
}

/// A draw of this shape with mean 1.
#[inline(always)]
pub(super) fn draw(shape: &Distribution, random: &mut Generator) -> f64 {
    if shape.is_exponential() { exponential(random) } else { draw_any(shape, random) }
}

fn draw_any(shape: &Distribution, random: &mut Generator) -> f64 {
    match shape {
        Distribution::Exponential => exponential(random),
        Distribution::Constant => 1.0,
        Distribution::Stages(branches) => {
            let branch = choose(branches, random.random());
            let length = match branch.stages {
                0 => 0.0,
                1 => exponential(random),
                stages => Gamma::new(f64::from(stages), 1.0).map_or(f64::from(stages), |sum| random.sample(sum)),
            };
            length / branch.rate
        }
        Distribution::Uniform { spread } => 1.0 + spread * (2.0 * random.random::<f64>() - 1.0),
        Distribution::LogNormal { sigma } => libm::exp(sigma * (random.sample::<f64, _>(StandardNormal) - 0.5 * sigma)),
        Distribution::Piecewise(pieces) => {
            let hazard = exponential(random);
            let piece = &pieces[pieces[1..].partition_point(|piece| piece.hazard <= hazard)];
            piece.start + (hazard - piece.hazard) / piece.rate
        }
    }
}

fn choose(branches: &[Branch], mut uniform: f64) -> &Branch {
    let is_hit = |branch: &&Branch| {
        uniform -= branch.probability;
        uniform < 0.0
    };
    branches.iter().find(is_hit).unwrap_or(&branches[0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Shape;

    #[test]
    fn draws_follow_the_survival_function() {
        let shapes = [
            Shape::Exponential,
            Shape::Constant,
            Shape::Erlang(3),
            Shape::Scv(0.4),
            Shape::Scv(9.0),
            Shape::Degenerate(0.6),
            Shape::Uniform(0.8),
            Shape::LogNormal(2.0),
            Shape::Piecewise { rates: vec![5.0, 0.5, 2.0], breaks: vec![0.2, 1.0] },
        ];
        for (shape, mut random) in shapes.iter().map(Distribution::new).zip(streams(1)) {
            let draws: Vec<f64> = (0..100_000).map(|_| draw(&shape, &mut random)).collect();
            for x in [0.1, 0.5, 1.2, 3.0] {
                let longer = draws.iter().filter(|draw| **draw > x).count() as f64 / draws.len() as f64;
                assert!((longer - shape.survival(x)).abs() < 0.006, "{shape:?} at {x}: {longer}");
            }
        }
    }
}
