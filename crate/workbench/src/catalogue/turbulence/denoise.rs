use super::selection::{SELECTION_OUTPUTS, SelectionParams, numbered, spread};
use super::smoothing::{AFTER, Curves, FilterParams, SvmParams, raw_curves, response_panel};
use crate::catalogue::prelude::*;
use methods::turbulence::{Knob, Selection, Tuned, moving_average, moving_median, onset_percent, slope};
use numerics::stats;

/// Support vector regression of one tachogram's intervals on their number, with a Gaussian kernel and the ε-Huber loss.
/// The bootstrap tunes σ, C, γ and ε one at a time, by the error on the intervals that each resample leaves out.
///
/// Departures: The mean stands in for the offset. Over 15 tachograms share one set of parameters, unless `tuning=each`.
/// The onset comes from the raw intervals.
///
/// Code: `turbulence::denoise`, `turbulence::tuning`
pub static SVM: Method = Method {
    id: "hrt-svm-denoise",
    title: "Turbulence of single beats (SVM)",
    question: "What is the turbulence after each ventricular beat, without averaging?",
    meaning: "Noise alone gives a raw tachogram a slope. A robust kernel regression removes most of that, and also a little of a true slope.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Barquero Pérez, PhD thesis, 2014, section 5.2",
    includes: &["svm-eps-huber", "svm-bootstrap-tuning"],
    example: &examples::TURBULENCE,
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(by_svm),
};

/// Each interval of a tachogram becomes the mean of those within `reach` of it, with the ends repeated.
///
/// Departures: The filter is centred, where the thesis's is causal and would delay the curve. It gives no length.
///
/// Code: `turbulence::denoise`
pub static FIR: Method = Method {
    id: "hrt-fir-denoise",
    title: "Turbulence of single beats (moving average)",
    meaning: "A short moving average removes beat-to-beat noise, but leaves much of the slope that noise alone gives.",
    includes: &[],
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(|input, params| by_filter(input, params, moving_average)),
    ..SVM
};

/// Each interval of a tachogram becomes the median of those within `reach` of it, with the ends repeated.
///
/// Departures: The thesis gives no length.
///
/// Code: `turbulence::denoise`
pub static MEDIAN: Method = Method {
    id: "hrt-median-denoise",
    title: "Turbulence of single beats (moving median)",
    meaning: "A short moving median removes lone spikes, but leaves much of the slope that noise alone gives.",
    includes: &[],
    outputs: &[SELECTION_OUTPUTS, OUTPUTS],
    run: &Typed(|input, params| by_filter(input, params, moving_median)),
    ..SVM
};

outputs! { OUTPUTS {
    TS: "ts", "Mean slope, denoised", "ms/beat", decimals(2), headline;
    TS_RAW: "ts_raw", "Mean slope, raw", "ms/beat", decimals(2), headline;
    TS_AVERAGED: "ts_averaged", "Slope of the average", "ms/beat", decimals(2), headline;
    TS_SD: "ts_sd", "SD of the denoised slopes", "ms/beat", decimals(2);
    TO: "to", "Mean onset, raw", "%", decimals(2);
}}

parameters! { BySvm {
    ..selection: SelectionParams;
    ..svm: SvmParams;
}}

parameters! { ByFilter {
    ..selection: SelectionParams;
    ..filter: FilterParams;
}}

fn by_svm(input: &Input, params: &BySvm) -> Result<Findings> {
    let (selection, mut findings) = params.selection.select(input, AFTER)?;
    let smoothed = params.svm.apply(input, &raw_curves(&selection)?, &mut findings)?;
    report(&mut findings, &selection, &smoothed.curves);
    let smoothers = || smoothed.smoothers.iter();
    findings
        .table("tachograms")
        .numbers("sigma_beats", smoothers().map(|smoother| smoother.width))
        .numbers("c_ms", smoothers().map(|smoother| smoother.c))
        .numbers("gamma", smoothers().map(|smoother| smoother.gamma))
        .numbers("epsilon_sd", smoothers().map(|smoother| smoother.epsilon_share));
    if !smoothed.searches.is_empty() {
        let panels =
            Knob::ALL.into_iter().enumerate().map(|(index, knob)| search_panel(&smoothed.searches, index, knob));
        findings.figure(Figure::new("Bootstrap tuning", panels).in_columns(2));
    }
    Ok(findings)
}

