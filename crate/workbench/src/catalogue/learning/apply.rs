use super::figures::{self, Weight};
use super::model_file::{self, ModelFile, measured_by};
use super::source::{SAMPLE_PREFIX, Source, plain_column};
use crate::catalogue::prelude::*;
use crate::catalogue::substrate::PointParams;
use crate::catalogue::trends::from_step;
use crate::parameters::FileText;
use crate::plan::parse_settings;
use crate::{Plan, Settings, Workflow, Workspace, catalogue};
use analysis::Work;
use indexmap::IndexMap;
use methods::cohort::columns::listed;
use methods::learning::model::Model;
use methods::{Error, ErrorClass};
use numerics::learn::Rows;
use recording::{Cells, Kind, Remedy, Table, TableColumn};

/// A saved model's scalers and classifier are applied to the features of the same names and units.
///
/// Departures: An empty cell takes the training median. A row that lacks over half the features gets no prediction.
pub static METHOD: Method = Method {
    id: "apply-model",
    title: "Apply a saved model",
    question: "What does a trained classifier make of this table, map or recording?",
    meaning: "The probability holds only for subjects like those it was trained on, measured in the same way. It is no \
              diagnosis.",
    field: Field::Cohort,
    needs: Needs::Anything,
    reference: "The model file's own training",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    TRAINING_AUC: "training_auc", "Held-out AUC in training", "", decimals(3);
    CUTOFF: "cutoff", "Cut-off", "", significant(3);
    ROWS: "rows", "Rows predicted", "", decimals(0), headline;
    CALLED_POSITIVE: "called_positive", "Called *", "", decimals(0), headline;
    MEAN_PROBABILITY: "mean_probability", "Mean probability", "", significant(3), headline;
    PROBABILITY: "probability", "Probability of *", "", significant(3), headline;
    SCORE: "score", "Score", "", decimals(2);
    IMPUTED_FEATURES: "imputed_features", "Features imputed", "", decimals(0), headline;
}}

