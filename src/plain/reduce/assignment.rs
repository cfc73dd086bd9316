//! Offsets for directed costs with many ties, as in scheduling. Most cities have the same few cheap successors there,
//! and only the assignment problem tells who can really have one. Its duals are the offsets.

/// It gives up after reading so many entries, which takes a fraction of a second.
const MOST_WORK: usize = 100_000_000;

/// For each row and each column a number, so that no cost is below the sum of its two, and the cheapest assignment
/// costs the sum of all. Nothing, if there is no assignment, or finding it takes too long.
pub fn duals(count: usize, cost: impl Fn(usize, usize) -> f64) -> Option<[Vec<f64>; 2]> {
    let (mut of_rows, mut of_columns, mut work) = (vec![0.0; count], vec![0.0; count], 0);
    let mut owners: Vec<Option<usize>> = vec![None; count];
    for newcomer in 0..count {
        // Dijkstra's search for a free column. Each column has its distance, and the column whose owner would move
        // there.
        let (mut ways, mut open) = (vec![(f64::INFINITY, None); count], Vec::from_iter(0..count));
        let (mut row, mut from, mut distance, mut passed) = (newcomer, None, 0.0, Vec::new());
        let mut column = loop {
            work += open.len();
            for &column in &open {
                let through = distance + cost(row, column) - of_rows[row] - of_columns[column];
                ways[column] = if through < ways[column].0 { (through, from) } else { ways[column] };
            }
            let rank = |place: usize| (ways[open[place]].0, owners[open[place]].is_some());
            let nearest = (1..open.len()).fold(0, |best, place| if rank(place) < rank(best) { place } else { best });
            let column = open.swap_remove(nearest);
            distance = Some(ways[column].0).filter(|distance| distance.is_finite() && work < MOST_WORK)?;
            let Some(owner) = owners[column] else { break column };
            passed.push((owner, column));
            (row, from) = (owner, Some(column));
        };
        of_rows[newcomer] += distance;
        for (row, column) in passed {
            of_rows[row] += distance - ways[column].0;
            of_columns[column] -= distance - ways[column].0;
        }
        while let Some(before) = ways[column].1 {
            (owners[column], column) = (owners[before], before);
        }
        owners[column] = Some(newcomer);
    }
    Some([of_rows, of_columns])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_duals_fit_under_all_costs_and_sum_to_the_cheapest_assignment() {
        for seed in 0..50_usize {
            let cost = |row: usize, column: usize| (((seed + 3) * (7 * row + column + 1).pow(2) / 5) % 11) as f64 - 3.0;
            let [rows, columns] = duals(4, cost).unwrap();
            let choices = (0..256_usize).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
            let assignments = choices.filter(|choice| (0..4).all(|column| choice.contains(&column)));
            let cheapest =
                assignments.map(|choice| (0..4).map(|row| cost(row, choice[row])).sum()).fold(f64::MAX, f64::min);
            assert_eq!(rows.iter().chain(&columns).sum::<f64>(), cheapest);
            assert!((0..16).all(|k| cost(k / 4, k % 4) >= rows[k / 4] + columns[k % 4]));
        }
        assert!(duals(2, |_, column| if column == 0 { 1.0 } else { f64::INFINITY }).is_none());
    }
}
