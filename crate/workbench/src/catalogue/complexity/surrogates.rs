use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::spectral_slope::RawSpectrum;
use methods::hrv::complexity::surrogates::{self, Settings};
use methods::hrv::distribution::density::Kernel;
use numerics::{complexity::surrogates::Variant, stats};

/// `phase` draws new Fourier phases. `aaft` does that between two rank mappings, to Gaussian values and back. `iaaft`
/// shuffles, then imposes the original Fourier magnitudes and the original values in turn.
///
/// Departures: The default is `iaaft`, which the thesis runs though it calls it AAFT. The series is trimmed, never
/// padded.
///
/// Code: `hrv::complexity::surrogates`
pub static METHOD: Method = Method {
    id: "surrogates",
    title: "Surrogate series",
    question: "What would a linear process with the same spectrum and values look like?",
    meaning: "Whatever the intervals have and their surrogates lack is nonlinear or changes with time. The discrepancy should be near zero.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Schreiber and Schmitz, Physica D 142:346, 2000; Sassi, PhD thesis, 2000, section 2.6",
    includes: &["aaft", "iaaft"],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    DISCREPANCY: "discrepancy", "Spectral discrepancy, mean", "", significant(3), headline;
    WORST_DISCREPANCY: "worst_discrepancy", "Spectral discrepancy, worst", "", significant(3);
    END_MISMATCH: "end_mismatch", "Mismatch of the ends", "", significant(3), headline;
    TRIMMED: "trimmed", "Intervals trimmed from the end", "", decimals(0);
}}

const MOST_DRAWN: usize = 10_000;

parameters! { SurrogateParams {
    /// Phase keeps the spectrum. AAFT keeps the values, and the spectrum roughly. IAAFT keeps both closely.
    "Kind of surrogate" variant: Variant = Variant::Iaaft;
    /// How often IAAFT refines each surrogate.
    "Iterations" iterations: usize = 5, in 1..=100;
    /// The same seed gives the same surrogates.
    "Seed" seed: u32 = 1;
}}

impl SurrogateParams {
    pub fn settings(&self, count: usize) -> Settings {
        Settings { variant: self.variant, count, iterations: self.iterations, seed: self.seed.into() }
    }
}

parameters! { Params {
    ..rr: RrParams;
    ..surrogate: SurrogateParams;
    /// How many are made. The first is drawn and listed; other seeds give others.
    "Surrogates" surrogates: usize = 10, in 1..=50;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let rr = surrogates::trimmed(&series.rr_ms, 0);
    let mut first = Vec::new();
    let mut discrepancies = Vec::new();
    surrogates::each(
        rr,
        &params.surrogate.settings(params.surrogates),
        input.progress,
        &mut |surrogate, discrepancy| {
            if first.is_empty() {
                first = surrogate;
            }
            discrepancies.push(discrepancy);
            Ok(())
        },
    )?;
    findings.add(DISCREPANCY, stats::mean(&discrepancies));
    findings.add(WORST_DISCREPANCY, discrepancies.into_iter().fold(0.0, f64::max));
    findings.add(END_MISMATCH, surrogates::end_mismatch(rr));
    findings.add(TRIMMED, series.len() - rr.len());
    findings.table("series").numbers("rr_ms", rr.to_vec()).numbers("surrogate_ms", first.clone());

    let mut traces = Vec::new();
    let bandwidth = Kernel::Gaussian.bandwidth_ms(rr)?;
    let mut densities = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Density", "1/ms"));
    let mut spectra = Panel::new(Axis::log("Frequency", "Hz"), Axis::log("Power", "ms²/Hz"));
    for (name, colour, values) in [("Intervals", Colour::Blue, rr), ("Surrogate", Colour::Orange, &first)] {
        let draw = if traces.is_empty() { Layer::line } else { Layer::dashed };
        densities = densities.with(draw(name, colour, Kernel::Gaussian.density(values, bandwidth)));
        spectra = spectra.with(draw(name, colour, RawSpectrum::new(values)?.averaged(30.0)));
        traces.push(by_beat(values, colour).titled(name));
    }
    findings.figure(Figure::new("Series", traces));
    findings.figure(Figure::new("Distributions", [densities]));
    findings.figure(Figure::new("Spectra", [spectra]));
    Ok(findings)
}

/// A series against its beat number. A long one keeps the extremes of each stretch, and so its outline.
pub fn by_beat(rr_ms: &[f64], colour: Colour) -> Panel {
    let step = (2 * rr_ms.len()).div_ceil(MOST_DRAWN).max(2);
    let points = rr_ms.chunks(step).enumerate().flat_map(|(index, part)| {
        let (low, high) = stats::extent(part.iter().copied()).unwrap_or_default();
        let ends = if part[0] < part[part.len() - 1] { [low, high] } else { [high, low] };
        [((index * step + 1) as f64, ends[0]), ((index * step + part.len()) as f64, ends[1])]
    });
    Panel::new(Axis::linear("Beat", ""), Axis::linear("RR", "ms")).with(Layer::line("", colour, points))
}
