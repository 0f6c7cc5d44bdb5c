//! Logs of chest straps, in which a row holds all the intervals that ended since the row before.

use super::layout::is_comment;
use super::number::{is_missing, parse_number};
use super::rows::Row;
use super::stamp::{Clock, DAY_S, Stamp};
use crate::formats::text::heading::{Heading, Role};
use numerics::stats::median;
use std::ops::Range;

/// The cells of a row that hold its intervals, one or several to a cell.
pub struct Bundles {
    cells: Range<usize>,
}

impl Bundles {
    /// `head` is the first rows of the file.
    pub fn find(head: &[Row]) -> Option<Self> {
        let rows: Vec<&Row> = head.iter().filter(|row| !row.is_blank() && !is_comment(row.cell(0))).collect();
        let (above, data) = rows.split_at((rows.len() / 2).min(50));
        let header = above.iter().find(|row| row.width() <= 64 && row.texts().iter().any(|name| names_intervals(name)));
        let bundles = match header {
            Some(header) => Self::under(&header.texts())?,
            None => (1..8).map(|start| Self { cells: start..usize::MAX }).find(|bundles| bundles.fit(data))?,
        };
        // Without a name and a time, such cells could be two subjects or two channels.
        let is_time = |name: &String| Heading::parse(name).role == Role::Time;
        let is_named = header.is_some_and(|header| bundles.cells.len() == 1 || header.texts().iter().any(is_time));
        (bundles.fit(data) && bundles.are_series(data) && (is_named || bundles.add_up(data))).then_some(bundles)
    }

    fn under(names: &[String]) -> Option<Self> {
        let start = names.iter().position(|name| names_intervals(name))?;
        let continues = |name: &String| name.is_empty() || names_intervals(name) && name.contains(char::is_numeric);
        let end = (start + 1..names.len()).find(|&position| !continues(&names[position]));
        Some(Self { cells: start..end.unwrap_or(usize::MAX) })
    }

    /// The column that holds the intervals once the rows are unpacked.
    pub fn column(&self) -> usize {
        self.cells.start
    }

    fn parts<'a>(&self, row: &'a Row) -> impl Iterator<Item = &'a [u8]> {
        let cells = row.cells().take(self.cells.end).skip(self.cells.start).filter(|cell| !is_missing(cell));
        cells
            .flat_map(|cell| cell.split(|byte| b" ,;|/[]()".contains(byte)))
            .filter(|part| !matches!(part, [] | [b'0']))
    }

    /// `None` if the cells hold anything else.
    fn intervals_s(&self, row: &Row) -> Option<Vec<f64>> {
        let seconds = |part: &[u8]| match parse_number(part, None)? {
            ms @ 200.0..3000.0 => Some(ms / 1000.0),
            seconds @ 0.2..3.0 if part.contains(&b'.') => Some(seconds),
            _ => None,
        };
        self.parts(row).map(seconds).collect()
    }

    fn fit(&self, data: &[&Row]) -> bool {
        let mut misfits = data.iter().filter(|row| self.intervals_s(row).is_none());
        let filled = data.iter().filter(|row| !row.cell(self.cells.start).is_empty());
        misfits.nth(data.len() / 20).is_none() && 2 * filled.count() > data.len()
    }

    /// Whether the rows hold now more intervals and now fewer, and neighbours are alike, as decimals would not be.
    fn are_series(&self, data: &[&Row]) -> bool {
        let rows: Vec<Vec<f64>> = data.iter().filter_map(|row| self.intervals_s(row)).collect();
        let changes = rows.windows(2).filter(|pair| pair[0].len() != pair[1].len()).count();
        let pairs = rows.iter().flat_map(|intervals| intervals.windows(2));
        let differences: Vec<f64> = pairs.map(|pair| (pair[1] / pair[0] - 1.0).abs()).collect();
        changes >= 2 && median(&differences) < 0.25
    }

    /// Whether the intervals fill the time that passes in the first column.
    fn add_up(&self, data: &[&Row]) -> bool {
        let mut clock = Clock::default();
        let mut time_of = |cell| parse_number(cell, None).or_else(|| Some(clock.seconds(Stamp::parse(cell)?)));
        let times: Vec<f64> = data.iter().filter_map(|row| time_of(row.cell(0))).collect();
        let step = median(&times.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>());
        let sums_s = data.iter().filter_map(|row| self.intervals_s(row)).map(|intervals| intervals.iter().sum::<f64>());
        let per_row_s = sums_s.sum::<f64>() / data.len() as f64;
        [1.0, 1e-3, DAY_S].iter().any(|seconds| (0.85..1.1).contains(&(per_row_s / (step * seconds))))
    }

    /// A row for each interval. A header keeps its first name for them, and a row without any is dropped.
    pub fn unpack(&self, row: &Row) -> Vec<Row> {
        if row.width() <= self.cells.start
            && Stamp::parse(row.cell(0)).is_none()
            && parse_number(row.cell(0), None).is_none()
        {
            return vec![row.clone()];
        }
        let with = |interval: &[u8]| {
            let mut single = Row::default();
            single.start(row.line);
            let cells = row.cells().take(self.cells.start).chain([interval]).chain(row.cells().skip(self.cells.end));
            cells.for_each(|cell| single.push(cell));
            single
        };
        if self.parts(row).all(|part| parse_number(part, None).is_some()) {
            self.parts(row).map(with).collect()
        } else {
            vec![with(row.cell(self.cells.start))]
        }
    }
}

/// Such as `RR`, `rr2` or `IBI_1 (ms)`.
fn names_intervals(name: &str) -> bool {
    let heading = Heading::parse(name);
    heading.unit != "bpm" && Heading::parse(heading.name.trim_end_matches(char::is_numeric)).role == Role::Interval
}
