//! A request's fields, read one by one, so that each error names its field and what is left over is a warning.

use std::collections::BTreeMap;
use std::fmt;

use schemars::JsonSchema;
use serde::de::{self, Deserialize, DeserializeOwned, Deserializer, MapAccess, Visitor};
use serde_json::value::{RawValue, Value};

use super::fault::{Code, Fault, Refusal, shorten};

/// Far more than any operation has. It bounds the warnings too.
const MOST_FIELDS: usize = 100;

/// What a client may expect to choose in a request, but only the command line does.
const SERVER_FLAGS: [&str; 5] = ["model", "engine", "device", "threads", "batch"];

/// The fields that have not been taken yet. A field that is `null` counts as left out.
pub struct Fields<'a> {
    left: BTreeMap<String, &'a RawValue>,
    known: Vec<&'static str>,
}

impl<'a> Fields<'a> {
    pub fn parse(line: &'a [u8]) -> Result<Self, Fault> {
        let refuse = |message: String| Fault::new(Refusal::BadRequest, message);
        if line.iter().take(4).any(|&byte| byte == 0) {
            return Err(refuse("the line has zero bytes, as UTF-16 does; send UTF-8".into()));
        }
        let text = str::from_utf8(line)
            .map_err(|error| refuse(format!("the line is not UTF-8 at byte {}", error.valid_up_to() + 1)))?;
        serde_json::from_str(text).map_err(|error| {
            let rest = &line[error.column().saturating_sub(1).min(line.len())..];
            let is_wild = rest.starts_with(b"NaN") || rest.starts_with(b"Infinity");
            let cause = if is_wild { "JSON has no NaN or Infinity".into() } else { cause(&error) };
            let cause = cause.replace("trailing characters", "more follows it without a line feed");
            refuse(format!("the line is not one JSON object: {cause}, at byte {}", error.column().max(1)))
        })
    }

    /// A field that may be left out. A value of the wrong type is an error with this `code`.
    pub fn optional<T: DeserializeOwned>(
        &mut self,
        name: &'static str,
        code: impl Into<Code>,
    ) -> Result<Option<T>, Fault> {
        self.take(name).map(|raw| read(name, raw.get(), code.into())).transpose()
    }

    pub fn required<T: DeserializeOwned>(&mut self, name: &'static str, code: impl Into<Code>) -> Result<T, Fault> {
        let missing = || Fault::new(Refusal::BadRequest, format!("the field {name} is missing"));
        self.optional(name, code)?.ok_or_else(missing)
    }

    /// A struct whose fields, given by [`names_of`], stand among the request's own.
    pub fn group<T: DeserializeOwned>(&mut self, names: &'static [String], code: impl Into<Code>) -> Result<T, Fault> {
        let given = names.iter().filter_map(|name| Some(format!("\"{name}\":{}", self.take(name)?)));
        read("", &format!("{{{}}}", given.collect::<Vec<_>>().join(",")), code.into())
    }

    fn take(&mut self, name: &'static str) -> Option<&'a RawValue> {
        self.known.push(name);
        self.left.remove(name).filter(|raw| raw.get() != "null")
    }

    /// One for each field that nothing took.
    pub fn warnings(self) -> Vec<String> {
        let warn = |name: String| {
            let name = shorten(name, 60);
            let advice = if SERVER_FLAGS.contains(&name.as_str()) {
                format!("it is set by `serve --{name}`")
            } else {
                format!("the nearest known one is \"{}\"", nearest(&name, &self.known))
            };
            format!("the unknown field {name:?} is ignored; {advice}")
        };
        self.left.into_keys().map(warn).collect()
    }
}

/// The fields of a struct. They come from its schema, so that a new option needs no second mention here.
pub fn names_of<T: JsonSchema>() -> Vec<String> {
    let schema = schemars::schema_for!(T);
    let properties = schema.get("properties").and_then(|properties| properties.as_object());
    properties.into_iter().flat_map(|properties| properties.keys().cloned()).collect()
}

/// The one of `known` that is most like `word`.
pub fn nearest(word: &str, known: &[&'static str]) -> &'static str {
    let word = word.to_lowercase();
    // One measure forgives slips of the finger, and the other names that are cut short or drawn out.
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&word, name) + strsim::jaro_winkler(&word, name);
    known.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

fn read<T: DeserializeOwned>(name: &str, text: &str, code: Code) -> Result<T, Fault> {
    // Tracking the place slows down long arrays, and only an error needs it.
    let first_error = match serde_json::from_str(text) {
        Ok(value) => return Ok(value),
        Err(error) => error,
    };
    // JSON has one kind of number, so 3.0 and 1e6 are whole, which serde denies. Only such requests pay for a tree.
    let result = if first_error.to_string().starts_with("invalid type: floating point")
        && let Ok(mut value) = serde_json::from_str(text)
    {
        make_whole(&mut value);
        serde_path_to_error::deserialize(value)
    } else {
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
    };
    result.map_err(|error| {
        let inside = if error.path().iter().len() == 0 { String::new() } else { error.path().to_string() };
        // The line is known to be JSON, so these can only be the rest of an array of a fixed length.
        let cause = cause(error.inner()).replace("trailing characters", "too many values");
        Fault::new(code, format!("{name}{inside}: {cause}"))
    })
}

fn make_whole(value: &mut Value) {
    // Past this, a float may not be the number that was written.
    const EXACT: f64 = (1_u64 << 53) as f64;
    match value {
        Value::Array(values) => values.iter_mut().for_each(make_whole),
        Value::Object(values) => values.values_mut().for_each(make_whole),
        _ => {
            if let Some(number) = value.as_f64().filter(|number| number.fract() == 0.0 && number.abs() < EXACT) {
                *value = Value::from(number as i64);
            }
        }
    }
}

/// serde's message in the words of JSON, and without its place, which is counted from the start of the field.
fn cause(error: &serde_json::Error) -> String {
    const WORDS: [(&str, &str); 6] = [
        ("expected usize", "expected a whole number from 0"),
        ("expected u64", "expected a whole number from 0"),
        ("expected f64", "expected a number"),
        ("expected a sequence", "expected an array"),
        ("unknown variant", "unknown value"),
        ("EOF while parsing", "it ends inside"),
    ];
    let message = error.to_string();
    let place = format!(" at line {} column {}", error.line(), error.column());
    let message = message.strip_suffix(&place).unwrap_or(&message).to_owned();
    WORDS.iter().fold(message, |message, (rust, json)| message.replace(rust, json))
}

impl<'de> Deserialize<'de> for Fields<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self { left: BTreeMap::new(), known: Vec::new() })
    }
}

impl<'de> Visitor<'de> for Fields<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            if self.left.contains_key(&name) {
                return Err(de::Error::custom(format!("the field {name:?} is given twice")));
            }
            if self.left.len() == MOST_FIELDS {
                return Err(de::Error::custom(format!("it has more than {MOST_FIELDS} fields")));
            }
            self.left.insert(name, map.next_value()?);
        }
        Ok(self)
    }
}
