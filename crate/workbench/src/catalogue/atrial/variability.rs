use super::shared::{LeadParams, NO_PROGNOSIS, TQ_OUTPUTS, TqParams, by_lead, in_order, lead_table};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::atrial::tq::TqSignal;
use methods::atrial::variability::{Errors, Weights, diagonal};
use numerics::linalg::nmf::{self, Start};
use numerics::linalg::pca::Matrix;
use numerics::stats;

/// The TQ signal is cut into segments. NMSE = 100·Σ(y − ŷ)²/Σy² for one lead, where ŷ is a later segment projected on
/// the principal directions of the first.
///
/// Departures: The thesis uses ranks from 1 to 3 in different places; the default is 3.
///
/// Code: `atrial::variability`
pub static NMSE: Method = Method {
    id: "stv-nmse",
    title: "Persistence of the spatial pattern",
    question: "Does one period's pattern across the leads explain the other periods?",
    meaning: "The share of a lead's power that the first segment's principal directions miss in the later segments. \
              Lower is more organised; one lead can exceed 100 %.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Meo, PhD thesis, section 5.3",
    includes: &[],
    example: &examples::PERSISTENT_AF,
    outputs: &[TQ_OUTPUTS, NMSE_OUTPUTS],
    run: &Typed(nmse),
};

/// Σ(μ/σ²)/Σ(1/σ²) over the leads, where μ and σ² are the mean and the variance of a lead's NMSE over all ordered pairs
/// of segments.
///
/// Departures: σ² has a floor, so that a steady lead cannot take an infinite weight.
///
/// Code: `atrial::variability`
pub static PCA: Method = Method {
    id: "stv-pca",
    title: "Spatio-temporal variability",
    question: "How much does the pattern across the leads vary in time, as one index?",
    meaning: "The leads' mean errors, each weighted by how steady it is. One steady lead can take nearly all the weight.",
    reference: "Meo, PhD thesis, section 5.3.1",
    outputs: &[TQ_OUTPUTS, POOLED_OUTPUTS],
    run: &Typed(pca),
    ..NMSE
};

/// The index of `stv-pca`, with directions that minimise ‖W∘(Y − Ŷ)‖² for a weight on each lead, by default 1/SD.
///
/// Departures: The minimum is solved exactly; the thesis's iteration is only drawn.
///
/// Code: `atrial::variability`
pub static WPCA: Method = Method {
    id: "stv-wpca",
    title: "Weighted spatio-temporal variability",
    question: "How much does the pattern vary when the largest leads do not dominate it?",
    meaning: "As the plain index, with each lead weighted before the principal directions are found.",
    reference: "Meo, PhD thesis, section 5.4",
    outputs: &[TQ_OUTPUTS, POOLED_OUTPUTS],
    run: &Typed(wpca),
    ..NMSE
};

/// The matrix A of each lead's NMSE in each pair of segments is factored as WH, with no negative entry. The index is
/// the root mean square of A − WH.
///
/// Departures: The thesis misprints which entries are clipped, and gives the index in mV; it is in per cent.
///
/// Code: `atrial::variability`
pub static NMF: Method = Method {
    id: "stv-nmf",
    title: "Complexity of the variability",
    question: "Is the table of errors, by lead and pair of segments, itself simple?",
    meaning: "What a non-negative factorisation of low rank leaves of that table. The singular values give its floor.",
    reference: "Meo, PhD thesis, section 5.5",
    outputs: &[TQ_OUTPUTS, NMF_OUTPUTS],
    run: &Typed(nmf),
    ..NMSE
};

parameters! { NmseParams {
    ..lead: LeadParams;
    /// The atrial signal is cut into this many equal parts.
    "Segments" segments: usize = 4, in 2..=12;
    /// How many principal directions are kept. Auto is 3, or one fewer than the leads.
    "Directions" directions: Option<usize> = None, in 1..=11;
}}

parameters! { PooledParams {
    ..tq: TqParams;
    /// The atrial signal is cut into this many equal parts.
    "Segments" segments: usize = 4, in 2..=12;
    /// How many principal directions are kept.
    "Directions" directions: usize = 1, in 1..=11;
}}

parameters! { WeightedParams {
    ..pooled: PooledParams;
    /// By the standard deviation of each lead, or of what plain PCA leaves of it.
    "Weights" weights: Weights = Weights::InverseSd;
}}

