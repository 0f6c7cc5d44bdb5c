//! The model file, format 1. Later releases must go on opening it, so fields may be added only with a default.

use super::assessment::Problem;
use crate::workflows::WORKFLOWS;
use crate::{Attachment, Findings, Workflow, catalogue};
use methods::learning::model::Model;
use methods::{Error, Result};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

const MARK: &str = "heartbench-model";
const FORMAT: u64 = 1;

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
}

/// The method and key of a batch's column such as `dfa.alpha1`.
pub fn measured_by(column: &str) -> Option<(&'static crate::Method, &str)> {
    let (id, key) = column.split_once('.')?;
    Some((catalogue::methods().find(|method| method.id == id)?, key))
}

impl Training {
    pub fn of(problem: &Problem, held_out_auc: f64) -> Self {
        let steps: Vec<&str> =
            problem.source.table.columns.iter().filter_map(|own| Some(measured_by(&own.name)?.0.id)).collect();
        let has_all =
            |workflow: &&&Workflow| !steps.is_empty() && steps.iter().all(|step| workflow.methods.contains(step));
        Self {
            rows: problem.sample.count(),
            positives: problem.sample.positives(),
            held_out_auc,
            simulated: problem.source.is_simulated,
            workflow: WORKFLOWS.iter().filter(has_all).min_by_key(|own| own.methods.len()).map(|own| own.id.into()),
        }
    }
}

pub fn attach(found: &mut Findings, model: Model, training: Training) {
    if model.classifier.holds_training_rows() {
        found.note("A saved model of this kind holds the scaled features of training rows, though no names or ids.");
    }
    let file =
        ModelFile { mark: MARK.into(), format: FORMAT, version: env!("CARGO_PKG_VERSION").into(), training, model };
    let attachment = serde_json::to_string(&file).map(|text| Attachment { extension: "model.json".into(), text });
    found.attachments.extend(attachment.map(|own| ("model".into(), own)));
}

pub fn read(text: &str) -> Result<ModelFile> {
    let unreadable = |message: String| Error::Read(recording::Error::Unreadable(message));
    let damaged = |cause: String| unreadable(format!("The model file is damaged ({cause}); save the model again."));
    let foreign = || {
        unreadable("This is not a model file; give one made by Save model or --save-model, opened with --model.".into())
    };
    let json: Json = match serde_json::from_str(text.trim_start_matches('\u{feff}')) {
        Ok(json) => json,
        Err(error) if text.contains(MARK) => return Err(damaged(error.to_string())),
        Err(_) => return Err(foreign()),
    };
    if json["type"] != MARK {
        return Err(foreign());
    }
    match json["format"].as_u64() {
        Some(FORMAT) => {}
        Some(newer) if newer > FORMAT => {
            return Err(unreadable(format!(
                "The model file has format {newer}, and this release reads format {FORMAT}; update Heartbench."
            )));
        }
        _ => return Err(damaged("it states no known format".into())),
    }
    let file: ModelFile = serde_json::from_value(json).map_err(|error| damaged(error.to_string()))?;
    if file.model.is_sound() { Ok(file) } else { Err(damaged("its parts do not fit each other".into())) }
}
