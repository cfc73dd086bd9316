//! Coordinates that do not suit their metric.

use super::{Metric, Point};
use crate::base::error::{Result, fail};

/// Warnings about coordinates that can be measured, but hardly as their owner means them.
pub(super) fn about(points: &[Point], metric: Metric) -> Result<Vec<String>> {
    if metric.is_spherical() {
        let Some([latitude, longitude, _]) = points.iter().find(|p| p[0].abs() > 90.0 || p[1].abs() > 360.0) else {
            return Ok(Vec::new());
        };
        let fault = format!("({latitude}, {longitude}) is not a latitude and a longitude, in that order");
        if metric == Metric::Haversine {
            fail!(BadInstance, "{fault}; swap them, or use the metric euclidean for points in a plane");
        }
        return Ok(vec![format!("{fault}, but is measured so, as {metric} says; for points in a plane use EUC_2D")]);
    }
    let extent = [0, 1, 2].map(|axis| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    });
    let across = metric.norm().cost(extent);
    let spacing = across / (points.len() as f64).sqrt();
    let has_fractions = || points.iter().flatten().any(|value| value.fract() != 0.0);
    if metric.rounds() && across > 0.0 && (across < 2.0 || spacing < 1.0) && has_fractions() {
        return Ok(vec![format!(
            "the cities lie within {across:.3} of each other, so {metric} rounds most lengths to 0 or 1; the tour \
             follows the unrounded distances. Scale the coordinates up, or use the metric euclidean"
        )]);
    }
    Ok(Vec::new())
}