parameters! { NmfParams {
    ..pooled: PooledParams;
    /// The rank of the factorisation.
    "Factors" factors: usize = 2, in 1..=6;
    /// From the leads with the largest mean square error, or from clusters of the singular vectors.
    "Start" start: Start = Start::Msv;
}}

outputs! { NMSE_OUTPUTS {
    LEAD_NMSE: "nmse", "NMSE", "%", decimals(1), headline;
    DIRECTIONS: "directions", "Directions", "", decimals(0);
}}

outputs! { POOLED_OUTPUTS {
    STV: "stv", "Variability index", "%", decimals(1), headline;
    MEAN_NMSE: "mean_nmse", "Plain mean over the leads", "%", decimals(1), headline;
    LARGEST_WEIGHT: "largest_weight", "Largest weight of a lead", "%", decimals(1);
}}

outputs! { NMF_OUTPUTS {
    RMSR: "rmsr", "RMS residual", "%", significant(3), headline;
    SVD_RMSR: "svd_rmsr", "Least possible at this rank", "%", significant(3), headline;
}}

/// A value per lead and pair of segments.
fn error_map(signal: &TqSignal, errors: &Errors, name: &str, values: &Matrix) -> Panel {
    let pairs = errors.pairs.iter().map(|(reference, estimated)| format!("{}→{}", reference + 1, estimated + 1));
    let places = |count: usize| (0..count).map(|place| place as f64).collect();
    Panel::new(
        Axis::categories("Reference and estimated segment", pairs),
        Axis::categories("Lead", &signal.leads.names),
    )
    .with(Layer::heat_map(name, places(values.ncols()), places(values.nrows()), values.as_slice().to_vec()))
}

fn nmse(input: &Input, params: &NmseParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.lead.signal(input)?;
    let leads = signal.leads.rows.len();
    let rank = params.directions.unwrap_or((leads - 1).clamp(1, 3));
    let errors = Errors::of(&signal, params.segments, rank, Weights::Equal)?;
    findings.add(LEAD_NMSE, errors.from_first(lead));
    findings.add(DIRECTIONS, rank);
    lead_table(&mut findings, &signal).numbers("nmse_percent", (0..leads).map(|lead| errors.from_first(lead)));
    findings.figure(Figure::new("Errors", [error_map(&signal, &errors, "NMSE (%)", &errors.percent)]));
    Ok(findings)
}

fn pooled(signal: &TqSignal, params: &PooledParams, weights: Weights, findings: &mut Findings) -> Result<()> {
    let pooled = Errors::of(signal, params.segments, params.directions, weights)?.pooled();
    let shares: Vec<f64> = pooled.shares.iter().map(|share| 100.0 * share).collect();
    findings.add(STV, pooled.index);
    findings.add(MEAN_NMSE, stats::mean(&pooled.means));
    findings.add(LARGEST_WEIGHT, shares.iter().copied().fold(0.0, f64::max));
    findings.note(NO_PROGNOSIS);
    lead_table(findings, signal)
        .numbers("mean_nmse_percent", pooled.means.iter().copied())
        .numbers("sd_nmse_percent", pooled.deviations.iter().copied())
        .numbers("weight_percent", shares.iter().copied());
    let whiskers = in_order(&pooled.means)
        .zip(&pooled.deviations)
        .flat_map(|((x, mean), sd)| [(x, mean - sd), (x, mean + sd), (x, f64::NAN)]);
    let errors = by_lead(signal, "NMSE", "%")
        .with(Layer::line("", Colour::Blue, whiskers))
        .with(Layer::points("Mean ± SD", Colour::Blue, in_order(&pooled.means)))
        .with(Layer::horizontal_rules("Index", Colour::Red, [pooled.index]));
    let shares = by_lead(signal, "Weight", "%").with(Layer::bars("", Colour::Green, in_order(&shares)));
    findings.figure(Figure::new("By lead", [errors, shares]).in_columns(2));
    Ok(())
}

