//! The specification part of a TSPLIB file.

use super::layout::{LAYOUTS, Layout};
use super::syntax::{Entry, Keyword, first_word, spelling};
use crate::LIMITS;
use crate::base::error::{Result, fail};
use crate::formats::numbers::whole;
use crate::formats::text::{name_of, quoted};
use crate::instance::Metric;

const OTHER_PROBLEMS: [(&str, &str); 3] = [
    ("CVRP", "a vehicle routing problem"),
    ("SOP", "a sequential ordering problem"),
    ("HCP", "a Hamiltonian cycle problem"),
];

#[derive(Default)]
pub(super) struct Header {
    pub name: String,
    /// Whether the file says `TYPE : TSP`.
    pub is_tsp: bool,
    /// Whether it says `TYPE : ATSP`.
    pub is_atsp: bool,
    pub dimension: Option<usize>,
    pub layout: Option<Layout>,
    /// The caller's, which the file cannot change.
    pub chosen_metric: Option<Metric>,
    declared_metric: Option<Metric>,
}

impl Header {
    pub fn metric(&self) -> Option<Metric> {
        self.chosen_metric.or(self.declared_metric)
    }

    /// Takes in one entry. False if it is only a sentence that starts with a keyword.
    pub fn read(&mut self, entry: &Entry) -> Result<bool> {
        let Entry { name, value, .. } = *entry;
        let word = first_word(value);
        let is_prose = !entry.has_colon && value.contains(' ') && word.chars().all(char::is_lowercase);
        match entry.keyword {
            _ if value.is_empty() => {}
            Keyword::Name => self.name = name_of(value),
            Keyword::Type if is_one_of(["TSP", "STSP", "SYMMETRIC_TSP"], value) => self.is_tsp = true,
            Keyword::Type if is_one_of(["ATSP", "ASYMMETRIC_TSP"], value) => self.is_atsp = true,
            Keyword::Type | Keyword::Dimension if is_prose && !is_problem_type(word) => return Ok(false),
            Keyword::Type => refuse_type(word)?,
            Keyword::Dimension => settle(&mut self.dimension, dimension(value)?, name)?,
            Keyword::EdgeWeightType if self.chosen_metric.is_none() => {
                settle(&mut self.declared_metric, metric(value)?, name)?;
            }
            Keyword::EdgeWeightFormat if spelling("FUNCTION", value).is_err() => {
                let Some(&layout) = LAYOUTS.iter().find(|layout| spelling(layout.name, value).is_ok()) else {
                    let known = LAYOUTS.map(|layout| layout.name).join(", ");
                    fail!(BadInstance, "unknown EDGE_WEIGHT_FORMAT {}; known are {known}", quoted(value));
                };
                settle(&mut self.layout, layout, name)?;
            }
            _ => {}
        }
        Ok(true)
    }
}

fn settle<T: PartialEq>(slot: &mut Option<T>, value: T, name: &str) -> Result<()> {
    if slot.as_ref().is_some_and(|earlier| *earlier != value) {
        fail!(BadInstance, "{name} is given twice, with different values; a file holds one instance");
    }
    *slot = Some(value);
    Ok(())
}

fn is_one_of<const N: usize>(names: [&str; N], value: &str) -> bool {
    names.iter().any(|name| spelling(name, value.trim_start_matches('"')).is_ok())
}

pub(super) fn is_problem_type(word: &str) -> bool {
    OTHER_PROBLEMS
        .iter()
        .map(|(name, _)| name)
        .chain(&["TSP", "ATSP", "TOUR"])
        .any(|name| name.eq_ignore_ascii_case(word))
}

fn refuse_type(word: &str) -> Result<()> {
    if word.eq_ignore_ascii_case("TOUR") {
        fail!(BadInstance, "TYPE is TOUR: this is a tour, where an instance is needed");
    }
    match OTHER_PROBLEMS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
        Some((name, what)) => fail!(BadInstance, "TYPE is {name}, {what}; only TSP and ATSP are supported"),
        None => fail!(BadInstance, "TYPE is {}; only TSP and ATSP are supported", quoted(word)),
    }
}

/// The value of a `DIMENSION` line. Nothing is reserved for it: only data that is there takes memory.
pub(in crate::formats) fn dimension(value: &str) -> Result<usize> {
    // A count has no fraction, so any mark before three digits sets off thousands.
    let word = first_word(value);
    let is_grouped = word.split([',', '.']).skip(1).all(|group| group.len() == 3);
    let digits = if is_grouped && word.len() < 40 { &word.replace([',', '.'], "") } else { word };
    let is_huge = digits.len() > 18 && digits.bytes().all(|byte| byte.is_ascii_digit());
    match whole(digits).or(is_huge.then_some(i64::MAX)) {
        Some(0) => fail!(BadInstance, "DIMENSION is 0, so there are no cities"),
        Some(count) if count > LIMITS.cities as i64 => {
            fail!(TooLarge, "DIMENSION is {}, but the limit is {} cities", quoted(word), LIMITS.cities)
        }
        Some(count) if count > 0 => Ok(count as usize),
        _ => fail!(BadInstance, "DIMENSION is {}, which is not a number of cities", quoted(value)),
    }
}

fn metric(value: &str) -> Result<Metric> {
    let named = Metric::all().find(|metric| spelling(metric.name(), value.trim_start_matches('"')).is_ok());
    let Some(metric) = named else {
        let known = Metric::all().map(|metric| metric.name().to_ascii_uppercase()).collect::<Vec<_>>().join(", ");
        fail!(BadInstance, "EDGE_WEIGHT_TYPE {} is not supported; name one of {known}", quoted(value));
    };
    Ok(metric)
}
