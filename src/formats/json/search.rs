//! Where in a JSON document the cities or their costs are.

use std::collections::HashSet;

use super::records::{fields, is_geojson};
use super::tree::{Node, Tree};
use crate::base::error::{Result, fail};
use crate::formats::arrays::side_of_flat_matrix;
use crate::formats::positions::is_place;
use crate::formats::reading::Reading;
use crate::formats::table::Naming;
use crate::formats::text::{Warnings, quoted};
use crate::instance::Metric;

/// The ways in which JSON holds an instance.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Arrays of numbers.
    Array,
    /// The same under a name for each row.
    NamedRows,
    /// `{"A": {"B": 5}}`
    Keyed,
    /// Rows of objects that each have a cost, as Google's and Valhalla's matrices are.
    Elements,
    /// Arrays with text in them, or of different lengths.
    Rows,
    /// `columns` and `data`, as pandas splits a frame.
    Split,
    /// `{"x": [1, 2], "y": [3, 4]}`
    Columns,
    /// An object for each city or leg, in an array or under its name.
    Records,
    GeoJson,
}

/// A value that can be read as an instance.
pub(super) struct Find {
    pub form: Form,
    pub node: Node,
    /// The object that holds it, where names and places may be too.
    pub parent: Option<Node>,
    /// The nearest key above it.
    pub key: String,
    pub is_costs: bool,
    path: String,
    /// Higher is likelier to be meant.
    rank: u8,
}

/// The one value that is meant. Of costs and places, the costs are, unless a metric is given.
pub(super) fn choose(tree: &Tree, root: &Node, reading: Reading, warnings: &mut Warnings) -> Result<Find> {
    let (mut finds, mut passed_over) = (Vec::new(), Vec::new());
    search(tree, root, None, "", "", &mut finds, &mut passed_over);
    let wants_costs = reading.metric.is_none_or(|metric| metric == Metric::Explicit);
    finds.sort_by_key(|find| (find.is_costs == wants_costs, find.rank));
    let Some(best) = finds.pop() else {
        let forms = "give an array of points, a matrix, objects with x and y or lat and lon, or GeoJSON";
        let error = ["error_message", "error", "message"].iter().find_map(|key| root.get(key));
        let error = error.map(|error| format!(", but says {}", quoted(&tree.cell(&error))));
        fail!(BadInstance, "the JSON has neither places nor costs{}; {forms}", error.unwrap_or_default());
    };
    finds.retain(|find| find.is_costs == best.is_costs && (find.rank > 0 || best.rank == 0));
    if let Some(rival) = finds.last().filter(|rival| rival.rank == best.rank) {
        fail!(
            BadInstance,
            "{} and {} could both be meant; keep just one of them",
            quoted(&rival.path),
            quoted(&best.path)
        );
    }
    for other in finds.iter().map(|find| &find.path).chain(&passed_over) {
        warnings.add(format!("{} is read, and {} is ignored", quoted(&best.path), quoted(other)));
    }
    Ok(best)
}

/// More finds than this are rivals anyway.
const MOST_FINDS: usize = 100;

fn search(
    tree: &Tree,
    node: &Node,
    parent: Option<&Node>,
    key: &str,
    path: &str,
    finds: &mut Vec<Find>,
    passed_over: &mut Vec<String>,
) {
    if finds.len() == MOST_FINDS {
        return;
    }
    if let Some((form, is_costs)) = form(tree, node, key) {
        let rank = if is_costs { Naming::cost_rank(key) } else { Naming::place_rank(key) };
        return finds.push(Find {
            form,
            node: node.clone(),
            parent: parent.cloned(),
            key: key.into(),
            is_costs,
            path: path.into(),
            rank,
        });
    }
    match node {
        Node::Skipped => passed_over.push(path.to_owned()),
        // A depot beside the stops: it is not read, and that must be said.
        Node::Object(..)
            if parent.is_some()
                && is_record(tree, node)
                && node.items().all(|value| value.len() < 4)
                && Naming::place_rank(key) > 0 =>
        {
            passed_over.push(path.to_owned());
        }
        Node::Object(..) => node.entries().for_each(|(key, value)| {
            let path = if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") };
            search(tree, &value, Some(node), key, &path, finds, passed_over);
        }),
        Node::List(items) => (0..).zip(items.iter()).filter(|(_, item)| item.is_object()).for_each(|(place, item)| {
            search(tree, item, parent, key, &format!("{path}[{place}]"), finds, passed_over);
        }),
        Node::Numbers(block) if block.shape() == [2] && Naming::place_rank(key) > 0 => {
            passed_over.push(path.to_owned())
        }
        _ => {}
    }
}

