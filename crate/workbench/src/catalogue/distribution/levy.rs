use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::distribution::levy::{self, Increments, Loss};
use numerics::stats::{stable::Stable, whiteness::chi_squared_p};

/// f(x) = (1/π)·∫ exp(−γ·q^α)·cos(qx) dq over q > 0 is fitted to the histogram of increments by a weighted logarithmic
/// loss. The dispersion is (2γ)^(1/α).
///
/// Code: `hrv::distribution::levy`
pub static METHOD: Method = Method {
    id: "levy-stable-fit",
    title: "Lévy fit of the increments",
    question: "How heavy are the tails of the changes between intervals?",
    meaning: "An index α of 2 is Gaussian; the lower it is, the more often large changes occur. The tails need many thousands of beats.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Peng et al., Phys Rev Lett 70:1343, 1993; Sassi, PhD thesis, 2000, section 2.1.3",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ALPHA: "alpha", "Stability index α", "", decimals(2), headline;
    DISPERSION: "dispersion", "Dispersion σL", "ms", decimals(1), headline;
    GAMMA: "gamma", "Scale γ", "ms^α", significant(3);
    XI_SQUARED: "xi_squared", "Logarithmic loss ξ²", "", significant(3);
    CHI_SQUARED: "chi_squared", "χ² of the Lévy law", "", decimals(1);
    CHI_SQUARED_P: "chi_squared_p", "Its p-value", "", significant(2);
    CHI_SQUARED_GAUSSIAN: "chi_squared_gaussian", "χ² of the Gaussian", "", decimals(1);
    GAUSSIAN_SD: "gaussian_sd", "SD of the Gaussian", "ms", decimals(1);
    BIN_WIDTH: "bin_width", "Bin width", "ms", significant(3);
}}

parameters! { Params {
    ..rr: RrParams;
    /// How far apart the two intervals of an increment are.
    "Lag" lag: usize = 1, in 1..=1000, "beats";
    /// The fit is repeated at lags up to this one.
    "Longest lag" longest_lag: usize = 100, in 1..=1000, "beats";
    /// Auto takes the whole number of sampling steps that makes about 4 ms or more.
    "Bin width" bin_width: Option<f64> = None, in 1.0..=50.0, "ms";
    /// The fit uses increments up to this size.
    "Range" limit: f64 = 200.0, in 20.0..=1000.0, "ms";
    /// The logarithmic loss fits the tails too; squares fit the centre.
    "Loss" loss: Loss = Loss::Logarithmic;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let width = params.bin_width.unwrap_or_else(|| levy::natural_bin_ms(&series.rr_ms));
    let increments = Increments::new(&levy::increments_ms(&series, params.lag), width, params.limit)?;
    let law = increments.fit(params.loss);
    let gaussian = increments.gaussian();
    let (statistic, cells) = increments.chi_squared(&law);
    findings.add(ALPHA, law.alpha);
    findings.add(DISPERSION, law.dispersion);
    findings.add(GAMMA, law.gamma());
    findings.add(XI_SQUARED, increments.loss(&law, Loss::Logarithmic));
    findings.add(CHI_SQUARED, statistic);
    findings.add(CHI_SQUARED_P, chi_squared_p(statistic, cells.saturating_sub(3)).unwrap_or(f64::NAN));
    let rival = gaussian.clone().map(|law| increments.chi_squared(&law).0);
    findings.add(CHI_SQUARED_GAUSSIAN, rival);
    findings.add(GAUSSIAN_SD, increments.robust_sd_ms);
    findings.add(BIN_WIDTH, width);

    let least = 0.2 / increments.count as f64;
    let densities = |shares: &[f64]| -> Vec<(f64, f64)> {
        pairs(&increments.centres_ms, shares).filter(|at| at.1 > least).map(|(x, share)| (x, share / width)).collect()
    };
    let curve = |law: &Stable| densities(&increments.expected(law));
    let panel = Panel::new(Axis::linear("Increment", "ms"), Axis::log("Density", "1/ms"))
        .with(Layer::points("Measured", Colour::Blue, densities(&increments.shares)))
        .with(Layer::line(&format!("Lévy, α = {:.2}", law.alpha), Colour::Red, curve(&law)))
        .with(Layer::dashed("Gaussian", Colour::Ink, gaussian.iter().flat_map(curve)));
    findings.figure(Figure::new("Increments", [panel]));

    let fits = levy::by_lag(&series, params.longest_lag, width, params.limit, params.loss);
    let lags: Vec<f64> = fits.iter().map(|fit| fit.lag as f64).collect();
    let alphas: Vec<f64> = fits.iter().map(|fit| fit.law.alpha).collect();
    let gammas: Vec<f64> = fits.iter().map(|fit| fit.law.gamma()).collect();
    let losses: Vec<f64> = fits.iter().map(|fit| fit.xi_squared).collect();
    if fits.len() > 1 {
        let panels = [("α", &alphas), ("γ", &gammas), ("ξ²", &losses)].map(|(name, values)| {
            Panel::new(Axis::log("Lag", "beats"), Axis::linear(name, "")).with(Layer::line(
                "",
                Colour::Blue,
                pairs(&lags, values),
            ))
        });
        findings.figure(Figure::new("Against the lag", panels));
    }
    findings
        .table("lags")
        .numbers("lag_beats", lags)
        .numbers("alpha", alphas)
        .numbers("gamma", gammas)
        .numbers("xi_squared", losses)
        .numbers("dispersion_ms", fits.iter().map(|fit| fit.law.dispersion));
    Ok(findings)
}
