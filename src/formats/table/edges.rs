//! A table with a row for each leg: from, to, and a cost.

use super::names::{Naming, ends_of_a_leg};
use super::stream::Stream;
use crate::base::error::{Result, fail};
use crate::formats::legs::Legs;
use crate::formats::quantities::{Quantities, is_cost, is_quantity};
use crate::formats::reading::Reading;
use crate::formats::text::{Warnings, quoted};
use crate::instance::{Instance, Labels};

/// The most rows above the header.
const MOST_TITLES: usize = 10;

/// The row of the sample that names the ends of a leg.
pub(super) fn header(stream: &Stream) -> Option<usize> {
    let mut rows = stream.sample.iter().take(MOST_TITLES).take_while(|row| !row.has_two_numbers());
    rows.position(|row| !row.is_remark() && Naming::of_columns(&row.cells().collect::<Vec<_>>()) == Some(Naming::Legs))
}

pub(super) fn read(mut stream: Stream, header: usize, reading: Reading, mut warnings: Warnings) -> Result<Instance> {
    for title in stream.sample[..header].iter().filter(|row| !row.is_filler() && !row.is_remark()) {
        warnings.skipped(title.line.number, &title.line.text);
    }
    let names: Vec<_> = stream.sample[header].cells().collect();
    let (width, ends) = (names.len(), ends_of_a_leg(&names).unwrap_or_default());
    let cells = |column: usize| {
        stream.sample[header + 1..].iter().filter(|row| row.width() == width).map(move |row| row.cell(column))
    };
    let has_costs = |&column: &usize| {
        !ends.contains(&column)
            && cells(column).any(is_quantity)
            && 2 * cells(column).filter(|cell| is_cost(cell)).count() > cells(column).count()
    };
    let columns: Vec<_> = (0..width).filter(has_costs).collect();
    let named = Naming::cost_among(&columns.iter().map(|&column| names[column]).collect::<Vec<_>>(), &mut warnings);
    let Some(cost) = named.or((columns.len() == 1).then_some(0)).map(|place| columns[place]) else {
        fail!(BadInstance, "the rows are legs, but it is unclear which column of numbers is their cost; call it cost");
    };

    let (mut legs, mut quantities, separator) = (Legs::default(), Quantities::default(), stream.separator);
    let header_text = stream.sample[header].line.text.clone();
    stream.each(header + 1, |row| {
        let fits = row.width() == width && is_cost(row.cell(cost));
        if row.is_filler() || row.is_remark() && !fits || row.line.text == header_text {
            return Ok(false);
        }
        if row.width() != width || ends.iter().any(|&end| row.cell(end).is_empty()) {
            fail!(BadInstance, "{} is not a leg with both its ends, in {width} cells", quoted(&row.line.text));
        }
        let written = row.as_written(separator);
        let [from, to] = ends.map(|end| written.text(end));
        legs.add(from.trim(), to.trim(), quantities.cost(row.cell(cost), row.line.number)?).map(|()| true)
    })?;
    quantities.settle(stream.has_semicolons(), false, &mut warnings)?;
    let mut instance = legs.finish(reading, &mut warnings)?;
    instance.set_labels(Labels { rows: Some(stream.manner(&quantities.numbers)), ..instance.labels().clone() });
    warnings.hand_to(&mut instance);
    Ok(instance)
}