fn search_panel(searches: &[Tuned], index: usize, knob: Knob) -> Panel {
    let axis = match knob {
        Knob::Width => Axis::linear("σ", "beats"),
        Knob::C => Axis::log("C", "ms"),
        Knob::Gamma => Axis::log("γ", ""),
        Knob::Epsilon => Axis::linear("ε", "SD"),
    };
    let mean = |n: usize| searches.iter().map(|search| search.errors[index][n].1).sum::<f64>() / searches.len() as f64;
    let curve = || searches[0].errors[index].iter().enumerate().map(|(n, tried)| (tried.0, mean(n)));
    Panel::new(axis, Axis::linear("Left-out error", "ms²"))
        .with(Layer::line("", Colour::Blue, curve()))
        .with(Layer::points("", Colour::Blue, curve()))
}

fn by_filter(input: &Input, params: &ByFilter, filter: fn(&[f64], usize) -> Vec<f64>) -> Result<Findings> {
    let (selection, mut findings) = params.selection.select(input, AFTER)?;
    report(&mut findings, &selection, &params.filter.apply(&raw_curves(&selection)?, filter));
    Ok(findings)
}

fn report(findings: &mut Findings, selection: &Selection, curves: &Curves) {
    let singles = &selection.tachograms;
    let raw: Vec<f64> = singles.iter().map(|tachogram| slope(&tachogram.after_ms).ms_per_beat).collect();
    let denoised: Vec<f64> = curves.iter().map(|tachogram| slope(tachogram).ms_per_beat).collect();
    let (times, onsets): (Vec<f64>, Vec<f64>) =
        singles.iter().map(|tachogram| (tachogram.time_s, onset_percent(tachogram))).unzip();
    let averaged = selection.average().map_or(f64::NAN, |average| slope(&average.after_ms).ms_per_beat);
    findings.add(TS, stats::mean(&denoised));
    findings.add(TS_RAW, stats::mean(&raw));
    findings.add(TS_AVERAGED, averaged);
    let spread_of_slopes = selection.require(2).map(|()| stats::std_dev(&denoised));
    findings.add(TS_SD, spread_of_slopes);
    findings.add(TO, stats::mean(&onsets));

    let numbers: Vec<usize> = (0..singles.len()).collect();
    let panels = spread(&numbers, 4).map(|&n| {
        response_panel()
            .titled(format!("Beat at {}", crate::numbers::elapsed(times[n], 0)))
            .with(Layer::points("Raw", Colour::Grey, numbered(1.0, &singles[n].after_ms)))
            .with(Layer::line("Denoised", Colour::Blue, numbered(1.0, &curves[n])))
    });
    findings.figure(Figure::new("Single beats", panels).in_columns(singles.len().min(2)));
    let slopes = Panel::new(Axis::time(), Axis::linear("Slope", "ms/beat"))
        .with(Layer::points("Raw", Colour::Grey, pairs(&times, &raw)))
        .with(Layer::points("Denoised", Colour::Blue, pairs(&times, &denoised)))
        .with(Layer::horizontal_rules("Of the average", Colour::Red, [averaged]));
    findings.figure(Figure::new("Slope over time", [slopes]));
    findings
        .steps("tachograms")
        .numbers("time_s", times.iter().copied())
        .numbers("to_percent", onsets)
        .numbers("ts_raw_ms_per_beat", raw)
        .numbers("ts_ms_per_beat", denoised);
    findings
        .table("curves")
        .numbers("time_s", times.iter().flat_map(|&time| [time; AFTER]))
        .numbers("interval", (0..AFTER * times.len()).map(|n| (n % AFTER + 1) as f64))
        .numbers("raw_ms", singles.iter().flat_map(|tachogram| tachogram.after_ms.iter().copied()))
        .numbers("denoised_ms", curves.concat());
}
