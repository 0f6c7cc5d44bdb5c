//! The table that a classifier works on: the one that is open, or the features of a map's points.

use crate::Column;
use crate::catalogue::cohort;
use crate::catalogue::prelude::*;
use crate::catalogue::substrate::{ConductionParams, PointParams, View};
use methods::cohort::design::{Choice, Design};
use methods::substrate::features::{self, Feature};
use methods::substrate::points::is_map;
use recording::{Cells, Table, TableColumn};
use std::borrow::Cow;

/// With a number from 1, a sample from 50 ms before a point's reference time.
pub const SAMPLE_PREFIX: &str = "near_field_";

pub struct Source<'a> {
    pub table: Cow<'a, Table>,
    pub view: Option<View>,
    pub is_simulated: bool,
    notes: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn open(input: &'a Input, point: &PointParams) -> Result<Self> {
        let table = cohort::table(input)?;
        if !is_map(table) {
            let is_marked = table.column("source").is_some_and(|column| column.text(0) == "simulated");
            let is_simulated = is_marked || input.recording().format == "Simulated";
            let note = "These data are simulated. Their figures say nothing of accuracy in patients.";
            let notes = is_simulated.then(|| note.into()).into_iter().collect();
            return Ok(Self { table: Cow::Borrowed(table), view: None, is_simulated, notes });
        }
        let (view, mut findings) = View::open(input, point)?;
        let ConductionParams { radius, smoothing, .. } = ConductionParams::default();
        let conduction = features::conduction(&view.map, radius, smoothing);
        view.report(&mut findings, "features", &features::all(&view.map, &conduction, radius), 0);
        let column = |(name, column)| match column {
            Column::Numbers(numbers) => plain_column(name, Cells::Numbers(numbers.0)),
            Column::Text(texts) => plain_column(name, Cells::Texts(texts)),
        };
        let columns = std::mem::take(&mut findings.table("features").0).into_iter().map(column).collect();
        Ok(Self {
            table: Cow::Owned(Table { columns }),
            is_simulated: view.map.is_simulated,
            view: Some(view),
            notes: findings.notes,
        })
    }

    /// For entries that draw no map.
    pub fn of(input: &'a Input) -> Result<Self> {
        Self::open(input, &PointParams::default())
    }

    pub fn findings(&self) -> Findings {
        Findings { notes: self.notes.clone(), ..Findings::default() }
    }

    pub fn design(&self, choice: Choice) -> Result<Design> {
        Design::binary(&self.table, choice)
    }

    /// Adds the raw electrogram of each point as columns, if this is a map.
    pub fn add_samples(&mut self) {
        let Some(points) = self.view.as_ref().map(|view| &view.map.points) else { return };
        self.table.to_mut().columns.extend((0..points[0].near_field().len()).map(|at| {
            let values = points.iter().map(|point| point.near_field()[at]).collect();
            plain_column(format!("{SAMPLE_PREFIX}{}", at + 1), Cells::Numbers(values))
        }));
    }

    /// A row's number in the file, from 1.
    pub fn number(&self, row: usize) -> f64 {
        self.view.as_ref().map_or(row + 1, |view| view.map.points[row].row) as f64
    }

    /// The map coloured by a probability for each row, if this is a map.
    pub fn map_figure(&self, label: &str, probabilities: Vec<f64>) -> Option<Figure> {
        let feature = Feature { key: String::new(), label: label.into(), unit: "", values: probabilities };
        self.view.as_ref().map(|view| view.figure(&feature, &[], view.trace()))
    }
}

pub fn plain_column(name: String, cells: Cells) -> TableColumn {
    TableColumn { name, unit: String::new(), cells }
}
