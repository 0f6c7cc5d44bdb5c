//! The parameters of the three ways to denoise single tachograms.

use crate::catalogue::prelude::*;
use methods::Error;
use methods::turbulence::{Selection, Smoother, Tuned, moving_average, moving_median, tune};

/// Denoising takes this many intervals after the pause, as the thesis does.
pub const AFTER: usize = 20;
/// Tachograms times resamples: auto tunes one by one up to the first, and nothing does beyond the second.
const QUICK_DRAWS: usize = 3000;
const MOST_DRAWS: usize = 20_000;
/// Shared tuning draws this many times as many resamples, since they spread over many tachograms.
const SHARED_FACTOR: usize = 3;

pub type Curves = Vec<Vec<f64>>;

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Tuning {
    Auto,
    Each,
    Shared,
    Fixed,
}

parameters! { SvmParams {
    /// The bootstrap tunes each tachogram by itself, or all together. Auto does the first for up to 15 tachograms at
    /// 200 resamples. Fixed uses the four values below.
    "Tuning" tuning: Tuning = Tuning::Auto;
    /// How many bootstrap resamples judge each set of parameters.
    "Resamples" resamples: usize = 200, in 10..=1000;
    /// With fixed tuning: a wider kernel smooths more.
    "Kernel width σ" sigma: f64 = 3.0, in 0.5..=20.0, "beats";
    /// With fixed tuning: the most that one interval can pull the curve.
    "C" c: f64 = 25.0, in 0.1..=10000.0, "ms";
    /// With fixed tuning: errors up to γ·C count by their square.
    "γ" gamma: f64 = 0.1, in 0.0001..=10.0;
    /// With fixed tuning: smaller errors are ignored, in standard deviations of the tachogram.
    "ε" epsilon: f64 = 0.0, in 0.0..=1.0, "SD";
    /// The same seed gives the same resamples.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

pub struct Smoothed {
    pub curves: Curves,
    pub smoothers: Vec<Smoother>,
    /// The search for each tachogram, or the one for all, or none.
    pub searches: Vec<Tuned>,
}

impl SvmParams {
    pub fn apply(&self, input: &Input, raw: &Curves, findings: &mut Findings) -> Result<Smoothed> {
        let slices: Vec<&[f64]> = raw.iter().map(Vec::as_slice).collect();
        let draws = raw.len() * self.resamples;
        let searches = match self.tuning {
            Tuning::Fixed => Vec::new(),
            Tuning::Each if draws > MOST_DRAWS => {
                let (most, count) = (MOST_DRAWS / self.resamples, raw.len());
                return Err(Error::Setting(format!(
                    "At most {most} tachograms can be tuned one by one, and there are {count}; \
                     choose shared tuning, fewer resamples or a shorter span."
                )));
            }
            tuning if tuning == Tuning::Each || (tuning == Tuning::Auto && draws <= QUICK_DRAWS) => {
                findings.note("The bootstrap tuned the regression for each tachogram.");
                let search = |(n, one): (usize, &[&[f64]])| {
                    (input.progress)(n as f64 / raw.len() as f64);
                    tune(one, self.resamples, self.seed)
                };
                slices.chunks(1).enumerate().map(search).collect::<Result<_>>()?
            }
            _ => {
                findings.note("The bootstrap tuned one regression for all tachograms.");
                vec![tune(&slices, SHARED_FACTOR * self.resamples, self.seed)?]
            }
        };
        let fixed = Smoother { width: self.sigma, c: self.c, gamma: self.gamma, epsilon_share: self.epsilon };
        let smoother = |n: usize| searches.get(n).or(searches.first()).map_or(fixed, |search| search.smoother);
        let smoothers: Vec<Smoother> = (0..raw.len()).map(smoother).collect();
        let curves = smoothers.iter().zip(raw).map(|(smoother, one)| smoother.apply(one)).collect::<Result<_>>()?;
        Ok(Smoothed { curves, smoothers, searches })
    }
}

parameters! { FilterParams {
    /// The moving average and median take in this many intervals on each side.
    "Filter reach" reach: usize = 1, in 1..=5, "beats";
}}

impl FilterParams {
    pub fn apply(&self, raw: &Curves, filter: fn(&[f64], usize) -> Vec<f64>) -> Curves {
        raw.iter().map(|one| filter(one, self.reach)).collect()
    }
}

/// The intervals after each pause, of which there must be one.
pub fn raw_curves(selection: &Selection) -> Result<Curves> {
    selection.require(1)?;
    Ok(selection.tachograms.iter().map(|one| one.after_ms.clone()).collect())
}

parameters! { ComparisonParams {
    ..selection: super::selection::SelectionParams;
    ..svm: SvmParams;
    ..filter: FilterParams;
}}

pub struct Variant {
    pub key: &'static str,
    pub name: &'static str,
    pub colour: Colour,
    pub curves: Curves,
}

impl ComparisonParams {
    /// The tachograms raw and denoised in each way.
    pub fn variants(&self, input: &Input) -> Result<(Selection, [Variant; 4], Findings)> {
        let (selection, mut findings) = self.selection.select(input, AFTER)?;
        let raw = raw_curves(&selection)?;
        let svm = self.svm.apply(input, &raw, &mut findings)?.curves;
        let (fir, median) = (self.filter.apply(&raw, moving_average), self.filter.apply(&raw, moving_median));
        let variants = [
            ("raw", "Raw", Colour::Grey, raw),
            ("svm", "SVM", Colour::Blue, svm),
            ("fir", "Moving average", Colour::Orange, fir),
            ("median", "Moving median", Colour::Green, median),
        ];
        Ok((selection, variants.map(|(key, name, colour, curves)| Variant { key, name, colour, curves }), findings))
    }
}

pub fn response_panel() -> Panel {
    Panel::new(Axis::linear("Interval after the pause", ""), Axis::linear("RR", "ms"))
}