fn pca(input: &Input, params: &PooledParams) -> Result<Findings> {
    let (signal, mut findings) = params.tq.signal(input)?;
    pooled(&signal, params, Weights::Equal, &mut findings)?;
    let index = |segments, rank| {
        Errors::of(&signal, segments, rank, Weights::Equal).map_or(f64::NAN, |errors| errors.pooled().index)
    };
    let by_segments: Vec<_> =
        (2..=params.segments.max(8)).map(|count| (count as f64, index(count, params.directions))).collect();
    let by_rank: Vec<_> =
        (1..signal.leads.rows.len().min(12)).map(|rank| (rank as f64, index(params.segments, rank))).collect();
    let panels = [("Segments", by_segments), ("Directions", by_rank)].map(|(label, points)| {
        Panel::new(Axis::linear(label, ""), Axis::linear("Index", "%"))
            .with(Layer::line("", Colour::Blue, points.clone()))
            .with(Layer::points("", Colour::Blue, points))
    });
    findings.figure(Figure::new("Against its settings", panels).in_columns(2));
    Ok(findings)
}

fn wpca(input: &Input, params: &WeightedParams) -> Result<Findings> {
    let (signal, mut findings) = params.pooled.tq.signal(input)?;
    pooled(&signal, &params.pooled, params.weights, &mut findings)?;
    let moments = signal.moments(0..signal.leads.samples());
    let rank = params.pooled.directions;
    let profiles = [
        ("Signal", "variance", diagonal(&moments)),
        ("Plain fit", "plain_fit_variance", Weights::Equal.fitted_variances(&moments, rank)),
        ("Weighted fit", "weighted_fit_variance", params.weights.fitted_variances(&moments, rank)),
    ];
    let mut variances = by_lead(&signal, "Variance", if signal.leads.is_calibrated { "mV²" } else { "uncalibrated" });
    for (index, (name, column, values)) in profiles.iter().enumerate() {
        findings.table("leads").numbers(column, values.iter().copied());
        variances = variances.with(Layer::line(name, Colour::nth(index), in_order(values)));
    }
    let (costs, least) = params.weights.descent(&moments, rank, 1e-5);
    let descent = Panel::new(Axis::linear("Iteration", ""), Axis::linear("Weighted error", "% of the first"))
        .with(Layer::line(
            "Iterated",
            Colour::Blue,
            in_order(&costs).map(|(step, cost)| (step, 100.0 * cost / costs[0])),
        ))
        .with(Layer::horizontal_rules("Exact, as used", Colour::Red, [100.0 * least / costs[0]]));
    findings.figure(Figure::new("The weighted fit", [variances, descent]).in_columns(2));
    Ok(findings)
}

fn nmf(input: &Input, params: &NmfParams) -> Result<Findings> {
    let (signal, mut findings) = params.pooled.tq.signal(input)?;
    let errors = Errors::of(&signal, params.pooled.segments, params.pooled.directions, Weights::Equal)?;
    let table = &errors.percent;
    let factors = params.factors;
    Error::require(factors + 1, table.nrows(), &format!("usable leads for {factors} factors"))?;
    Error::require(factors + 1, table.ncols(), &format!("pairs of segments for {factors} factors"))?;
    let product = nmf::approximation(table, factors, params.start);
    let residual = |product: &Matrix| stats::rms((table - product).as_slice());
    findings.add(RMSR, residual(&product));
    findings.add(SVD_RMSR, nmf::least_residual(table, factors));
    findings.note(NO_PROGNOSIS);
    let ranks = || 1..table.nrows().min(table.ncols()).min(factors.max(4) + 1);
    let reached = ranks().map(|rank| (rank as f64, residual(&nmf::approximation(table, rank, params.start))));
    let panel = Panel::new(Axis::linear("Factors", ""), Axis::linear("RMS residual", "%"))
        .with(Layer::dashed(
            "Least possible",
            Colour::Grey,
            ranks().map(|rank| (rank as f64, nmf::least_residual(table, rank))),
        ))
        .with(Layer::points("Non-negative", Colour::Blue, reached));
    findings.figure(Figure::new("Against the rank", [panel]));
    for (title, name, values) in [
        ("Errors", "NMSE (%)", table),
        ("Factorised", "NMSE (%)", &product),
        ("Residual", "Difference (%)", &(table - &product)),
    ] {
        findings.figure(Figure::new(title, [error_map(&signal, &errors, name, values)]));
    }
    Ok(findings)
}
