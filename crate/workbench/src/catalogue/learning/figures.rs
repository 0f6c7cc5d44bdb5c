//! Pictures of a classifier's held-out performance.

use crate::catalogue::draw::{BREAK, label};
use crate::catalogue::prelude::*;
use methods::learning::measures::{CalibrationBin, Confusion};
use methods::learning::validation::{HeldOut, Prediction};
use numerics::stats::extent;

const MOST_WEIGHTS: usize = 9;
const MOST_CURVE_POINTS: usize = 1000;

fn unit_square(x: &str, y: &str, diagonal: &str) -> Panel {
    Panel::new(Axis::linear(x, "").between(-0.02, 1.02), Axis::linear(y, "").between(-0.02, 1.02)).with(Layer::dashed(
        diagonal,
        Colour::Grey,
        [(0.0, 0.0), (1.0, 1.0)],
    ))
}

pub fn roc_panel() -> Panel {
    unit_square("1 − specificity", "Sensitivity", "Chance")
}

pub fn roc_line(name: &str, colour: Colour, predictions: &[Prediction]) -> Layer {
    let (scores, positive): (Vec<f64>, Vec<bool>) =
        predictions.iter().map(|prediction| (prediction.score, prediction.is_positive)).unzip();
    let curve = numerics::stats::roc::curve(&scores, &positive);
    let thinned = curve.iter().step_by(curve.len() / MOST_CURVE_POINTS + 1).chain(curve.last());
    Layer::line(name, colour, thinned.map(|point| (1.0 - point.specificity, point.sensitivity)))
}

pub fn roc(held_out: &HeldOut, confusion: &Confusion) -> Figure {
    let panel = roc_panel().with(roc_line("Held out", Colour::Blue, &held_out.repeats.concat())).with(Layer::marks(
        "At the cut-off",
        Colour::Red,
        [(1.0 - confusion.specificity(), confusion.sensitivity())],
    ));
    Figure::new("ROC curve", [panel])
}

pub fn calibration(bins: &[CalibrationBin]) -> Figure {
    let whiskers =
        bins.iter().flat_map(|bin| [(bin.predicted, bin.interval[0]), (bin.predicted, bin.interval[1]), BREAK]);
    let panel = unit_square("Predicted probability", "Share that was positive", "Perfect")
        .with(Layer::line("95 % interval", Colour::Sky, whiskers))
        .with(Layer::marks("Held out", Colour::Blue, bins.iter().map(|bin| (bin.predicted, bin.observed))));
    Figure::new("Calibration", [panel])
}

/// Each cell holds a square whose area is its count.
pub fn confusion(confusion: &Confusion, levels: &[String]) -> Figure {
    let cells = [(0, 0), (1, 1), (0, 1), (1, 0)]
        .map(|(truth, call)| (call as f64, 1.0 - truth as f64, confusion.0[truth][call]));
    let most = cells.iter().map(|cell| cell.2).fold(1.0, f64::max);
    let reach = |count: f64| 0.36 * (count / most).sqrt();
    let squares = cells.iter().enumerate().map(|(at, &(x, y, count))| {
        let (name, colour) =
            [("Right", Colour::Blue), ("", Colour::Blue), ("Wrong", Colour::Red), ("", Colour::Red)][at];
        Layer::band(name, colour, [x - reach(count), x + reach(count)].map(|x| (x, y - reach(count), y + reach(count))))
    });
    let counts = cells.map(|(x, y, count)| ((x + reach(count) + 0.02, y), ((10.0 * count).round() / 10.0).to_string()));
    let names = || levels.iter().map(|level| label(level));
    let panel = Panel::new(Axis::categories("Called", names()), Axis::categories("Outcome", names().rev()))
        .with_all(squares)
        .with(Layer::labels(Colour::Ink, counts));
    Figure::new("Confusion matrix", [panel])
}

pub struct Weight<'a> {
    pub name: &'a str,
    pub value: f64,
    pub range: (f64, f64),
}

/// The first few from the top down, each as a mark on its range. `legend` names those two, and a rule marks `neutral`.
pub fn forest(rows: &[Weight], x: Axis, legend: [&str; 2], neutral: f64) -> Panel {
    let shown = || rows.iter().take(MOST_WEIGHTS).rev().zip((0..).map(f64::from));
    let ranges = shown()
        .filter(|(row, _)| row.range.0.is_finite())
        .flat_map(|(row, y)| [(row.range.0, y), (row.range.1, y), BREAK]);
    let (low, high) =
        extent(shown().flat_map(|(row, _)| [row.value, row.range.0, row.range.1]).chain([neutral])).unwrap_or_default();
    let margin = 0.04 * (high - low).max(0.01);
    Panel::new(x.between(low - margin, high + margin), Axis::categories("", shown().map(|(row, _)| label(row.name))))
        .with(Layer::vertical_rules("", Colour::Grey, [neutral]))
        .with(Layer::line(legend[1], Colour::Sky, ranges))
        .with(Layer::marks(legend[0], Colour::Blue, shown().map(|(row, y)| (row.value, y))))
}

pub fn weights(largest_first: &[Weight]) -> Figure {
    let axis = Axis::linear("Log odds per SD of the scaled feature", "");
    let panel = forest(largest_first, axis, ["On all rows", "Range over the folds"], 0.0);
    let title = if largest_first.len() > MOST_WEIGHTS {
        format!("The {MOST_WEIGHTS} largest of {}", largest_first.len())
    } else {
        String::new()
    };
    Figure::new("Coefficients", [panel.titled(title)])
}

pub fn chance(auc: f64, shuffled: &[f64]) -> Figure {
    const BINS: usize = 50;
    let mut counts = [0.0; BINS];
    shuffled.iter().for_each(|auc| counts[((auc * BINS as f64) as usize).min(BINS - 1)] += 1.0);
    let bars = counts.into_iter().enumerate().map(|(bin, count)| ((bin as f64 + 0.5) / BINS as f64, count));
    let panel = Panel::new(Axis::linear("Held-out AUC", "").between(0.0, 1.02), Axis::linear("Shuffles", ""))
        .with(Layer::bars("Shuffled outcome", Colour::Grey, bars))
        .with(Layer::vertical_rules("True outcome", Colour::Red, [auc]));
    Figure::new("Permutations", [panel])
}
