//! The model file, format 2. Format 1 lacks the batch's analysis and settings, and reads as if it had the defaults.

use super::assessment::Problem;
use crate::workflows::WORKFLOWS;
use crate::{Attachment, Findings, Workflow, catalogue};
use methods::learning::model::Model;
use methods::{Error, ErrorClass, Result};
use recording::{Remedy, Table};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use std::collections::BTreeMap;

const MARK: &str = "heartbench-model";
const FORMAT: u64 = 2;

#[derive(Serialize, Deserialize)]
pub struct ModelFile {
    #[serde(rename = "type")]
    mark: String,
    format: u64,
    version: String,
    pub training: Training,
    pub model: Model,
}

/// What the model was made from. It names no subject and no file.
#[derive(Serialize, Deserialize)]
pub struct Training {
    pub rows: usize,
    pub positives: usize,
    pub held_out_auc: f64,
    pub simulated: bool,
    /// The workflow whose batch gave the table, if its columns show one.
    pub workflow: Option<String>,
    /// The method or workflow that the batch ran, and what it set, as its rows say.
    #[serde(default)]
    pub analysis: Option<String>,
    #[serde(default)]
    pub settings: String,
    /// Whether some rows were measured with other settings than these, the commonest.
    #[serde(default)]
    pub settings_vary: bool,
}

/// The commonest text in a column of a batch, among the rows that were analysed, and whether any of them has another.
fn commonest(table: &Table, name: &str) -> Option<(String, bool)> {
    let status = table.column("status")?;
    let column = table.column(name)?;
    let mut counts = BTreeMap::new();
    for row in (0..table.rows()).filter(|&row| status.text(row) == "ok") {
        *counts.entry(column.text(row)).or_insert(0) += 1;
    }
    let varies = counts.len() > 1;
    counts.into_iter().max_by_key(|(_, count)| *count).map(|(text, _)| (text, varies))
}

/// The method and key of a batch's column such as `dfa.alpha1`.
pub fn measured_by(column: &str) -> Option<(&'static crate::Method, &str)> {
    let (id, key) = column.split_once('.')?;
    Some((catalogue::methods().find(|method| method.id == id)?, key))
}

impl Training {
    pub fn of(problem: &Problem, held_out_auc: f64) -> Self {
        let steps: Vec<&str> =
            problem.source.table.columns.iter().filter_map(|column| Some(measured_by(&column.name)?.0.id)).collect();
        let has_all =
            |workflow: &&&Workflow| !steps.is_empty() && steps.iter().all(|step| workflow.methods.contains(step));
        let (settings, settings_vary) = commonest(&problem.source.table, "settings").unwrap_or_default();
        Self {
            analysis: commonest(&problem.source.table, "analysis").map(|(id, _)| id),
            settings,
            settings_vary,
            rows: problem.sample.count(),
            positives: problem.sample.positives(),
            held_out_auc,
            simulated: problem.source.is_simulated,
            workflow: WORKFLOWS
                .iter()
                .filter(has_all)
                .min_by_key(|workflow| workflow.methods.len())
                .map(|workflow| workflow.id.into()),
        }
    }
}

pub fn attach(findings: &mut Findings, model: Model, training: Training) {
    if model.classifier.holds_training_rows() {
        findings.note("A saved model of this kind holds the scaled features of training rows, though no names or ids.");
    }
    if training.settings_vary {
        findings.note("The rows were not all measured with the same settings; a saved model keeps the commonest.");
    }
    let file =
        ModelFile { mark: MARK.into(), format: FORMAT, version: env!("CARGO_PKG_VERSION").into(), training, model };
    let attachment = serde_json::to_string(&file).map(|text| Attachment { extension: "model.json".into(), text });
    findings.attachments.extend(attachment.map(|attachment| ("model".into(), attachment)));
}

pub fn read(text: &str) -> Result<ModelFile> {
    let unreadable = |message: String| Error::Read(recording::Error::Unreadable(message));
    let damaged = |cause: String| unreadable(format!("The model file is damaged ({cause}); save the model again."));
    let foreign = || Error::advised(ErrorClass::Read, "This is not a model file", Remedy::set("model"));
    let json: Json = match serde_json::from_str(text.trim_start_matches('\u{feff}')) {
        Ok(json) => json,
        Err(error) if text.contains(MARK) => return Err(damaged(error.to_string())),
        Err(_) => return Err(foreign()),
    };
    if json["type"] != MARK {
        return Err(foreign());
    }
    match json["format"].as_u64() {
        Some(1..=FORMAT) => {}
        Some(newer) if newer > FORMAT => {
            return Err(unreadable(format!(
                "The model file has format {newer}, and this release reads up to {FORMAT}; update Heartbench."
            )));
        }
        _ => return Err(damaged("it states no known format".into())),
    }
    let file: ModelFile = serde_json::from_value(json).map_err(|error| damaged(error.to_string()))?;
    if file.model.is_sound() { Ok(file) } else { Err(damaged("its parts do not fit each other".into())) }
}
