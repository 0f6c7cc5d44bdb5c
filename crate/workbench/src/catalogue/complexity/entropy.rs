use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::entropy::{Entropy, Templates, Tolerance};

/// SampEn = −ln(A/B), where B counts the pairs of templates of m intervals that differ nowhere by more than r, and A
/// those that still match at length m + 1.
///
/// Code: `hrv::complexity::entropy`, `hrv::complexity`
pub static SAMPLE: Method = Method {
    id: "sample-entropy",
    title: "Sample entropy",
    question: "How hard is the next interval to predict from the last few?",
    meaning: "A series that repeats itself gives 0, and white noise about 2.2. Slow trends widen the tolerance and lower it.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Richman and Moorman, Am J Physiol Heart Circ Physiol 278:H2039, 2000",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, SAMPLE_OUTPUTS, TOLERANCE_OUTPUTS],
    run: &Typed(|input, params| run(input, params, Entropy::Sample)),
};

/// ApEn = Φ(m) − Φ(m + 1), where Φ is the mean logarithm of the share of templates within r of each one, itself
/// included.
///
/// Departures: A difference of exactly r matches; the thesis's appendix prints a strict inequality.
///
/// Code: `hrv::complexity::entropy`, `hrv::complexity`
pub static APPROXIMATE: Method = Method {
    id: "apen",
    title: "Approximate entropy",
    question: "How regular are the intervals?",
    meaning: "Lower is more regular. Short series score lower, so compare only series of like length.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Pincus, PNAS 88:2297, 1991; Sassi, PhD thesis, 2000, appendix C",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, APPROXIMATE_OUTPUTS, TOLERANCE_OUTPUTS],
    run: &Typed(|input, params| run(input, params, Entropy::Approximate)),
};

outputs! { SAMPLE_OUTPUTS {
    SAMPEN: "sampen", "SampEn", "", decimals(3), headline;
    SAMPEN_NIGHT: "sampen_night", "SampEn, 00:00 to 06:00", "", decimals(3);
    SAMPEN_DAY: "sampen_day", "SampEn, hourly mean from 12:00 to 18:00", "", decimals(3);
}}

outputs! { APPROXIMATE_OUTPUTS {
    APEN: "apen", "ApEn", "", decimals(3), headline;
    APEN_NIGHT: "apen_night", "ApEn, 00:00 to 06:00", "", decimals(3);
    APEN_DAY: "apen_day", "ApEn, hourly mean from 12:00 to 18:00", "", decimals(3);
}}

outputs! { TOLERANCE_OUTPUTS {
    TOLERANCE: "tolerance", "Tolerance", "ms", decimals(1);
}}

/// The curve against the tolerance takes at most this many intervals, so that it costs less than the value.
const MOST_SWEPT: usize = 5000;

parameters! { EntropyParams {
    ..rr: RrParams;
    /// How many successive intervals are compared.
    "Template length" m: usize = 2, in 1..=6, "beats";
    /// Intervals match within this share of their standard deviation.
    "Tolerance" r: f64 = 0.2, in 0.01..=2.0, "SD";
    /// A fixed tolerance in place of the share. Auto uses the share.
    "Fixed tolerance" r_ms: Option<f64> = None, in 0.0..=1000.0, "ms";
}}

impl EntropyParams {
    pub fn templates(&self) -> Templates {
        Templates { length: self.m, tolerance: self.r_ms.map_or(Tolerance::OfSpread(self.r), Tolerance::Milliseconds) }
    }
}

fn run(input: &Input, params: &EntropyParams, entropy: Entropy) -> Result<Findings> {
    let [whole, night, day] = match entropy {
        Entropy::Sample => [SAMPEN, SAMPEN_NIGHT, SAMPEN_DAY],
        Entropy::Approximate => [APEN, APEN_NIGHT, APEN_DAY],
    };
    let key = &*whole.key;
    let label = &*whole.label;
    let (series, mut findings) = params.rr.series(input)?;
    let rr = &series.rr_ms[..];
    let templates = params.templates();
    let clock = input.recording().start_clock;
    findings.add(whole.clone(), entropy.of(rr, templates));
    findings.add(TOLERANCE, templates.tolerance_ms(rr));
    findings.add(night, entropy.at_night(&series, clock, templates));
    findings.add(day, entropy.by_day(&series, clock, templates));

    let hours = entropy.by_hour(&series, templates);
    if hours.len() > 1 {
        findings
            .table("hours")
            .numbers("start_s", hours.iter().map(|(span, _)| span.start.0))
            .numbers("end_s", hours.iter().map(|(span, _)| span.end.0))
            .numbers(key, hours.iter().map(|&(_, value)| value));
        let points = || hours.iter().map(|&(span, value)| ((span.start.0 + span.end.0) / 2.0, value));
        let panel = Panel::new(Axis::time(), Axis::linear(label, ""))
            .with(Layer::line("", Colour::Blue, points()))
            .with(Layer::points("", Colour::Blue, points()));
        findings.figure(Figure::new("By hour", [panel]));
    }

    let spare = rr.len().saturating_sub(MOST_SWEPT);
    let swept = &rr[spare / 2..][..rr.len() - spare];
    let curve = (1..=12).map(|step| 0.05 * f64::from(step)).filter_map(|share| {
        Some((share, entropy.of(swept, Templates { tolerance: Tolerance::OfSpread(share), ..templates }).ok()?))
    });
    let panel = Panel::new(Axis::linear("Tolerance", "SD"), Axis::linear(label, ""))
        .titled(if spare > 0 { format!("The middle {MOST_SWEPT} intervals") } else { String::new() })
        .with(Layer::line("", Colour::Blue, curve))
        .with(Layer::vertical_rules("Chosen", Colour::Grey, params.r_ms.is_none().then_some(params.r)));
    findings.figure(Figure::new("Against the tolerance", [panel]));
    Ok(findings)
}
