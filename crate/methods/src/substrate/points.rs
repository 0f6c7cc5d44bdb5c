//! The table of a map: a row for each point, with its electrogram along the row. `docs/substrate-maps.md` has the format.

use super::space::Position;
use crate::{Error, Result};
use numerics::signal::Kernel;
use numerics::{Hertz, Seconds, Signal};
use recording::{Table, TableColumn};

/// Electrograms are held at this rate, from `BEFORE` samples before the reference time.
pub const RATE: Hertz = Hertz(1000.0);
pub const BEFORE: usize = 200;
pub const LENGTH: usize = 500;
const MOST_POINTS: usize = 50_000;

pub struct Point {
    /// In the table, from 1.
    pub row: usize,
    pub position: Position,
    /// From the reference time. NaN where none was annotated.
    pub lat_ms: f64,
    /// In mV, from 200 ms before the reference time to 300 ms after it.
    pub electrogram: Vec<f64>,
    pub label: String,
    pub patient: String,
}

impl Point {
    /// From 50 ms before the reference time, which is where amplitude and wavelet features start.
    pub fn near_field(&self) -> &[f64] {
        &self.electrogram[BEFORE - 50..]
    }
}

pub struct Map {
    pub points: Vec<Point>,
    /// Rows without a position or a whole electrogram.
    pub left_out: usize,
    /// Whether a column `source` says so.
    pub is_simulated: bool,
}

fn first_word(column: &TableColumn) -> String {
    column.name.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default().to_lowercase()
}

fn find<'a>(table: &'a Table, names: &[&str]) -> Option<&'a TableColumn> {
    table.columns.iter().find(|column| names.contains(&first_word(column).as_str()))
}

/// The number of a column such as `egm_12` or `s12 (uV)`.
fn sample_number(column: &TableColumn) -> Option<u32> {
    let name = column.name.to_lowercase();
    let rest =
        ["egm", "sample", "s"].iter().find_map(|prefix| name.strip_prefix(prefix))?.trim_start_matches(['_', ' ']);
    rest.split(|letter: char| !letter.is_alphanumeric()).next()?.parse().ok()
}

/// What turns a column into the first of the `units`, by the unit at the end of its name.
fn factor(column: &TableColumn, units: &[(&str, f64)]) -> f64 {
    let name = column.name.to_lowercase();
    let unit = column.unit.to_lowercase();
    let last = name.split(|letter: char| !letter.is_alphanumeric()).skip(1).filter(|word| !word.is_empty()).last();
    units.iter().find(|known| known.0 == unit || Some(known.0) == last).map_or(1.0, |known| known.1)
}

fn numbers(column: &TableColumn, units: &[(&str, f64)]) -> Result<Vec<f64>> {
    let is_empty = || (0..column.len()).all(|row| column.text(row).is_empty());
    match (column.numbers(), factor(column, units)) {
        (Some(values), factor) => Ok(values.iter().map(|value| value * factor).collect()),
        (None, _) if is_empty() => Ok(vec![f64::NAN; column.len()]),
        (None, _) => Err(Error::Unsuitable(format!("The column {} holds text; it must hold numbers.", column.name))),
    }
}

/// Whether a table has the positions and samples of a map.
pub fn is_map(table: &Table) -> bool {
    ["x", "y", "z"].iter().all(|axis| find(table, &[axis]).is_some())
        && table.columns.iter().any(|column| sample_number(column).is_some())
}

