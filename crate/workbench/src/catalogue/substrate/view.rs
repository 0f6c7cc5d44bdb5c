//! What the substrate methods share: the map, the point that is picked on it, and the table of features.

use crate::Output;
use crate::catalogue::prelude::*;
use crate::figure::Shape;
use methods::Error;
use methods::substrate::features::Feature;
use methods::substrate::points::{BEFORE, Map, Point};
use methods::substrate::space::{Position, length};
use methods::substrate::velocity::Conduction;
use numerics::stats;

const MOST_ARROWS: usize = 350;
const ARROW_MM: f64 = 3.5;

parameters! { PointParams in "map" {
    /// The row whose electrogram is drawn. A click on the map sets it.
    "Point" point: usize = 1, in 1..=50000;
}}

outputs! { TIME_OUTPUTS {
    AMPLITUDE: "amplitude", "Peak-to-peak amplitude, median", "mV", significant(3);
    PEAKS: "peaks", "Peaks, median", "", decimals(0);
}}

outputs! { SCALE_OUTPUTS {
    CWT_SUM: "cwt_sum", "Power of the five strongest scales, median", "mV²", significant(3);
    CWT_SD: "cwt_sd", "Spread of the five strongest scales, median", "mV²", significant(3);
}}

outputs! { FREQUENCY_OUTPUTS {
    MEAN_FREQUENCY: "mean_frequency", "Mean frequency, median", "Hz", decimals(1);
    MEAN_POWER: "mean_power", "Mean power, median", "mV²", significant(3);
    PEAK_FREQUENCY: "peak_frequency", "Peak frequency, median", "Hz", decimals(1);
    PEAK_SHARE: "peak_share", "Power within 4 Hz of the peak, median", "%", decimals(1);
    BAND: "band_*", "Power from * Hz, median", "%", significant(3);
}}

outputs! { LIMIT_OUTPUTS {
    F_HIGH: "f_high", "Limit of 95 % of the power, median", "Hz", decimals(0);
}}

outputs! { VOLTAGE_OUTPUTS {
    VOLTAGE_MEAN: "voltage_mean", "Mean voltage nearby, median", "mV", significant(3);
    VOLTAGE_WEIGHTED: "voltage_weighted", "Weighted mean voltage nearby, median", "mV", significant(3);
    VOLTAGE_SD: "voltage_sd", "Spread of the voltage nearby, median", "mV", significant(3);
    SCAR_SHARE: "scar_share", "Share of scar nearby, median", "", decimals(2);
    BORDER_SHARE: "border_share", "Share of border zone nearby, median", "", decimals(2);
    HEALTHY_SHARE: "healthy_share", "Share of healthy tissue nearby, median", "", decimals(2);
}}

outputs! { ACTIVATION_OUTPUTS {
    LAT: "lat", "Activation time, median", "ms", decimals(1);
    SPEED: "speed", "Conduction velocity, median", "m/s", decimals(2);
    DIRECTION_SD: "direction_sd", "Spread of directions, median", "°", decimals(1);
}}

outputs! { MAP_OUTPUTS {
    POINTS: "points", "Points", "", decimals(0);
}}

pub struct View {
    pub map: Map,
    /// The position of the picked point in the map.
    pub picked: usize,
}

impl View {
    pub fn open(input: &Input, params: &PointParams) -> Result<(Self, Findings)> {
        let table = input.recording().table.as_ref();
        Self::of(Map::read(table.ok_or_else(|| Error::Unsuitable("Needs a table of mapped points.".into()))?)?, params)
    }

    pub fn of(map: Map, params: &PointParams) -> Result<(Self, Findings)> {
        let mut findings = Findings::default();
        let rows = map.points.len() + map.left_out;
        if params.point > rows {
            return Err(Error::Setting(format!("There is no point {}; the table has {rows}.", params.point)));
        }
        if map.is_simulated {
            findings.note("This map is simulated. Its figures say nothing of accuracy in patients.");
        }
        if map.left_out > 0 {
            let needed =
                "a position or an unbroken electrogram from 200 ms before the reference time to 300 ms after it";
            findings.note(format!("{} of {rows} rows were left out for lack of {needed}.", map.left_out));
        }
        let picked = map.points.partition_point(|point| point.row < params.point).min(map.points.len() - 1);
        Ok((Self { map, picked }, findings))
    }

    pub fn point(&self) -> &Point {
        &self.map.points[self.picked]
    }

    pub fn title(&self, title: &str) -> String {
        if self.map.is_simulated { format!("{title} (simulated)") } else { title.into() }
    }

    pub fn point_title(&self) -> String {
        let Point { row, label, .. } = self.point();
        if label.is_empty() { format!("Point {row}") } else { format!("Point {row}: {label}") }
    }

    /// The median of each feature as a value, the first `headlines` of them on top, and every point's in a table.
    pub fn report(&self, findings: &mut Findings, name: &str, features: &[Feature], headlines: usize) {
        let points = &self.map.points;
        let table = findings.table(name).numbers("point", points.iter().map(|point| point.row as f64));
        if self.map.is_simulated {
            table.text("source", points.iter().map(|_| "simulated"));
        }
        if points.iter().any(|point| !point.patient.is_empty()) {
            table.text("patient", points.iter().map(|point| point.patient.as_str()));
        }
        if points.iter().any(|point| !point.label.is_empty()) {
            table.text("label", points.iter().map(|point| point.label.as_str()));
        }
        for (n, Feature { key, unit, values, .. }) in features.iter().enumerate() {
            let suffix = match *unit {
                "mV" => "_mv",
                "mV²" => "_mv2",
                "Hz" => "_hz",
                "%" => "_percent",
                "ms" => "_ms",
                "m/s" => "_m_s",
                "°" => "_deg",
                _ => "",
            };
            findings.table(name).numbers(&format!("{key}{suffix}"), values.iter().copied());
            if let Some(output) = median_output(key) {
                findings.add(output, stats::median(&finite(values))).headline = n < headlines;
            }
        }
        findings.add(POINTS, points.len());
    }

