use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::distribution::density::{self, Bins, Grid, Kernel, STANDARD_BIN_MS};

/// The triangular index is the number of intervals over that in the fullest bin of 1/128 s. TINN is the base of the
/// least-squares triangle with its apex on that bin. Baevsky's index is AMo/(2·Mo·MxDMn), and the stress index its root
/// after detrending.
///
/// Departures: The first bin is centred on the shortest interval, as in Sassi; `grid=from-zero` gives the usual bins.
///
/// Code: `hrv::distribution::density`
pub static METHOD: Method = Method {
    id: "rr-density-hti",
    title: "Geometric indices",
    question: "How widely are the intervals spread?",
    meaning: "The triangular index and TINN measure the histogram's width and hardly feel outliers. The stress index rises as it narrows.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Task Force of the ESC and NASPE, Circulation 93:1043, 1996; Sassi, PhD thesis, 2000, section 2.1.2",
    includes: &["tinn", "stress-index"],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    HTI: "hti", "Triangular index", "", decimals(1), headline;
    TINN: "tinn", "TINN", "ms", decimals(0), headline;
    STRESS_INDEX: "stress_index", "Stress index", "", decimals(1), headline;
    BAEVSKY_INDEX: "baevsky_index", "Baevsky's index, without detrending", "%/s²", decimals(0);
    MODE_RR: "mode_rr", "Modal RR", "ms", decimals(0);
    HTI_KERNEL: "hti_kernel", "Triangular index of the curve", "", decimals(1);
    BANDWIDTH: "bandwidth", "Bandwidth", "ms", significant(3);
}}

const RECOMMENDED_S: f64 = 1200.0;

parameters! { Params {
    ..rr: RrParams;
    /// The standard is 1/128 s. The triangular index is scaled to that, whatever the width.
    "Bin width" bin_width: f64 = STANDARD_BIN_MS, in 1.0..=100.0, "ms";
    /// Whether the first bin is centred on the shortest interval, or the edges are multiples of the width.
    "Bin grid" grid: Grid = Grid::Centred;
    /// The shape that smooths the intervals into a curve.
    "Kernel" kernel: Kernel = Kernel::Gaussian;
    /// The kernel's width. Auto follows Silverman's rule.
    "Bandwidth" bandwidth: Option<f64> = None, in 0.5..=200.0, "ms";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let rr = &series.rr_ms[..];
    let bins = Bins::new(rr, params.bin_width, params.grid);
    let triangle = bins.as_ref().map(Bins::triangle).map_err(Clone::clone);
    let bandwidth = params.bandwidth.map_or_else(|| params.kernel.bandwidth_ms(rr), Ok);
    let curve = bins.clone().and(bandwidth.clone()).map(|bandwidth| params.kernel.density(rr, bandwidth));
    let peak = curve.clone().map(|curve| curve.iter().map(|at| at.1).fold(0.0, f64::max));

    findings.add(HTI, bins.clone().map(|bins| bins.triangular_index()));
    findings.add(TINN, triangle.clone().map(|[left, _, right]| right.0 - left.0));
    findings.add(STRESS_INDEX, density::stress_index(rr));
    findings.add(BAEVSKY_INDEX, density::baevsky_index(rr));
    findings.add(MODE_RR, triangle.clone().map(|[_, apex, _]| apex.0));
    findings.add(HTI_KERNEL, peak.map(|peak| 1.0 / (peak * STANDARD_BIN_MS)));
    findings.add(BANDWIDTH, bandwidth);
    if series.span.duration().0 < RECOMMENDED_S {
        findings.note("The Task Force recommends at least 20 minutes for the triangular index and TINN.");
    }

    let bars = bins.map(|bins| bins.densities()).unwrap_or_default();
    findings
        .table("histogram")
        .numbers("rr_ms", bars.iter().map(|bar| bar.0))
        .numbers("density_per_ms", bars.iter().map(|bar| bar.1));
    let panel = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Density", "1/ms"))
        .with(Layer::bars("Histogram", Colour::Sky, bars))
        .with(Layer::line("Kernel estimate", Colour::Ink, curve.unwrap_or_default()))
        .with(Layer::dashed("TINN triangle", Colour::Red, triangle.into_iter().flatten()));
    findings.figure(Figure::new("Distribution", [panel]));
    Ok(findings)
}
