use super::extracted::{Extracted, SourceParams, opening, require_beats};
use super::show;
use crate::catalogue::ecg::strip::amplitude_unit;
use crate::catalogue::prelude::*;
use methods::fetal::quality::{self, Reference};
use methods::fetal::{self, Stretch};
use numerics::Seconds;

/// SNR = 20·log₁₀(A/4σ), with the mean QRS's peak-to-peak height A and the deviation σ between the complexes. Shape is
/// the median correlation and RMS error of the beats against the clean or the mean beat.
///
/// Departures: The height always comes from the mean beat, as in the thesis's chapter 5.
///
/// Code: `fetal::quality::snr_db`
pub static METHOD: Method = Method {
    id: "fecg-snr",
    title: "Quality of the foetal trace",
    question: "Are the foetal beats clear of the noise, and true to their shape?",
    meaning: "At 0 dB the mean complex is as high as four deviations of the noise. Shapes are compared with a clean channel if one is named, and else with the mean beat.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: show::THESIS,
    includes: &["beat-morphology"],
    example: &examples::PREGNANCY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

const LONGEST: Seconds = Seconds(300.0);
const OVERLAID: usize = 20;

parameters! { Params {
    ..source: SourceParams;
    /// A channel that holds the same foetal ECG without noise, as a simulator gives it.
    "Clean channel" clean: Option<String> = None;
}}

outputs! { OUTPUTS {
    SNR: "snr", "Signal-to-noise ratio", "dB", decimals(1), headline;
    PEARSON: "pearson", "Median Pearson correlation", "", decimals(3), headline;
    SPEARMAN: "spearman", "Median Spearman correlation", "", decimals(3);
    RMSE: "rmse", "Median RMS error", "µV", significant(3), headline;
    NON_GAUSSIANITY: "non_gaussianity", "Non-Gaussianity", "", significant(3);
    RAW_NON_GAUSSIANITY: "raw_non_gaussianity", "Non-Gaussianity, not standardised", "", significant(3);
    PSEUDO_PERIODICITY: "pseudo_periodicity", "Pseudo-periodicity", "", significant(3);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let mut findings = Findings::default();
    let span = opening(input, LONGEST, &mut findings);
    let Extracted { lead, stretch, beats } = params.source.extracted(input, span)?;
    require_beats(beats.len())?;
    let Stretch { rows, rate, .. } = stretch;
    let unit = amplitude_unit(&lead);
    let reference = match &params.clean {
        None => Reference::mean_of(&rows[0], &beats, rate),
        Some(name) => {
            let channels = &input.recording().channels;
            let clean =
                fetal::fetal_lead(&channels[methods::leads::position(channels, name)?], span, rate, &[], &[], &[])?;
            Reference::clean(&clean.rows[0], &beats, rate)
        }
    };
    let shape = reference.morphology(&rows[0], &beats, rate);
    findings.add(SNR, quality::snr_db(&rows[0], &beats, rate));
    findings.add(PEARSON, shape.pearson);
    findings.add(SPEARMAN, shape.spearman);
    findings.add(RMSE.in_unit(unit), shape.rmse);
    findings.add(NON_GAUSSIANITY, quality::non_gaussianity(&rows[0], true));
    findings.add(RAW_NON_GAUSSIANITY, quality::non_gaussianity(&rows[0], false));
    findings.add(PSEUDO_PERIODICITY, quality::pseudo_periodicity(&rows[0], &beats));
    let single = |at: &f64| Layer::line("", Colour::Grey, fetal::mean_beat(&rows[0], &[*at], rate));
    let panel = Panel::new(Axis::linear("From the mark", "ms"), Axis::linear(&lead.name, unit))
        .with_all(beats.iter().step_by(beats.len().div_ceil(OVERLAID)).map(single))
        .with(Layer::line("Mean beat", Colour::Blue, fetal::mean_beat(&rows[0], &beats, rate)));
    findings.figure(Figure::new("Overlaid beats", [panel]));
    Ok(findings)
}
