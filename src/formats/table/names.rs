//! What the names in a header say about their columns.

use super::records::Record;
use crate::base::error::{Result, fail};
use crate::formats::numbers::whole;
use crate::formats::positions::{halves, well_known_point};
use crate::formats::text::{Warnings, excerpt, quoted};

/// The names of one kind of column: those that count only alone, and those that also count as a word of a longer one.
pub(super) struct Role {
    alone: &'static [&'static str],
    words: &'static [&'static str],
}

pub(super) const X: Role =
    Role { alone: &["east", "xcoord", "coordx", "xpos", "posx", "xcoordinate"], words: &["x", "easting"] };
pub(super) const Y: Role =
    Role { alone: &["north", "ycoord", "coordy", "ypos", "posy", "ycoordinate"], words: &["y", "northing"] };
pub(super) const Z: Role = Role { alone: &["zcoord", "coordz", "zpos", "posz", "zcoordinate"], words: &["z"] };
pub(super) const LATITUDE: Role = Role {
    alone: &["широта", "纬度", "緯度", "위도"],
    words: &["lat", "latitude", "lattitude", "latitud", "latitudine", "breitengrad"],
};
pub(super) const LONGITUDE: Role = Role {
    alone: &["долгота", "经度", "経度", "經度", "경도"],
    words: &["lon", "lng", "long", "longitude", "longtitude", "longitud", "longitudine", "längengrad"],
};
/// A data frame's index has no name.
pub(super) const ID: Role = Role {
    alone: &["", "unnamed0", "index", "node", "city", "stop", "point", "no", "nr", "number", "nodeid", "cityid"],
    words: &["id"],
};

pub(super) const CODE: Role = Role { alone: &["key", "ref", "code", "uuid", "sku", "designator"], words: &["id"] };
pub(super) const NAME: Role = Role {
    alone: &["label", "title", "city", "stop", "place", "location", "address", "site", "customer", "station", "town"],
    words: &["name"],
};
const FROM: Role = Role {
    alone: &["i", "u", "start", "startid", "startnode", "inputid", "city1", "node1", "id1", "von"],
    words: &["from", "origin", "orig", "source", "src"],
};
const TO: Role = Role {
    alone: &["j", "v", "end", "endid", "endnode", "city2", "node2", "id2", "nach"],
    words: &["to", "destination", "dest", "target", "dst"],
};
/// Both coordinates at once.
const POSITION: Role = Role {
    alone: &["xy"],
    words: &[
        "location",
        "loc",
        "coordinates",
        "coordinate",
        "coords",
        "coord",
        "position",
        "pos",
        "point",
        "geometry",
        "geom",
        "gps",
        "geo",
    ],
};
/// The words for a cost, from the least likely to be meant to the most.
const COSTS: [&[&str]; 5] = [
    &["matrix", "matrices", "value"],
    &["distance", "distances", "dist", "km", "miles", "meters", "metres", "length", "lengths"],
    &["weight", "weights", "seconds", "delay", "delays"],
    &["duration", "durations", "time", "times", "minutes", "hours", "changeover", "setup"],
    &["cost", "costs"],
];
/// The keys of a place or a few beside the cities, and those of the cities.
const PLACES: [&[&str]; 2] = [
    &["depot", "depots", "start", "end", "origin", "home", "warehouse", "vehicles", "sources", "destinations"],
    &[
        "coords",
        "coordinates",
        "points",
        "locations",
        "cities",
        "stops",
        "nodes",
        "places",
        "waypoints",
        "jobs",
        "customers",
        "sites",
        "positions",
    ],
];

/// What the names of its columns make of a table.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Naming {
    Places,
    Legs,
}

impl Naming {
    pub fn of_columns(names: &[&str]) -> Option<Self> {
        if has_pair(names, [&X, &Y]) || has_pair(names, [&LATITUDE, &LONGITUDE]) {
            return Some(Self::Places);
        }
        let has_cost = || names.len() == 3 || names.iter().any(|name| Self::cost_rank(name) > 0);
        (names.len() > 2 && ends_of_a_leg(names).is_some() && has_cost()).then_some(Self::Legs)
    }

    /// Which half is the latitude under a name such as `lat_lon` or `LngLat`.
    pub fn latitude_in_pair(name: &str) -> Option<usize> {
        let words = words(name).concat().replace("itude", "");
        let has = |pairs: [&str; 3]| pairs.iter().any(|pair| words.contains(pair));
        has(["latlon", "latlng", "latandlon"]).then_some(0).or(has(["lonlat", "lnglat", "longlat"]).then_some(1))
    }