    /// The picked point's electrogram.
    pub fn trace(&self) -> Panel {
        let samples = self.point().electrogram.iter().enumerate().map(|(n, &value)| (n as f64 - BEFORE as f64, value));
        Panel::new(time_axis(), Axis::linear("Electrogram", "mV"))
            .titled(self.point_title())
            .with(Layer::line("", Colour::Ink, samples))
            .with(Layer::vertical_rules(
                "Activation",
                Colour::Red,
                Some(self.point().lat_ms).filter(|lat| lat.is_finite()),
            ))
    }

    /// The picked point's patient, coloured by a feature, beside a panel on that point.
    pub fn figure(&self, feature: &Feature, conduction: &[Conduction], beside: Panel) -> Figure {
        let members: Vec<usize> =
            (0..self.map.points.len()).filter(|&at| self.map.points[at].patient == self.point().patient).collect();
        // A few extreme points would take up the whole colour scale.
        let known = finite(&members.iter().map(|&at| feature.values[at]).collect::<Vec<_>>());
        let [low, high] = [0.01, 0.97].map(|share| stats::quantile(&known, share));
        // A click gives a position in the layer, so every row of the table has one.
        let rows = self.map.points.len() + self.map.left_out;
        let mut places = vec![[f64::NAN; 3]; rows];
        let mut colours = vec![f64::NAN; rows];
        let mut unknown = Vec::new();
        for &at in &members {
            let point = &self.map.points[at];
            let value = feature.values[at];
            places[point.row - 1] = point.position;
            colours[point.row - 1] = if value.is_finite() { value.max(low).min(high) } else { f64::NAN };
            unknown.extend((!value.is_finite()).then_some(point.position));
        }
        let solid = |shape: Shape, name: &str, colour, places: &[Position]| {
            Layer::new(shape, name, colour, places.iter().map(|at| (at[0], at[1])))
                .at_depths(places.iter().map(|at| at[2]))
        };
        let dots = Shape::Points;
        let line = Shape::Line;
        // The figure's title names the feature, and a long name would run into the next panel.
        let name = if feature.unit.is_empty() { "Value" } else { feature.unit };
        let panel = Panel::new(Axis::linear("x", "mm"), Axis::linear("y", "mm"))
            .with(solid(dots, "No value", Colour::Grey, &unknown))
            .with(solid(dots, name, Colour::Blue, &places).coloured_by(colours).picking("point"))
            .with(solid(line, "", Colour::Ink, &self.arrows(&members, conduction)))
            .with(solid(line, "", Colour::Red, &cross(self.point().position)));
        Figure::new(self.title(&feature.label), [panel, beside]).in_columns(2).solid()
    }

    /// Arrows of one length, evenly spread, as lines broken by NaN. Their heads lie flat on a roughly convex wall.
    fn arrows(&self, members: &[usize], conduction: &[Conduction]) -> Vec<Position> {
        let position = |at: usize| self.map.points[at].position;
        let centre =
            [0, 1, 2].map(|axis| members.iter().map(|&at| position(at)[axis]).sum::<f64>() / members.len() as f64);
        let mut taken = std::collections::HashSet::new();
        let mut lines = Vec::new();
        for &at in members {
            let (Some(velocity), from) = (conduction.get(at).and_then(|point| point.velocity), position(at)) else {
                continue;
            };
            if taken.len() == MOST_ARROWS || !taken.insert(from.map(|part| (part / (2.0 * ARROW_MM)).floor() as i64)) {
                continue;
            }
            let ahead = velocity.map(|part| ARROW_MM * part / length(velocity));
            let out = [0, 1, 2].map(|axis| from[axis] - centre[axis]);
            let side = [(1, 2), (2, 0), (0, 1)].map(|(a, b)| ahead[a] * out[b] - ahead[b] * out[a]);
            let place = |along: f64, aside: f64| {
                [0, 1, 2].map(|axis| {
                    from[axis] + along * ahead[axis] + aside * ARROW_MM * side[axis] / length(side).max(1e-9)
                })
            };
            lines.extend([from, place(1.0, 0.0), place(0.6, 0.22), place(1.0, 0.0), place(0.6, -0.22), [f64::NAN; 3]]);
        }
        lines
    }
}

fn median_output(key: &str) -> Option<Output> {
    if let Some(band) = key.strip_prefix("band_") {
        return Some(BAND.of(band, band.replace('_', " to ")));
    }
    let lists = [TIME_OUTPUTS, SCALE_OUTPUTS, FREQUENCY_OUTPUTS, LIMIT_OUTPUTS, VOLTAGE_OUTPUTS, ACTIVATION_OUTPUTS];
    lists.into_iter().flatten().find(|output| output.key == key).cloned()
}

/// Three bars through a place, which mark it from any side.
fn cross(centre: Position) -> Vec<Position> {
    let end = |along: usize, reach: f64| [0, 1, 2].map(|axis| centre[axis] + if axis == along { reach } else { 0.0 });
    (0..3).flat_map(|axis| [end(axis, -ARROW_MM), end(axis, ARROW_MM), [f64::NAN; 3]]).collect()
}

pub fn finite(values: &[f64]) -> Vec<f64> {
    values.iter().copied().filter(|value| value.is_finite()).collect()
}

pub fn time_axis() -> Axis {
    Axis::linear("Time from the reference", "ms")
}