parameters! { Params {
    ..point: PointParams;
    /// A file made by Save model.
    "Model file" model: FileText = FileText::default();
    /// For a recording: the workflow or method that the training batch ran. If empty, the model tells.
    "Measured by" analysis: String = String::new();
    /// For a recording: settings over those that the model holds, such as artefacts=keep; dfa.order=2.
    "Its settings" settings: String = String::new();
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let file = match params.model.0.as_str() {
        "" => model_for_the_example(input)?,
        text => model_file::read(text)?,
    };
    let mut findings = if input.recording().kind == Kind::Table {
        on_table(input, params, &file.model)?
    } else {
        on_recording(input, params, &file)?
    };
    let model = &file.model;
    let training = &file.training;
    findings.add(TRAINING_AUC, training.held_out_auc);
    findings.add(CUTOFF, model.cutoff);
    findings.note(format!(
        "The model tells {} from {}, and was trained on {} rows, {} of them positive.",
        model.positive, model.negative, training.rows, training.positives
    ));
    if training.simulated {
        findings.note("It was trained on simulated data, and says nothing of patients.");
    }
    Ok(findings)
}

/// The example has no model file, so one is trained on a second simulated study.
fn model_for_the_example(input: &Input) -> Result<ModelFile> {
    let absent = || Error::advised(ErrorClass::Unsuitable, "Needs a model", Remedy::set("model"));
    let recording = input.recording();
    if recording.format != "Simulated" || recording.name != METHOD.example.title {
        return Err(absent());
    }
    let other = Workspace::new(recording::Recording {
        format: recording.format.clone(),
        ..methods::cohort::simulate::pilot(2)
    });
    let settings = Settings::from_iter([("permutations".into(), 0.into())]);
    let result = super::classify::METHOD.apply(&other.whole(), &settings).map_err(from_step)?;
    model_file::read(&result.findings.attachments.get("model").ok_or_else(absent)?.text)
}

fn on_table(input: &Input, params: &Params, model: &Model) -> Result<Findings> {
    let mut source = Source::open(input, &params.point)?;
    if model.features.iter().any(|feature| feature.name.starts_with(SAMPLE_PREFIX)) {
        source.add_samples();
    }
    let rows = model.rows_in(&source.table)?;
    let mut findings = source.findings();
    findings.notes.extend(model.unused_notes(&source.table));
    let (scores, probabilities): (Vec<f64>, Vec<f64>) =
        rows.iter().map(|row| model.predict(row).unwrap_or((f64::NAN, f64::NAN))).unzip();
    let known: Vec<f64> = probabilities.iter().copied().filter(|value| value.is_finite()).collect();
    Error::require(1, known.len(), "row with at least half of the model's features")?;
    findings.add(ROWS, known.len());
    let called = known.iter().filter(|&&probability| probability > model.cutoff).count();
    findings.add(CALLED_POSITIVE.naming(&model.positive), called);
    findings.add(MEAN_PROBABILITY, numerics::stats::mean(&known));
    if known.len() < rows.count() {
        findings
            .note(format!("{} rows lack over half the features, and have no prediction.", rows.count() - known.len()));
    }
    let table = if source.view.is_some() { findings.table("predictions") } else { findings.shown_table("predictions") };
    table.numbers("row", (0..rows.count()).map(|row| source.number(row)));
    for column in ["file", "span"].into_iter().filter_map(|name| source.table.column(name)) {
        table.text(&column.name, (0..rows.count()).map(|row| column.text(row)));
    }
    table
        .numbers("probability", probabilities.iter().copied())
        .text(
            "call",
            probabilities.iter().map(|&probability| if probability.is_finite() { model.call(probability) } else { "" }),
        )
        .numbers("score", scores)
        .numbers(
            "imputed_features",
            rows.iter().map(|row| row.iter().filter(|value| !value.is_finite()).count() as f64),
        );
    let label = format!("Probability of {}", model.positive);
    findings.figures.extend(source.map_figure(&label, probabilities));
    let mut counts = [0.0; 20];
    known.iter().for_each(|probability| counts[((20.0 * probability) as usize).min(19)] += 1.0);
    let panel = Panel::new(Axis::linear(&label, "").between(0.0, 1.0), Axis::linear("Rows", ""))
        .with(Layer::bars("", Colour::Blue, (0..).map(|bin| (f64::from(bin) + 0.5) / 20.0).zip(counts)))
        .with(Layer::vertical_rules("Cut-off", Colour::Red, [model.cutoff]));
    findings.figure(Figure::new("Probabilities", [panel]));
    Ok(findings)
}

fn on_recording(input: &Input, params: &Params, file: &ModelFile) -> Result<Findings> {
    let model = &file.model;
    let mut findings = Findings::default();
    let training = &file.training;
    let named = Some(params.analysis.as_str()).filter(|id| !id.is_empty());
    let analysis = named.or(training.analysis.as_deref()).or(training.workflow.as_deref());
    let given = parse_settings(&params.settings)?;
    if let Some(id) = analysis {
        Plan::new(&Work::default(), Some(id), &given).map_err(from_step)?;
    }
    let mut settings = parse_settings(&training.settings)?;
    settings.extend(given);
    let (rows, reasons) = measure(input, model, analysis, &settings)?;
    let row = rows.row(0);
    let absent = listed(
        model.features.iter().zip(row).filter(|(_, value)| !value.is_finite()).map(|(feature, _)| &feature.name),
    );
    let reason = reasons.first().map_or(String::new(), |first| format!(" {first}"));
    let (score, probability) = model.predict(row).ok_or_else(|| {
        Error::Unsuitable(format!("Over half the model's features could not be measured: {absent}.{reason}"))
    })?;
    findings.add(PROBABILITY.naming(&model.positive), probability);
    findings.add(SCORE, score);
    findings.add(IMPUTED_FEATURES, row.iter().filter(|value| !value.is_finite()).count());
    if !absent.is_empty() {
        findings.note(format!("Not measured, and taken as the training median: {absent}.{reason}"));
    }
    let stated = [&training.settings, &params.settings].map(String::as_str).into_iter().filter(|text| !text.is_empty());
    let departures: String = stated.map(|text| format!(" and {text}")).collect();
    let ending = match training.analysis {
        Some(_) => ".",
        None => "; if the training batch used others, give them in settings.",
    };
    let source = analysis.unwrap_or("their methods");
    findings.note(format!("Features were measured with the defaults of {source}{departures}{ending}"));
    let scaled = model.scaled(row);
    findings
        .table("features")
        .text("feature", model.features.iter().map(|feature| &feature.name))
        .numbers("value", row.iter().copied())
        .text("unit", model.features.iter().map(|feature| &feature.unit))
        .numbers("scaled", scaled.iter().copied());
    let linear = model.classifier.linear();
    let weight = |at: usize| {
        let value = scaled[at] * linear.map_or(1.0, |linear| linear.weights[at]);
        Weight { name: &model.features[at].name, value, range: (0.0, value) }
    };
    let mut weights: Vec<Weight> = (0..scaled.len()).map(weight).collect();
    weights.sort_by(|a, b| b.value.abs().total_cmp(&a.value.abs()));
    let axis = if linear.is_some() {
        Axis::linear("Part of the log odds", "")
    } else {
        Axis::linear("From the training mean", "SD")
    };
    findings.figure(Figure::new("Features", [figures::forest(&weights, axis, ["", ""], 0.0)]));
    Ok(findings)
}

/// The model's features as one row, by running only the methods that give them, and why some are missing.
fn measure(input: &Input, model: &Model, analysis: Option<&str>, settings: &Settings) -> Result<(Rows, Vec<String>)> {
    let workflow = analysis.and_then(Workflow::find);
    let single = analysis.filter(|_| workflow.is_none()).map(catalogue::find).transpose().map_err(from_step)?;
    let mut results = IndexMap::new();
    let mut reasons = Vec::new();
    let mut columns = Vec::new();
    for feature in &model.features {
        let name = &feature.name;
        let (method, key) = measured_by(name).or(single.map(|method| (method, name.as_str()))).filter(|(method, _)| method.id != METHOD.id).ok_or_else(|| {
            Error::Unsuitable(format!(
                "The model's feature {name} names no method that measures it; set analysis to the method that its batch \
                 ran, or apply the model to a table."
            ))
        })?;
        if !results.contains_key(method.id) {
            // The study's own shared settings must not change what the model was trained on.
            let mut plan = Plan { workflow, jobs: Vec::new(), shared: Settings::new() };
            plan.add(method, workflow, catalogue::selected_by(method, analysis.unwrap_or_default()), settings);
            let values = match method.apply(&input.sharing(&plan.shared), &plan.jobs[0].settings).map_err(from_step) {
                Err(error) if error.is_unsuitable() => Err(error.to_string()),
                other => Ok(other?.findings.values),
            };
            results.insert(method.id, values);
        }
        let value = results[method.id].as_ref().map_err(Clone::clone).and_then(|values| {
            values.get(key).ok_or_else(|| format!("{} gives no value {key} for this recording.", method.id))
        });
        reasons.extend(value.clone().map_or_else(Some, |value| value.reason.clone()));
        let (number, unit) = value.map_or((None, String::new()), |value| (value.value, value.unit.clone()));
        columns
            .push(TableColumn { unit, ..plain_column(name.clone(), Cells::Numbers(vec![number.unwrap_or(f64::NAN)])) });
    }
    Ok((model.rows_in(&Table { columns })?, reasons))
}
