use super::extracted::{Extracted, SourceParams, opening, require_beats};
use super::show;
use crate::catalogue::ecg::strip::amplitude_unit;
use crate::catalogue::prelude::*;
use methods::fetal::denoise::{self, Cut, Recipe, Rule, Spread, Threshold, Transform};
use methods::fetal::quality::{self, Reference};
use numerics::Seconds;

/// Coefficients of the undecimated Haar transform under a threshold are removed. Each level's threshold is a multiple
/// of its noise, by default √(2·ln N) lowered level by level.
///
/// Departures: The noise is measured over 60 ms from any known beat, where the thesis delineates a chest lead.
///
/// Code: `fetal::denoise`
pub static STATIONARY: Method = Method {
    id: "swt-denoise",
    title: "Denoise the foetal trace with wavelets",
    question: "Can the noise left in the foetal trace be cut without distorting its beats?",
    meaning: "A good setting raises the signal-to-noise ratio, and the beats' likeness to the mean beat with it.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: "Baldazzi et al., Comput Methods Programs Biomed 195:105558, 2020",
    includes: &[],
    example: &examples::PREGNANCY,
    outputs: &[OUTPUTS],
    run: &Typed(|input, params: &Params| run(input, params, Transform::Stationary("haar"))),
};

/// As `swt-denoise`, on the equally wide bands of the full packet tree, with the levels' factors interpolated between
/// them.
///
/// Departures: Those of `swt-denoise`.
///
/// Code: `fetal::denoise`
pub static PACKETS: Method = Method {
    id: "swpt-denoise",
    title: "Denoise the foetal trace with wavelet packets",
    question: "Do equally narrow bands denoise the foetal trace better than octaves?",
    outputs: &[OUTPUTS],
    run: &Typed(|input, params: &PacketParams| run(input, &params.shared, Transform::Packets("haar", params.spread))),
    ..STATIONARY
};

const LONGEST: Seconds = Seconds(60.0);
/// The coefficients of this long are drawn.
const LEVELS_SHOWN_S: f64 = 2.0;

parameters! { Params {
    ..source: SourceParams;
    /// Auto leaves what lies below about 16 Hz untouched: 6 levels at 2048 Hz.
    "Levels" levels: Option<usize> = None, in 1..=8;
    /// How each band's threshold follows from its noise, which is measured between the beats.
    "Threshold" rule: Rule = Rule::Han;
    /// Whether the coefficients that stay are shrunk by the threshold.
    "Soft thresholding" soft: bool = false;
}}

parameters! { PacketParams {
    ..shared: Params;
    /// How the packets between Han's levels get their thresholds.
    "Interpolation" spread: Spread = Spread::Linear;
}}

outputs! { OUTPUTS {
    SNR_BEFORE: "snr_before", "SNR before", "dB", decimals(1), headline;
    PEARSON_BEFORE: "pearson_before", "Likeness to the mean beat before", "", decimals(3), headline;
    SNR_AFTER: "snr_after", "SNR after", "dB", decimals(1), headline;
    PEARSON_AFTER: "pearson_after", "Likeness to the mean beat after", "", decimals(3), headline;
}}

fn run(input: &Input, params: &Params, transform: Transform) -> Result<Findings> {
    let mut findings = Findings::default();
    let Extracted { lead, stretch, beats } = params.source.extracted(input, opening(input, LONGEST, &mut findings))?;
    let noisy = &stretch.rows[0];
    let rate = stretch.rate;
    let unit = amplitude_unit(&lead);
    let levels = params.levels.unwrap_or(denoise::usual_levels(rate));
    let recipe = Recipe { transform, levels, threshold: Threshold::Rule(params.rule), soft: params.soft };
    let mut bands = Vec::new();
    let mut panels = Vec::new();
    let clean = recipe.apply(noisy, &beats, rate, &mut |cut: Cut| {
        let [low_hz, high_hz] = [cut.order, cut.order + 1].map(|edge| edge as f64 * rate.0 / f64::from(2 << cut.level));
        bands.push([low_hz, high_hz, cut.noise, cut.threshold]);
        if cut.order.is_power_of_two() {
            let shown =
                cut.coefficients.iter().enumerate().skip(noisy.len() / 2).take(rate.count(Seconds(LEVELS_SHOWN_S)));
            let panel = Panel::new(Axis::time(), Axis::linear("", unit))
                .titled(format!("{} to {} Hz", short(low_hz), short(high_hz)))
                .with(Layer::line("", Colour::Ink, shown.map(|(n, &value)| (stretch.time_of(n as f64), value))))
                .with(Layer::horizontal_rules("", Colour::Red, [-cut.threshold, cut.threshold]));
            panels.push((low_hz, panel));
        }
    })?;
    bands.sort_by(|a, b| a[0].total_cmp(&b[0]));
    panels.sort_by(|a, b| b.0.total_cmp(&a.0));

    let reference = Reference::mean_of(noisy, &beats, rate);
    let with_beats = |value: f64| require_beats(beats.len()).map(|()| value);
    for (snr, pearson, row) in [(SNR_BEFORE, PEARSON_BEFORE, noisy), (SNR_AFTER, PEARSON_AFTER, &clean)] {
        let snr_db = with_beats(quality::snr_db(row, &beats, rate));
        findings.add(snr, snr_db);
        let likeness = with_beats(reference.likeness(row, &beats, rate));
        findings.add(pearson, likeness);
    }
    findings.note(format!("{}, {levels} Haar levels at {} Hz.", lead.name, short(rate.0)));
    for (column, name) in ["low_hz", "high_hz", "noise", "threshold"].into_iter().enumerate() {
        findings.table("bands").numbers(name, bands.iter().map(|band| band[column]));
    }
    let present = |n: usize| if stretch.missing[0][n] { f64::NAN } else { clean[n] };
    findings
        .table("trace")
        .numbers("time_s", (0..clean.len()).map(|n| stretch.time_of(n as f64)))
        .numbers("denoised", (0..clean.len()).map(present));
    let overlay = show::panel(&lead.name, &lead)
        .with(show::trace("Before", Colour::Grey, &stretch, 0, noisy))
        .with(show::trace("After", Colour::Blue, &stretch, 0, &clean));
    findings.figure(Figure::new("Before and after", [overlay]));
    findings.figure(Figure::new("Bands and thresholds", panels.into_iter().map(|panel| panel.1)).in_columns(2));
    Ok(findings)
}
