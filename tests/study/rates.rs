use serde_json::{Value, json};
use tourstart::unstable::formats::{read_instance, read_tour};
use tourstart::unstable::tour::edges_of;

use crate::common::tour_of;
use crate::{Folder, MATRIX, instance, rectangle, tour};

fn counts(record: &Value) -> [u64; 4] {
    ["true_positives", "false_positives", "false_negatives", "true_negatives"]
        .map(|field| record[field].as_u64().unwrap())
}

#[test]
fn tables_show_shares_and_rates_by_rank() {
    let folder = Folder::solved();
    folder.write("set/unsolved.tsp", rectangle("unsolved"));
    for format in ["table", "markdown", "csv"] {
        let run = folder.run(&format!("study set --methods greedy,oracle --ranks 3 --format {format}"));
        insta::assert_snapshot!(format, run.to_string());
    }
}

#[test]
fn the_counts_are_those_of_a_look_at_every_pair() {
    let folder = Folder::solved();
    let instance = read_instance(&folder.path("set/b.tsp"), None).unwrap();
    let optimal = read_tour(&folder.path("set/b.opt.tour"), &instance).unwrap();
    let taken = tour_of(&folder.run("solve set/b.tsp --method nearest-neighbor --format json").json());
    let mut expected = [[0; 4]; 6];
    for a in 0..instance.cities() {
        let mut others: Vec<_> = (0..instance.cities()).filter(|&b| b != a).collect();
        others.sort_by(|&b, &c| instance.cost(a, b).total_cmp(&instance.cost(a, c)));
        for (rank, b) in others.into_iter().enumerate() {
            let lacks = |tour| usize::from(!edges_of(tour, true).any(|edge| edge == [a, b] || edge == [b, a]));
            expected[rank.min(5)][2 * lacks(&taken) + lacks(&optimal)] += 1;
        }
    }
    let report = folder.run("study set/b.tsp --methods nearest-neighbor --format json").json();
    assert_eq!(report["rates"].as_array().unwrap().iter().map(counts).collect::<Vec<_>>(), expected);
}

#[test]
fn tiny_instances_have_only_the_ranks_that_exist() {
    let folder = Folder::new();
    for (cities, ids) in [(1, "1"), (2, "1 2"), (3, "1 2 3")] {
        folder.write(&format!("{cities}.tsp"), instance("tiny", "EUC_2D", &["0 0", "5 0", "0 7"][..cities]));
        folder.write(&format!("{cities}.opt.tour"), tour(ids));
    }
    let shares = &folder.run("study . --format json").json()["shares"];
    let share = |rank, pairs, cumulative| json!({"rank": rank, "pairs": pairs, "optimal": pairs, "share": 100.0, "cumulative": cumulative});
    assert_eq!(*shares, json!([share("1", 5, 62.5), share("2", 3, 100.0)]));
}

#[test]
fn the_network_is_rated_on_the_edges_it_accepts_and_refuses() {
    let folder = Folder::solved();
    let decisions = |flags| {
        folder.run(&format!("study set/a.tsp --methods raster --format json {flags}")).json()["decisions"][0].take()
    };
    let [right, wrong, ..] = counts(&decisions("--depth 2"));
    assert_eq!(folder.run("solve set/a.tsp --method raster --format json").json()["learned_edges"], right + wrong);

    // Nothing exceeds a probability of 1, so the whole promising list is asked about and refused.
    let (shallow, deep) = (decisions("--threshold 1 --depth 1"), decisions("--threshold 1 --depth 4"));
    assert_eq!(json!([deep["depth"], deep["tpr"], deep["fpr"], deep["precision"]]), json!([4, 0.0, 0.0, null]));
    let [few, many] = [shallow, deep].map(|record| counts(&record).iter().sum::<u64>());
    assert!((20..40).contains(&few) && (80..160).contains(&many), "{few} and {many}");
}

#[test]
fn a_substitute_is_not_counted_for_the_method() {
    let folder = Folder::new();
    folder.write("matrix.tsp", MATRIX);
    folder.write("matrix.opt.tour", tour("1 2 3 4"));
    let report = folder.run("study matrix.tsp --methods raster --format json").json();
    assert_eq!(json!([report["instances"], report["rates"], report["decisions"]]), json!([1, [], []]));
    assert!(report["warnings"][0].as_str().unwrap().contains("ran in its place"));
}
