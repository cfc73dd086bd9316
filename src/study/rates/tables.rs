//! A study's results, and their tables.

use serde::Serialize;

use super::counts::{Counts, Rates, percent};
use super::tally::{Study, Tally};
use crate::Improve;
use crate::study::cases::Failure;
use crate::study::table::{Table, Tabular, VERSION, fixed, row};

/// The results of a study.
#[derive(Debug, Serialize)]
pub struct Results {
    version: u32,
    instances: usize,
    improve: Improve,
    shares: Vec<Share>,
    rates: Vec<TourRates>,
    decisions: Vec<DecisionRates>,
    warnings: Vec<String>,
    /// The files and runs that failed.
    pub failures: Vec<Failure>,
}

#[derive(Debug, Serialize)]
struct Share {
    rank: String,
    pairs: u64,
    optimal: u64,
    /// Of the pairs of this rank, the percentage that is optimal.
    share: Option<f64>,
    /// Of all optimal pairs, the percentage with this rank or a nearer one.
    cumulative: Option<f64>,
}

#[derive(Debug, Serialize)]
struct TourRates {
    rank: String,
    method: String,
    improve: Improve,
    instances: usize,
    #[serde(flatten)]
    rates: Rates,
}

#[derive(Debug, Serialize)]
struct DecisionRates {
    method: String,
    model: String,
    depth: usize,
    threshold: f64,
    instances: usize,
    #[serde(flatten)]
    rates: Rates,
    tpr_less_fpr: Option<f64>,
}

impl Study {
    /// The results, with the files that could not be read among the failures.
    pub fn finish(self, unread: Vec<Failure>) -> Results {
        let improve = self.tallies.first().map_or(Improve::None, |tally| tally.entrant.options.improve);
        let tallies = || self.tallies.iter().filter(|tally| tally.instances > 0);
        let optimal_in = |counts: &[Counts]| counts.iter().map(|counts| counts.optimal()).sum();
        let (mut shares, mut rates) = (Vec::new(), Vec::new());
        for (place, counts) in self.optimal.iter().enumerate().filter(|(_, counts)| counts.total() > 0) {
            let rank = if place + 1 < self.optimal.len() { (place + 1).to_string() } else { format!(">{place}") };
            rates.extend(tallies().map(|Tally { entrant, instances, by_rank, .. }| TourRates {
                rank: rank.clone(),
                method: entrant.label.clone(),
                improve,
                instances: *instances,
                rates: by_rank[place].rates(),
            }));
            let (pairs, optimal) = (counts.total(), counts.optimal());
            let cumulative = percent(optimal_in(&self.optimal[..=place]), optimal_in(&self.optimal));
            shares.push(Share { rank, pairs, optimal, share: percent(optimal, pairs), cumulative });
        }
        let decisions = tallies().filter_map(DecisionRates::of).collect();
        let Self { instances, warnings, failures, .. } = self;
        let failures = [unread, failures].concat();
        Results { version: VERSION, instances, improve, shares, rates, decisions, warnings, failures }
    }
}

impl DecisionRates {
    fn of(tally: &Tally) -> Option<Self> {
        let verdicts = tally.verdicts.as_ref()?;
        let rates = verdicts.counts.rates();
        Some(Self {
            method: tally.entrant.label.clone(),
            model: verdicts.model.clone(),
            depth: verdicts.depth,
            threshold: verdicts.threshold,
            instances: tally.instances,
            rates,
            tpr_less_fpr: rates.tpr.zip(rates.fpr).map(|(tpr, fpr)| tpr - fpr),
        })
    }
}

impl Tabular for Results {
    const LISTS: &[(&str, &str)] =
        &[("shares", "share"), ("rates", "rate"), ("decisions", "decision"), ("failures", "failure")];
    #[rustfmt::skip]
    const COLUMNS: &[&str] = &[
        "rank", "pairs", "optimal", "share", "cumulative", "method", "improve", "instances", "tpr", "fpr", "accuracy",
        "precision", "true_positives", "false_positives", "false_negatives", "true_negatives", "model", "depth",
        "threshold", "tpr_less_fpr", "file", "error",
    ];

    fn tables(&self) -> Vec<Table> {
        let four = |rates: &Rates| [rates.tpr, rates.fpr, rates.accuracy, rates.precision].map(|rate| fixed(rate, 2));
        let mut shares = vec![row!["rank", "pairs", "optimal", "share %", "of all optimal, so far %"]];
        for of in &self.shares {
            shares.push(row![of.rank, of.pairs, of.optimal, fixed(of.share, 2), fixed(of.cumulative, 2)]);
        }
        let mut rates = vec![row!["rank", "method", "TPR", "FPR", "accuracy", "precision"]];
        for of in &self.rates {
            let [tpr, fpr, accuracy, precision] = four(&of.rates);
            rates.push(row![of.rank, of.method, tpr, fpr, accuracy, precision]);
        }
        let mut decisions = vec![row!["model", "m", "threshold", "asked", "TPR", "FPR", "TPR - FPR", "precision"]];
        for of in &self.decisions {
            let ([tpr, fpr, _, precision], asked) = (four(&of.rates), of.rates.counts.total());
            decisions.push(row![
                of.model,
                of.depth,
                of.threshold,
                asked,
                tpr,
                fpr,
                fixed(of.tpr_less_fpr, 2),
                precision
            ]);
        }
        let tours = match self.improve {
            Improve::None => "Finished tours".to_owned(),
            search => format!("Tours after local search by {search}"),
        };
        let instances = if self.instances == 1 { "instance" } else { "instances" };
        vec![
            Table {
                title: format!("Optimal edges by neighbour rank, in {} {instances}", self.instances),
                labels: 1,
                rows: shares,
            },
            Table { title: format!("{tours} against the optimal ones, in percent"), labels: 2, rows: rates },
            Table {
                title: "The raster network on the edges it was asked about, in percent".into(),
                labels: 1,
                rows: decisions,
            },
        ]
    }

    fn notes(&self) -> Vec<String> {
        self.warnings.iter().cloned().chain(self.failures.iter().map(|failure| format!("Failed: {failure}"))).collect()
    }
}
