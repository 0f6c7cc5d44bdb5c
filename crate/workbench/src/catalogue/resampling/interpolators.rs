use super::grid::{
    GridParams, LossParams, REGULARISATION_OUTPUTS, SEGMENT_OUTPUTS, curve, regularisation, segment_panel,
};
use super::kernel::KernelParams;
use crate::catalogue::hrv::rr::SERIES_OUTPUTS;
use crate::catalogue::hrv::spectrum::BAND_OUTPUTS;
use crate::catalogue::prelude::*;
use methods::resampling::{Interpolator, Kernel, Loss, Segments, Shape};
use numerics::{Hertz, Seconds};

/// ẑ(t) = Σ βₙ·K(t − tₙ), where β minimises ½βᵀ(K + γI)β − xᵀβ + ε‖β‖₁ with |βₙ| ≤ C. That is support vector regression
/// with the ε-Huber loss.
///
/// Departures: Kernels are modulated by a cosine, since the thesis's sine gives no valid kernel. It gives no γ, C or ε.
///
/// Code: `resampling::interpolate`, `resampling::kernel`
pub static SVM: Method = Method {
    id: "interp-svm",
    title: "Resampling by support vectors",
    question: "What is the clean series of intervals on an even grid?",
    meaning: "The kernel says which rhythms are expected, and the loss keeps outliers from pulling the curve. Rhythms that the kernel lacks are smoothed away.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barquero Pérez, PhD thesis, 2014, section 4.3",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, SEGMENT_OUTPUTS, REGULARISATION_OUTPUTS, BAND_OUTPUTS],
    run: &Typed(by_svm),
};

/// ẑ(t) = r(t)ᵀ(R + σ²I)⁻¹x, where R and r(t) hold the autocorrelation between the samples and from them to t, and σ²
/// is the noise's power.
///
/// Departures: The autocorrelation is tapered as in `autocorr-kernel-lomb`.
///
/// Code: `resampling::interpolate`
pub static WIENER: Method = Method {
    id: "interp-wiener",
    title: "Resampling by Wiener's filter",
    meaning: "The best linear estimate for the series' own autocorrelation. It suits Gaussian noise, and follows outliers.",
    reference: "Barquero Pérez, PhD thesis, 2014, section 4.2.1",
    outputs: &[SERIES_OUTPUTS, SEGMENT_OUTPUTS, REGULARISATION_OUTPUTS, BAND_OUTPUTS],
    run: &Typed(by_wiener),
    ..SVM
};

/// ẑ(t) = Σ aₙ·sinc(π(t − tₙ)/T), with a = (S² + δI)⁻¹Sx, S the matrix of sincs between the samples and T their mean
/// spacing.
///
/// Departures: The thesis misprints S with the output times. A long series is fitted in overlapping blocks.
///
/// Code: `resampling::interpolate`
pub static YEN: Method = Method {
    id: "interp-yen",
    title: "Resampling by Yen's sinc series",
    meaning: "The band-limited curve nearest to the intervals. It keeps every frequency up to half the beat rate, noise included, and sags towards the mean in a hole.",
    reference: "Yen, IRE Trans Circuit Theory 3:251, 1956; Barquero Pérez, PhD thesis, 2014, section 4.2.2",
    outputs: &[SERIES_OUTPUTS, SEGMENT_OUTPUTS, BAND_OUTPUTS],
    run: &Typed(by_yen),
    ..SVM
};

/// ẑ(t) = Σ xₙ·g(tₙ)·ℓₙ(t)/g(t), with the Lagrange basis ℓ of the nearest samples and a weight g.
///
/// Departures: A straight line crosses a hole.
///
/// Code: `resampling::lagrange`
pub static LAGRANGE: Method = Method {
    id: "interp-wli",
    title: "Resampling by weighted Lagrange polynomials",
    meaning: "A band-limited curve through every interval. It removes no noise and swings around an ectopic beat that is kept. A straight line crosses each hole.",
    reference: "Selva, IEEE Trans Signal Process 57:168, 2009; Barquero Pérez, PhD thesis, 2014, section 4.4.1",
    outputs: &[SERIES_OUTPUTS, SEGMENT_OUTPUTS, BAND_OUTPUTS],
    run: &Typed(by_lagrange),
    ..SVM
};

