use super::extracted::{SourceParams, opening, require_beats};
use crate::catalogue::prelude::*;
use methods::fetal;
use methods::fetal::denoise::{self, METRICS, PRESET_RATE, PRESETS, Ranking, Review, Trial};
use numerics::{Seconds, stats};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

/// Each recipe is scored by SNR, accuracy, sensitivity, two correlations and RMS error. Its index is its distance from
/// the ideal scores in their first two principal components.
///
/// Departures: The scores are centred and not scaled. A real lead's mean beat stands in for the clean one.
/// Jamaluddin's, Mochimaru's and Ishikawa's recipes are approximations.
///
/// Code: `fetal::denoise::review`, `fetal::denoise::presets`
pub static METHOD: Method = Method {
    id: "wd-review",
    title: "Rank wavelet denoisers",
    question: "Which of 17 published wavelet recipes suits this foetal trace?",
    meaning: "The index is a recipe's distance from the ideal in noise, detection and shape; lower is better. It depends on the rivals.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: "Baldazzi, PhD thesis, University of Genova, 2022, chapter 5",
    includes: &INCLUDES,
    example: &examples::PREGNANCY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

const INCLUDES: [&str; 18] = {
    let mut ids = ["pca-performance-index"; 18];
    let mut n = 0;
    while n < PRESETS.len() {
        ids[n] = PRESETS[n].id;
        n += 1;
    }
    ids
};
const LONGEST: Seconds = Seconds(40.0);
const SHOWN: Seconds = Seconds(1.0);

/// The id of a preset, or "all".
#[derive(Serialize, Deserialize)]
pub struct RecipeId(String);

impl JsonSchema for RecipeId {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "RecipeId".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let ids: Vec<&str> = ["all"].into_iter().chain(PRESETS.iter().map(|preset| preset.id)).collect();
        json_schema!({ "type": "string", "enum": ids })
    }
}

parameters! { Params {
    ..source: SourceParams;
    /// The recipe whose trace and rank are shown first. It is still ranked among all.
    "Recipe" recipe: RecipeId = RecipeId("all".into());
    /// Ranks on this many simulated leads, whose clean shape is known, in place of the recording. The thesis has 40.
    "Simulated leads" simulated: Option<usize> = None, in 1..=40;
    /// For the simulated leads.
    "Seed" seed: u32 = 1;
}}

