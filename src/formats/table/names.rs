//! What the names in a header say about their columns.

use super::records::Record;
use crate::base::error::{Result, fail};
use crate::formats::text::{excerpt, quoted};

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
    let names: Vec<_> = record.cells().collect();
    !record.has_two_numbers() && (has_pair(&names, [&X, &Y]) || has_pair(&names, [&LATITUDE, &LONGITUDE]))
}
