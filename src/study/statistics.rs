//! Means, deviations and the paired t-test.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The mean, if there are values.
pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The sample standard deviation, which needs two values.
pub fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    Some((values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64).sqrt())
}

/// Student's t and its two-sided p, for the hypothesis that paired differences have a mean of 0. There is no test of
/// differences that do not vary.
pub fn paired_t_test(differences: &[f64]) -> Option<(f64, f64)> {
    let (count, mean) = (differences.len() as f64, mean(differences)?);
    // Equal differences still leave a deviation of a few rounding errors.
    let deviation = deviation(differences).filter(|deviation| *deviation > 1e-12 * mean.abs())?;
    let t = mean / deviation * count.sqrt();
    let distribution = StudentsT::new(0.0, 1.0, count - 1.0).ok().filter(|_| t.is_finite())?;
    Some((t, 2.0 * distribution.sf(t.abs())))
}