outputs! { OUTPUTS {
    RANK: "rank", "Rank of *", "", decimals(0), headline;
    INDEX: "index", "Index of *", "", significant(3), headline;
    BEST_INDEX: "best_index", "Index of the best, *", "", significant(3), headline;
    EXPLAINED: "explained", "Variance in two components", "%", decimals(1), headline;
    SIGNALS: "signals", "Ten-second pieces", "", decimals(0);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let (trials, unit) = match params.simulated {
        Some(count) => (denoise::simulated_trials(count, params.seed.into())?, "µV".into()),
        None => {
            let lead = params.source.extracted(input, opening(input, LONGEST, &mut findings))?;
            require_beats(lead.beats.len())?;
            findings.note(format!("On {}, with its mean beat standing for the clean one.", lead.lead.name));
            (Trial::cut_from(&lead.stretch.rows[0], &lead.beats, lead.stretch.rate), lead.lead.unit)
        }
    };
    let review = Review::of(&trials, input.progress)?;
    let Review { overall, noise, morphology, examples, .. } = &review;
    let index = review.medians(&overall.index);
    let order = review.order();
    let mut traces = Vec::new();
    let mut beats = Vec::new();
    for (preset, denoised) in examples.iter().enumerate() {
        let [trace, beat] = panels(name(preset), &trials[trials.len() - 1], denoised, &unit);
        traces.push(trace);
        beats.push(beat);
    }
    let ranked = |values: &[f64]| {
        let medians = review.medians(values);
        order.iter().map(move |&preset| medians[preset])
    };

    if let Some(chosen) = PRESETS.iter().position(|preset| preset.id == params.recipe.0) {
        let rank = order.iter().take_while(|&&other| other != chosen).count() + 1;
        findings.add(RANK.naming(format!("{}, of {}", name(chosen), PRESETS.len())), rank);
        findings.add(INDEX.naming(name(chosen)), index[chosen]);
        let panels = [traces[chosen].clone(), beats[chosen].clone()];
        findings.figure(Figure::new(format!("Denoised after {}", name(chosen)), panels));
    }
    findings.add(BEST_INDEX.naming(name(order[0])), index[order[0]]);
    findings.add(EXPLAINED, 100.0 * overall.explained);
    findings.add(SIGNALS, trials.len());
    findings.note(
        "Jamaluddin, Mochimaru and Ishikawa are approximations: their papers leave a threshold or the wavelet open.",
    );
    let table = findings.shown_table("ranking").text("preset", order.iter().map(|&preset| PRESETS[preset].id));
    table.numbers("rank", (1..=order.len()).map(|rank| rank as f64));
    table.numbers("index", ranked(&overall.index)).numbers("noise_index", ranked(&noise.index));
    table.numbers("morphology_index", ranked(&morphology.index));
    for (column, metric) in METRICS.into_iter().enumerate() {
        table.numbers(metric, ranked(&review.metric(column)));
    }

    let place = |preset: usize| order.iter().position(|&other| other == preset).unwrap_or(0) as f64 + 1.0;
    let each = overall.index.iter().enumerate().map(|(row, &index)| (place(row / trials.len()), index));
    let ranking = Panel::new(Axis::linear("Rank in the table", ""), Axis::linear("Distance from the ideal", ""))
        .with(Layer::points("Each piece", Colour::Grey, each))
        .with(Layer::points("Median", Colour::Blue, order.iter().map(|&preset| (place(preset), index[preset]))));
    findings.figure(Figure::new("Ranking", [ranking]));
    findings.figure(components(
        overall,
        trials.len(),
        (0..PRESETS.len()).map(|preset| place(preset).to_string()).collect(),
    ));
    findings.figure(Figure::new("Traces", traces).in_columns(3));
    findings.figure(Figure::new("Mean beats", beats).in_columns(3));
    Ok(findings)
}

/// The name of the preset's first author.
fn name(preset: usize) -> String {
    let author = PRESETS[preset].id.trim_start_matches("wd-");
    author[..1].to_uppercase() + &author[1..]
}

fn panels(title: String, trial: &Trial, clean: &[f64], unit: &str) -> [Panel; 2] {
    let start = |row: &[f64]| -> Vec<(f64, f64)> {
        row.iter()
            .take(PRESET_RATE.count(SHOWN))
            .enumerate()
            .step_by(4)
            .map(|(n, &value)| (1e3 * n as f64 / PRESET_RATE.0, value))
            .collect()
    };
    let beat = |row: &[f64]| fetal::mean_beat(row, &trial.beats, PRESET_RATE).into_iter().step_by(4).collect();
    [("Time", start(&trial.noisy), start(clean)), ("From the mark", beat(&trial.noisy), beat(clean))].map(
        |(label, before, after)| {
            Panel::new(Axis::linear(label, "ms"), Axis::linear("", unit))
                .titled(title.clone())
                .with(Layer::line("", Colour::Grey, before))
                .with(Layer::line("", Colour::Blue, after))
        },
    )
}

fn components(ranking: &Ranking, pieces: usize, ranks: Vec<String>) -> Figure {
    let centre = |scores: &[(f64, f64)]| {
        let (first, second): (Vec<f64>, Vec<f64>) = scores.iter().copied().unzip();
        (stats::median(&first), stats::median(&second))
    };
    let panel = |title: &str| {
        Panel::new(Axis::linear("First component", ""), Axis::linear("Second component", "")).titled(title)
    };
    let scores = panel("Scores, by rank")
        .with(Layer::marks("", Colour::Blue, ranking.scores.chunks(pieces).map(centre)).with_text(ranks))
        .with(Layer::points("Ideal", Colour::Green, [(0.0, 0.0)]));
    let loadings =
        panel("Loadings").with(Layer::marks("", Colour::Orange, ranking.loadings.clone()).with_text(METRICS));
    Figure::new("Principal components", [scores, loadings]).in_columns(2)
}
