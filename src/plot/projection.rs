//! Where each city goes on the page.

use std::f64::consts::{PI, TAU};

use super::layout::by_costs;
use super::scene::Spot;
use crate::instance::Instance;
use crate::spatial::Point;

/// Cities within this angle of their middle get a map around it, which has no seam and is right at the poles.
const REGION: f64 = PI / 3.0;

/// The cities on a plane, with y upwards until they are fitted to the page.
pub struct Projection {
    pub spots: Vec<Spot>,
    /// On a map of the whole world, the two borders that are one meridian.
    seam: Option<[f64; 2]>,
    /// What a reader must know of the view.
    pub remark: Option<&'static str>,
}

impl Projection {
    pub fn new(instance: &Instance) -> Self {
        let plain = |spots, remark| Self { spots, seam: None, remark };
        let points = instance.points();
        match (instance.display(), instance.dimensions()) {
            (Some(display), _) => plain(display.to_vec(), Some("drawn from display data")),
            (None, 0) => plain(by_costs(instance), Some("not a map: placed by the costs alone")),
            _ if instance.metric().is_spherical() => region(points).map_or_else(|| world(points), |s| plain(s, None)),
            (None, 2) => plain(points.iter().map(|&[x, y, _]| [x, y]).collect(), None),
            _ => {
                let [x, y, z] =
                    [0, 1, 2].map(|axis| extent(points.iter().map(|point| point[axis]))).map(|[a, b]| b - a);
                let (axes, remark) = match x.min(y).min(z) {
                    least if least == z => ([0, 1], "seen along z"),
                    least if least == y => ([0, 2], "seen along y"),
                    _ => ([1, 2], "seen along x"),
                };
                plain(points.iter().map(|point| axes.map(|axis| point[axis])).collect(), Some(remark))
            }
        }
    }

    /// Scales both axes alike to fill a square with this top left corner, and returns the height that is used.
    pub fn fit(&mut self, [left, top]: Spot, side: f64) -> f64 {
        let [west, east] = self.seam.unwrap_or_else(|| extent(self.spots.iter().map(|spot| spot[0])));
        let [south, north] = extent(self.spots.iter().map(|spot| spot[1]));
        let span = (east - west).max(north - south).max(f64::MIN_POSITIVE);
        let left = left + side * (1.0 - (east - west) / span) / 2.0;
        for [x, y] in &mut self.spots {
            (*x, *y) = (left + (*x - west) / span * side, top + (north - *y) / span * side);
        }
        self.seam = self.seam.map(|_| [left, left + side]);
        (north - south) / span * side
    }

    /// An edge as one line, or as two where the short way round the world crosses the seam.
    pub fn lines(&self, [a, b]: [usize; 2]) -> impl Iterator<Item = [Spot; 2]> {
        let (from, to) = (self.spots[a], self.spots[b]);
        let Some([west, east]) = self.seam.filter(|[west, east]| (from[0] - to[0]).abs() > (east - west) / 2.0) else {
            return std::iter::once([from, to]).chain(None);
        };
        let (exit, entry) = if from[0] < to[0] { (west, east) } else { (east, west) };
        let (before, after) = ((exit - from[0]).abs(), (to[0] - entry).abs());
        let y = from[1] + (to[1] - from[1]) * before / (before + after).max(f64::MIN_POSITIVE);
        std::iter::once([from, [exit, y]]).chain(Some([[entry, y], to]))
    }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// Latitude and longitude, from a place on the unit sphere.
fn angles(&[x, y, z]: &Point) -> [f64; 2] {
    [z.atan2(x.hypot(y)), y.atan2(x)]
}

/// The stereographic map around the cities' middle, north up, if they are all near it.
fn region(points: &[Point]) -> Option<Vec<Spot>> {
    let middle = [0, 1, 2].map(|axis| points.iter().map(|point| point[axis]).sum());
    let [(sin_lat, cos_lat), (sin_lon, cos_lon)] = angles(&middle).map(f64::sin_cos);
    let project = |&[x, y, z]: &Point| {
        let (east, outward) = (y * cos_lon - x * sin_lon, x * cos_lon + y * sin_lon);
        let (north, up) = (z * cos_lat - outward * sin_lat, z * sin_lat + outward * cos_lat);
        (up >= REGION.cos()).then(|| [east / (1.0 + up), north / (1.0 + up)])
    };
    points.iter().map(project).collect()
}

/// Longitude across and latitude up, cut open where no city is: in the widest gap between longitudes.
fn world(points: &[Point]) -> Projection {
    let mut longitudes: Vec<_> = points.iter().map(|point| angles(point)[1]).collect();
    longitudes.sort_by(f64::total_cmp);
    longitudes.push(longitudes[0] + TAU);
    let gaps = longitudes.windows(2).map(|pair| (pair[1] - pair[0], pair[0]));
    let (gap, from) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let spot = |[latitude, longitude]: [f64; 2]| [(longitude - from - gap / 2.0).rem_euclid(TAU), latitude];
    let spots = points.iter().map(angles).map(spot).collect();
    Projection { spots, seam: (gap < PI).then_some([0.0, TAU]), remark: None }
}
