//! What a recording is, for `heartbench info` and the page.

use crate::{Settings, Workflow};
use methods::cohort::{columns, outcome};
use recording::{Kind, Profile, Recording, Role};
use serde::Serialize;

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct Info {
    pub name: String,
    pub format: String,
    pub kind: Kind,
    pub profile: Profile,
    pub duration_s: f64,
    pub channels: Vec<ChannelInfo>,
    /// Of a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<ColumnInfo>,
    /// The number of beats in a recording that has no signal.
    pub beats: Option<usize>,
    pub annotations: usize,
    /// The time of day at the start, from midnight.
    pub start_clock_s: Option<f64>,
    pub comments: Vec<String>,
    pub notes: Vec<String>,
    /// The workflow that fits.
    pub workflow: Option<&'static str>,
    /// The shared settings that came with an export.
    #[serde(skip_serializing_if = "Settings::is_empty")]
    pub settings: Settings,
}

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct ChannelInfo {
    pub name: String,
    pub role: Role,
    pub unit: String,
    pub rate_hz: f64,
    pub samples: u64,
}

#[derive(Debug, Serialize, schemars::JsonSchema)]
pub struct ColumnInfo {
    pub name: String,
    pub numeric: bool,
    /// Whether it is a feature when none are named.
    pub measurement: bool,
    /// Its values, if they are few.
    pub levels: Option<Vec<String>>,
}

fn describe_columns(table: &recording::Table) -> Vec<ColumnInfo> {
    let describe = |column: &recording::TableColumn| ColumnInfo {
        name: column.name.clone(),
        numeric: column.numbers().is_some(),
        measurement: columns::is_measurement(table, column),
        levels: outcome::levels(column),
    };
    table.columns.iter().map(describe).collect()
}

impl Info {
    pub fn of(recording: &Recording) -> Self {
        let channels = recording.channels.iter().map(|channel| ChannelInfo {
            name: channel.name.clone(),
            role: channel.role,
            unit: channel.unit.clone(),
            rate_hz: channel.rate.0,
            samples: channel.length,
        });
        Self {
            name: recording.name.clone(),
            format: recording.format.clone(),
            kind: recording.kind,
            profile: recording.profile,
            duration_s: recording.duration().0,
            channels: channels.collect(),
            rows: recording.table.as_ref().map(recording::Table::rows),
            columns: recording.table.as_ref().map(describe_columns).unwrap_or_default(),
            beats: recording.beats.as_ref().map(recording::Beats::len),
            annotations: recording.annotations.len(),
            start_clock_s: recording.start_clock.map(|clock| clock.0),
            comments: recording.comments.clone(),
            notes: recording.notes.clone(),
            workflow: Workflow::fitting(recording).map(|workflow| workflow.id),
            settings: Settings::new(),
        }
    }
}