impl Map {
    pub fn read(table: &Table) -> Result<Self> {
        const LENGTHS: &[(&str, f64)] = &[("mm", 1.0), ("cm", 10.0), ("m", 1000.0)];
        const TIMES: &[(&str, f64)] = &[("ms", 1.0), ("s", 1000.0)];
        const VOLTAGES: &[(&str, f64)] = &[("mv", 1.0), ("uv", 1e-3), ("µv", 1e-3), ("v", 1000.0)];
        let missing = |name: &str| {
            let wanted = "x_mm, y_mm, z_mm, lat_ms, reference_ms and the samples egm_1, egm_2 and so on";
            Error::Unsuitable(format!("The table has no column {name}; a map needs {wanted}."))
        };
        let needed = |names: &[&str], units| numbers(find(table, names).ok_or_else(|| missing(names[0]))?, units);
        let x = needed(&["x"], LENGTHS)?;
        let y = needed(&["y"], LENGTHS)?;
        let z = needed(&["z"], LENGTHS)?;
        let lats = needed(&["lat", "activation"], TIMES)?;
        let references = needed(&["reference", "ref"], TIMES)?;
        let rates =
            find(table, &["rate", "fs"]).map(|column| numbers(column, &[("hz", 1.0), ("khz", 1000.0)])).transpose()?;
        let mut columns: Vec<_> =
            table.columns.iter().filter_map(|column| Some((sample_number(column)?, column))).collect();
        columns.sort_by_key(|column| column.0);
        let samples = columns.iter().map(|column| numbers(column.1, VOLTAGES)).collect::<Result<Vec<_>>>()?;
        if samples.is_empty() {
            return Err(missing("of samples"));
        }
        if table.rows() > MOST_POINTS {
            return Err(Error::Unsuitable(format!("The limit is {MOST_POINTS} points; split the table by patient.")));
        }
        let [labels, patients, sources] =
            [&["label", "class"][..], &["patient", "subject"], &["source"]].map(|names| find(table, names));
        let text = |column: Option<&TableColumn>, row: usize| column.map(|column| column.text(row)).unwrap_or_default();
        let point = |row: usize| {
            let position = Some([x[row], y[row], z[row]]).filter(|at| at.iter().all(|part| part.abs() < 1e6))?;
            let signal: Vec<f64> = samples.iter().map(|column| column[row]).collect();
            let electrogram = window(&signal, rates.as_ref().map_or(RATE.0, |rates| rates[row]), references[row])?;
            let lat_ms = if lats[row].abs() < 5000.0 { lats[row] } else { f64::NAN };
            Some(Point {
                row: row + 1,
                position,
                lat_ms,
                electrogram,
                label: text(labels, row),
                patient: text(patients, row),
            })
        };
        let points: Vec<Point> = (0..table.rows()).filter_map(point).collect();
        if points.is_empty() {
            return Err(Error::Unsuitable(
                "No row has a position and samples at 640 Hz or more from 200 ms before its reference time to 300 ms after \
                 it; check reference_ms and rate_hz."
                    .into(),
            ));
        }
        Ok(Self { left_out: table.rows() - points.len(), points, is_simulated: text(sources, 0) == "simulated" })
    }

    /// The positions in `points` of each patient's points. Neighbours are sought within one patient only.
    pub fn patients(&self) -> Vec<Vec<usize>> {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_by_key(|&at| &self.points[at].patient);
        order.chunk_by(|&a, &b| self.points[a].patient == self.points[b].patient).map(<[usize]>::to_vec).collect()
    }
}

/// The 500 ms about the reference time at 1 kHz, if the signal holds them all.
fn window(signal: &[f64], rate_hz: f64, reference_ms: f64) -> Option<Vec<f64>> {
    let step = Some(rate_hz / RATE.0).filter(|step| (0.64..=20.0).contains(step))?;
    let first = Some(((reference_ms - BEFORE as f64) * step).round()).filter(|first| (0.0..1e9).contains(first))?;
    let part = signal.get(first as usize..)?.get(..=((LENGTH - 1) as f64 * step) as usize)?;
    if !part.iter().all(|value| value.abs() < 1e9) {
        return None;
    }
    if step == 1.0 {
        return Some(part.to_vec());
    }
    let kernel = Kernel::AntiAlias { corner: 0.45, reach: 8.0 };
    Some(Signal::new(part.to_vec(), Hertz(rate_hz)).resampler(RATE, kernel)(Seconds(0.0), LENGTH))
}