#[derive(Clone, Copy, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum KernelChoice {
    Autocorrelation,
    Rbf,
    Sinc,
    ModulatedRbf,
    ModulatedSinc,
}

parameters! { BySvm {
    ..grid: GridParams;
    ..loss: LossParams;
    ..estimate: KernelParams;
    /// The series' own autocorrelation, a low-pass kernel, or a band-pass one around the carrier.
    "Kernel" kernel: KernelChoice = KernelChoice::Autocorrelation;
    /// The RBF's σ or the sinc's first zero. Auto is the mean interval, or half a cycle of the carrier.
    "Kernel width" width: Option<f64> = None, in 0.1..=30.0, "s";
    /// The centre of a modulated kernel's band.
    "Carrier" carrier: f64 = 0.25, in 0.02..=2.0, "Hz";
}}

fn by_svm(input: &Input, params: &BySvm) -> Result<Findings> {
    resample(input, &params.grid, &|segments, findings| {
        let (shape, carrier) = match params.kernel {
            KernelChoice::Autocorrelation => (Shape::Autocorrelation(params.estimate.of(segments)?), None),
            KernelChoice::Rbf => (Shape::Gaussian, None),
            KernelChoice::Sinc => (Shape::Sinc, None),
            KernelChoice::ModulatedRbf => (Shape::Gaussian, Some(params.carrier)),
            KernelChoice::ModulatedSinc => (Shape::Sinc, Some(params.carrier)),
        };
        let width = params.width.or(carrier.map(|carrier| 0.5 / carrier)).map(Seconds);
        let kernel = Kernel { shape, width, carrier: Hertz(carrier.unwrap_or(0.0)) };
        let with = |gamma| params.loss.regression(&kernel, gamma);
        regularisation(params.loss.gamma, segments, findings, with).map(with)
    })
}

parameters! { ByWiener {
    ..grid: GridParams;
    ..estimate: KernelParams;
    /// The power of the noise over that of the signal; more smooths more. Auto chooses it by cross-validation.
    "Noise to signal" noise: Option<f64> = Some(0.1), in 0.0001..=10.0;
}}

fn by_wiener(input: &Input, params: &ByWiener) -> Result<Findings> {
    resample(input, &params.grid, &|segments, findings| {
        let kernel = Kernel::from(Shape::Autocorrelation(params.estimate.of(segments)?));
        let with = |noise| Interpolator::Regression { kernel: kernel.clone(), loss: Loss::squares(noise) };
        regularisation(params.noise, segments, findings, with).map(with)
    })
}

parameters! { ByYen {
    ..grid: GridParams;
    /// The power of the noise over that of the signal. The curve shrinks by 1/(1 + δ).
    "δ" delta: f64 = 0.01, in 0.000001..=10.0;
}}

fn by_yen(input: &Input, params: &ByYen) -> Result<Findings> {
    resample(input, &params.grid, &|_, _| Ok(Interpolator::Yen { delta: params.delta }))
}

parameters! { ByLagrange {
    ..grid: GridParams;
    /// How many intervals around each time the curve passes through.
    "Nodes" nodes: usize = 16, in 2..=64;
}}

fn by_lagrange(input: &Input, params: &ByLagrange) -> Result<Findings> {
    resample(input, &params.grid, &|_, _| Ok(Interpolator::Lagrange { nodes: params.nodes }))
}

type Choose<'a> = &'a dyn Fn(&Segments, &mut Findings) -> Result<Interpolator>;

fn resample(input: &Input, grid: &GridParams, choose: Choose) -> Result<Findings> {
    let (series, segments, mut findings) = grid.segments.cut(input)?;
    let parts = segments.resample(&choose(&segments, &mut findings)?, grid.rate()?, input.progress)?;
    let spectrum = grid.report(&mut findings, &parts)?;
    let first = segment_panel(&series, &parts[0]).with(curve("Resampled", Colour::Blue, &parts[0]));
    findings.figure(Figure::new(if parts.len() > 1 { "First segment" } else { "Intervals" }, [first]));
    findings.figure(Figure::new("Spectrum", [spectrum]));
    Ok(findings)
}
