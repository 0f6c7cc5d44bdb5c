//! Panels that compare groups and features.

use crate::catalogue::prelude::*;
use methods::cohort::design::Feature;
use numerics::stats;
use numerics::stats::inference::{Estimate, sorted};

const MOST_POINTS: usize = 1000;
/// The most names that an upright axis lists.
pub const MOST_NAMES: usize = 20;
pub const BREAK: (f64, f64) = (f64::NAN, f64::NAN);

/// A feature's name for a figure: the end of a long one, which is where a batch's names differ.
pub fn label(name: &str) -> String {
    match name.char_indices().rev().nth(27) {
        Some((start, _)) if start > 0 => format!("…{}", &name[start..]),
        _ => name.into(),
    }
}

pub fn axis_of(feature: &Feature) -> Axis {
    Axis::linear(&label(&feature.name), &feature.unit)
}

/// An upright axis that lists names from the top down.
pub fn listed(names: &[String]) -> Axis {
    Axis::categories("", names.iter().rev())
}

/// Evenly chosen items, and the last, if there are too many to draw.
pub fn thinned<T: Copy>(items: &[T]) -> Vec<T> {
    let step = items.len().div_ceil(MOST_POINTS).max(1);
    (0..items.len()).filter(|at| at % step == 0 || at + 1 == items.len()).map(|at| items[at]).collect()
}

/// Each group's values, and a box of its quartiles with whiskers to the last values within 1.5 boxes of it.
pub fn boxes(groups: &[Vec<f64>]) -> Vec<Layer> {
    let mut layers = Vec::new();
    for (place, group) in groups.iter().enumerate().filter(|(_, group)| !group.is_empty()) {
        let (values, x) = (sorted(group), place as f64);
        let [low, middle, high] = [0.25, 0.5, 0.75].map(|share| stats::quantile(&values, share));
        let near = low - 1.5 * (high - low)..=high + 1.5 * (high - low);
        let (bottom, top) =
            stats::extent(values.iter().copied().filter(|own| near.contains(own))).unwrap_or((low, high));
        // Steps of the golden ratio spread neighbouring values evenly across the strip.
        let spread = |(rank, value): (usize, f64)| (x + 0.4 * ((0.5 + rank as f64 * 0.618_034).fract() - 0.5), value);
        layers.push(Layer::points("", Colour::nth(place), thinned(&values).into_iter().enumerate().map(spread)));
        let (left, right) = (x - 0.28, x + 0.28);
        let outline = [(left, low), (right, low), (right, high), (left, high), (left, low), BREAK];
        let strokes = [(left, middle), (right, middle), BREAK, (x, low), (x, bottom), BREAK, (x, high), (x, top)];
        layers.push(Layer::line("", Colour::Ink, outline.into_iter().chain(strokes)));
    }
    layers
}

/// A line for each subject across the groups.
pub fn threads(matched: &[Vec<f64>]) -> Layer {
    let subjects = 0..matched.first().map_or(0, Vec::len).min(MOST_POINTS / 5);
    let thread = |subject: usize| (0..).map(f64::from).zip(matched.iter().map(move |own| own[subject])).chain([BREAK]);
    Layer::line("", Colour::Grey, subjects.flat_map(thread))
}

/// Estimates with their intervals, one under the other. Each row is its name, its series and its estimate.
pub fn forest(across: Axis, no_effect: f64, rows: &[(String, &str, Estimate)]) -> Panel {
    let rows = &rows[..rows.len().min(MOST_NAMES)];
    let names: Vec<String> = rows.iter().map(|row| label(&row.0)).collect();
    let mut panel = Panel::new(across, listed(&names)).with(Layer::vertical_rules("", Colour::Grey, [no_effect]));
    let mut series: Vec<&str> = rows.iter().map(|row| row.1).collect();
    series.sort_unstable();
    series.dedup();
    for (place, name) in series.into_iter().enumerate() {
        let members = rows.iter().rev().zip(0..).filter(|(row, _)| row.1 == name);
        let own: Vec<(Estimate, f64)> = members.map(|(row, height)| (row.2, f64::from(height))).collect();
        panel = panel
            .with(Layer::line(
                "",
                Colour::nth(place),
                own.iter().flat_map(|&(of, y)| [(of.low, y), (of.high, y), BREAK]),
            ))
            .with(Layer::points(name, Colour::nth(place), own.iter().map(|&(of, y)| (of.value, y))));
    }
    panel
}

/// A coloured cell for each column and each row, with the first row on top.
pub fn grid(name: &str, columns: Axis, rows: &[String], cell: &dyn Fn(usize, usize) -> f64) -> Panel {
    let (across, down) = (columns.categories.len(), rows.len());
    let places = |count: usize| (0..count).map(|place| place as f64).collect();
    let cells = (0..across * down).map(|at| cell(at / down, down - 1 - at % down)).collect();
    Panel::new(columns, listed(rows)).with(Layer::heat_map(name, places(across), places(down), cells))
}

/// The correlations of the first few features. Columns carry the rows' numbers, as names would overlap.
pub fn correlation_map(name: &str, features: &[&str], cell: &dyn Fn(usize, usize) -> f64) -> Figure {
    let count = features.len().min(30);
    let rows: Vec<String> = (0..count).map(|place| format!("{}  {}", label(features[place]), place + 1)).collect();
    let panel = grid(name, Axis::categories("Feature", (1..=count).map(|number| number.to_string())), &rows, cell);
    let title = if count < features.len() { format!("The first {count} features") } else { String::new() };
    Figure::new("Correlations", [panel.titled(title)])
}

/// The line on which both axes are equal, over the range of the values.
pub fn identity(values: &[Vec<f64>; 2]) -> Layer {
    let (low, high) = stats::extent(values.iter().flatten().copied()).unwrap_or_default();
    Layer::dashed("Equal", Colour::Grey, [(low, low), (high, high)])
}
