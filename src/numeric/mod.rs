//! Numerical tools that know nothing of queues.

mod algebra;
pub(crate) mod birth_death;
pub(crate) mod fixed_point;
pub(crate) mod flows;
pub(crate) mod gauss;
pub(crate) mod laplace;
pub(crate) mod linear;
pub(crate) mod matrix;
pub(crate) mod ode;
pub(crate) mod pages;
pub(crate) mod poisson;
pub(crate) mod simd;
pub(crate) mod wide;

/// The point in `low..high` where `is_past` turns from false to true, to full precision.
pub(crate) fn bisect(mut low: f64, mut high: f64, mut is_past: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..200 {
        let middle = 0.5 * (low + high);
        if high - low <= 1e-14 * middle.abs() {
            break;
        }
        if is_past(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    0.5 * (low + high)
}

/// The least `x >= 0` at which `is_past` holds; `scale` is a first guess at its size.
pub(crate) fn first_past(scale: f64, mut is_past: impl FnMut(f64) -> bool) -> f64 {
    if is_past(0.0) {
        return 0.0;
    }
    let mut high = scale;
    while high < 1e300 && !is_past(high) {
        high *= 2.0;
    }
    bisect(0.0, high, is_past)
}

/// `numerator / denominator`, or 0 when the denominator is 0: a mean over nothing.
pub(crate) fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator > 0.0 {
        numerator / denominator
    } else {
        0.0
    }
}

/// A distribution without its negligible tail.
pub(crate) fn without_tail(mut distribution: Vec<f64>) -> Vec<f64> {
    let mut cut = 0.0;
    while let Some(last) = distribution.pop_if(|last| cut + *last < 1e-12) {
        cut += last;
    }
    distribution
}
