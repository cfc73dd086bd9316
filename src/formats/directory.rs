//! Finding a city by what its file calls it.

use std::collections::HashMap;

use super::numbers::whole;
use super::text::{folded, quoted};
use crate::base::error::{Result, fail};
use crate::instance::Instance;

/// The position of the one city with this id or name. The exact spelling comes first, and then any letter case.
pub fn find_city(instance: &Instance, wanted: &str) -> Result<usize> {
    let (labels, key) = (instance.labels(), folded(wanted));
    let number = whole(wanted).filter(|_| labels.has_numbers || labels.text_ids.is_empty());
    let tests: [&dyn Fn(usize) -> bool; 5] = [
        &|city| labels.text_ids.get(city) == wanted,
        &|city| labels.has_numbers && Some(instance.id(city)) == number,
        &|city| labels.names.get(city) == wanted,
        &|city| {
            [&labels.text_ids, &labels.names].iter().any(|texts| !texts.is_empty() && folded(texts.get(city)) == key)
        },
        &|city| Some(instance.id(city)) == number,
    ];
    for test in tests.into_iter().filter(|_| !key.is_empty()) {
        let mut found = (0..instance.cities()).filter(|&city| test(city));
        match (found.next(), found.next()) {
            (Some(city), None) => return Ok(city),
            (Some(a), Some(b)) => {
                fail!(
                    BadConstraints,
                    "{} is both city {a} and city {b}; choose by position, with --start or --end",
                    quoted(wanted)
                )
            }
            _ => {}
        }
    }
    let likeness = |label: &&str| (1e6 * strsim::jaro_winkler(&folded(label), &key)) as u32;
    let known = labels.names.iter().chain(labels.text_ids.iter()).filter(|label| label.len() < 200).take(100_000);
    let hint = known.max_by_key(likeness).map(|label| format!("; the nearest is {}", quoted(label)));
    fail!(BadConstraints, "no city has the id or name {}{}", quoted(wanted), hint.unwrap_or_default())
}

/// The cities of each name and each id in words, for reading a whole tour of them.
pub(super) fn by_label(instance: &Instance) -> HashMap<String, Vec<usize>> {
    let mut cities = HashMap::<_, Vec<_>>::new();
    for texts in [&instance.labels().text_ids, &instance.labels().names] {
        for (city, label) in texts.iter().enumerate().filter(|(_, label)| !label.is_empty()) {
            let known = cities.entry(folded(label)).or_default();
            known.extend((known.last() != Some(&city)).then_some(city));
        }
    }
    cities
}