/// The form of a value, and whether it holds costs.
fn form(tree: &Tree, node: &Node, key: &str) -> Option<(Form, bool)> {
    let first = node.item(0)?;
    let is_named_costs = Naming::cost_rank(key) > 0;
    let is_square = |node: &Node| node.len() > 3 && node.item(0).is_some_and(|row| row.len() == node.len());
    let names: Vec<_> = node.keys().iter().map(String::as_str).collect();
    // Many keys are the names of cities, whatever they say.
    let has_named_parts = || names.len() < 8 && names.iter().any(|name| Naming::cost_rank(name) > 0);
    Some(match node {
        _ if is_geojson(node) => (Form::GeoJson, false),
        Node::Numbers(block) => match *block.shape() {
            [_] if key.is_empty()
                || is_named_costs && side_of_flat_matrix(&tree.numbers[block.start..block.end()]).is_some() =>
            {
                (Form::Array, true)
            }
            [_] => return None,
            [.., rows, columns] if rows == columns => (Form::Array, rows > 3 || is_named_costs),
            _ => (Form::Array, is_named_costs),
        },
        Node::Object(..) if is_keyed(node) => (Form::Keyed, true),
        Node::Object(..) if node.get("columns").is_some() && node.get("data").is_some() => {
            (Form::Split, node.get("data").is_some_and(|data| is_square(&data)))
        }
        Node::Object(..)
            if Naming::of_columns(&names).is_some()
                && node.items().all(|column| column.len() == first.len())
                && first.len() > 0
                && !is_square(node) =>
        {
            (Form::Columns, Naming::of_columns(&names) == Some(Naming::Legs))
        }
        Node::Object(..)
            if names.len() > 1 && node.block().is_some_and(|block| block.shape().len() == 2) && !has_named_parts() =>
        {
            (Form::NamedRows, is_named_costs || is_square(node))
        }
        Node::Object(..)
            if names.len() > 1
                && node.items().all(|value| value.is_object() || value.len() == 0 && is_place(&tree.cell(&value)))
                && !has_named_parts() =>
        {
            return (!first.is_object() || node.items().take(2).all(|value| is_record(tree, &value)))
                .then_some((Form::Records, false));
        }
        Node::List(_)
            if first.get("elements").unwrap_or(first.clone()).item(0).is_some_and(|cell| cell.is_object())
                && (!first.is_object() || first.get("elements").is_some()) =>
        {
            (Form::Elements, true)
        }
        Node::List(_) if first.is_object() => {
            let fields = fields(tree, &first);
            let names: Vec<_> = fields.iter().map(|(name, _)| name.as_str()).collect();
            // A frame's rows, with a key for each column of its matrix.
            let is_frame = names.len() > 3 && (node.len()..=node.len() + 1).contains(&names.len());
            match Naming::of_columns(&names) {
                Some(Naming::Legs) => (Form::Records, true),
                _ if is_record(tree, &first) || node.items().take(10).any(|item| is_record(tree, &item)) => {
                    (Form::Records, false)
                }
                _ if is_frame => (Form::Records, true),
                _ => return None,
            }
        }
        Node::List(_) if first.len() > 0 || node.item(1).is_some_and(|second| second.len() > 0) => {
            (Form::Rows, is_named_costs || is_square(node))
        }
        Node::List(_) if is_place(&tree.cell(&first)) => (Form::Rows, false),
        _ => return None,
    })
}

/// Whether an object is one city.
fn is_record(tree: &Tree, object: &Node) -> bool {
    if object.items().any(|value| value.len() > 100) {
        return false;
    }
    let fields = fields(tree, object);
    let names: Vec<_> = fields.iter().map(|(name, _)| name.as_str()).collect();
    Naming::of_columns(&names) == Some(Naming::Places)
        || fields.iter().any(|(name, cell)| is_place(cell) && Naming::is_pair(name, cell))
}

/// Whether the values are objects whose keys are those of the whole.
fn is_keyed(node: &Node) -> bool {
    let Some(row) = node.items().find(|row| row.len() > 0).filter(|_| node.items().all(|row| row.is_object())) else {
        return false;
    };
    let outer: HashSet<_> = node.keys().iter().collect();
    let shared = row.keys().iter().filter(|key| outer.contains(key)).count();
    2 * shared > row.len() && row.items().all(|cost| cost.len() == 0 || cost.is_object())
}
