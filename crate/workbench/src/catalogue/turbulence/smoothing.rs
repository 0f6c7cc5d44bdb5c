//! The parameters of the three ways to denoise single tachograms.

use crate::catalogue::prelude::*;

use methods::turbulence::{Denoised, Selection, Smoother, Tuning, denoise, moving_average, moving_median};

/// Denoising takes this many intervals after the pause, as the thesis does.
pub const AFTER: usize = 20;

pub type Curves = Vec<Vec<f64>>;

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

impl SvmParams {
    pub fn apply(&self, input: &Input, raw: &Curves, findings: &mut Findings) -> Result<Denoised> {
        let fixed = Smoother { width: self.sigma, c: self.c, gamma: self.gamma, epsilon_share: self.epsilon };
        let denoised = denoise(raw, self.tuning, fixed, self.resamples, self.seed, input.progress)?;
        match denoised.tuning {
            Tuning::Each => findings.note("The bootstrap tuned the regression for each tachogram."),
            Tuning::Shared => findings.note("The bootstrap tuned one regression for all tachograms."),
            Tuning::Auto | Tuning::Fixed => (),
        }
        Ok(denoised)
    }
}

parameters! { FilterParams {
    /// The moving average and median take in this many intervals on each side.
    "Filter reach" reach: usize = 1, in 1..=5, "beats";
}}

impl FilterParams {
    pub fn apply(&self, raw: &Curves, filter: fn(&[f64], usize) -> Vec<f64>) -> Curves {
        raw.iter().map(|tachogram| filter(tachogram, self.reach)).collect()
    }
}

/// The intervals after each pause, of which there must be one.
pub fn raw_curves(selection: &Selection) -> Result<Curves> {
    selection.require(1)?;
    Ok(selection.tachograms.iter().map(|tachogram| tachogram.after_ms.clone()).collect())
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
        let fir = self.filter.apply(&raw, moving_average);
        let median = self.filter.apply(&raw, moving_median);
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