    /// Whether two numbers in a cell are a place and not, say, a window of time.
    pub fn is_pair(name: &str, cell: &str) -> bool {
        let has_decimals = || halves(cell).is_some_and(|halves| halves.iter().any(|half| whole(half).is_none()));
        POSITION.fit(name) > 0
            || Self::latitude_in_pair(name).is_some()
            || has_decimals()
            || well_known_point(cell).is_some()
    }

    /// How likely a name is that of the costs; 0 if not at all.
    pub fn cost_rank(name: &str) -> u8 {
        if words(name).iter().any(|word| word.starts_with("window")) { 0 } else { rank(name, &COSTS) }
    }

    /// How likely a key is that of the cities; 0 if not at all.
    pub fn place_rank(name: &str) -> u8 {
        if Self::latitude_in_pair(name).is_some() { PLACES.len() as u8 } else { rank(name, &PLACES) }
    }

    /// The likeliest of several costs of a leg, with a warning that names another.
    pub fn cost_among(names: &[&str], warnings: &mut Warnings) -> Option<usize> {
        let mut costs: Vec<_> = (0..names.len()).rev().filter(|&k| Self::cost_rank(names[k]) > 0).collect();
        costs.sort_by_key(|&k| Self::cost_rank(names[k]));
        let best = costs.pop()?;
        if let Some(&other) = costs.last() {
            warnings.add(format!("{} is taken as the cost, not {}", quoted(names[best]), quoted(names[other])));
        }
        Some(best)
    }
}

fn rank(name: &str, ranks: &[&[&str]]) -> u8 {
    let words = words(name);
    ranks
        .iter()
        .rposition(|known| words.iter().any(|word| known.contains(&word.as_str())))
        .map_or(0, |rank| rank as u8 + 1)
}

/// The columns of where a leg starts and where it ends.
pub(super) fn ends_of_a_leg(names: &[&str]) -> Option<[usize; 2]> {
    let [from, to] = [FROM, TO].map(|role| role.columns(names).first().copied());
    Some([from?, to?]).filter(|[from, to]| from != to)
}

/// The words of a name in lower case, without a unit in brackets: "pickupLat (deg)" has pickup and lat.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in excerpt(name).chars().take_while(|c| !matches!(c, '(' | '[')) {
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if last.is_alphanumeric() && !(last.is_lowercase() && c.is_uppercase()) => {
                word.extend(c.to_lowercase());
            }
            _ => words.push(c.to_lowercase().collect()),
        }
        last = c;
    }
    words
}

impl Role {
    /// How well a name fits: 3 as the very word, 2 as another name, 1 as a word among others, 0 not at all.
    pub fn fit(&self, name: &str) -> u8 {
        let words = words(name);
        match words.concat().as_str() {
            whole if self.words.contains(&whole) => 3,
            // An index gives way to a column of the user's own.
            whole if self.alone.contains(&whole) => 2 - u8::from(whole.is_empty() || whole == "unnamed0"),
            _ => u8::from(words.iter().any(|word| self.words.contains(&word.as_str()))),
        }
    }

    /// The columns that fit best.
    pub fn columns(&self, names: &[&str]) -> Vec<usize> {
        let best = names.iter().map(|name| self.fit(name)).max().unwrap_or(0).max(1);
        (0..names.len()).filter(|&column| self.fit(names[column]) == best).collect()
    }

    /// The one column that fits best.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>> {
        match self.columns(names)[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [a, b, ..] => {
                let (a, b, role) = (quoted(names[a]), quoted(names[b]), self.words[0]);
                fail!(BadInstance, "the columns {a} and {b} could both be meant; call just the right one {role}")
            }
        }
    }
}

/// Whether the names hold both of a pair of coordinates, each in a column of its own.
pub(super) fn has_pair(names: &[&str], pair: [&Role; 2]) -> bool {
    let [first, second] = pair.map(|role| role.columns(names));
    !first.is_empty() && !second.is_empty() && first != second
}

/// Whether a row names coordinates.
pub(super) fn is_header(record: &Record) -> bool {
    !record.has_two_numbers() && Naming::of_columns(&record.cells().collect::<Vec<_>>()) == Some(Naming::Places)
}

/// Whether a column of numbers with this name has ids.
pub(in crate::formats) fn is_id(name: &str) -> bool {
    ID.fit(name) > 0
}
