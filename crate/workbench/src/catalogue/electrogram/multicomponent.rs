use super::selection::bar_panel;
use super::survey::{SURVEY_OUTPUTS, SurveyParams, series_line, series_name};
use crate::catalogue::prelude::*;
use methods::egm::rate::multicomponent::two_rates;
use methods::egm::survey::Window;

/// The first rate is found by correntropy and its harmonics are subtracted. The second is found in the rest, and both
/// are fitted together. The fall in the unexplained share tells one source from two.
///
/// Departures: The fall that noise alone would give is reported too, because the thesis's fixed limit of 0.1 is often
/// passed by noise.
///
/// Code: `egm::rate::multicomponent`
pub static METHOD: Method = Method {
    id: "foa-multicomponent",
    title: "Two rates in one electrogram",
    question: "Does one wavefront drive this site, or two?",
    meaning: "The thesis takes a fall in pe above 0.1 for a second source. Noise alone can give that, so compare the fall \
              with chance.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Barquero Pérez, PhD thesis, section 3.2",
    includes: &[],
    example: &examples::TWO_WAVEFRONTS,
    outputs: &[OUTPUTS, SURVEY_OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    SLOWER_RATE: "f01", "Slower rate", "Hz", decimals(2), headline;
    FASTER_RATE: "f02", "Faster rate", "Hz", decimals(2), headline;
    PE_DROP: "pe_drop", "Fall in pe", "", decimals(3), headline;
    PE_DROP_CHANCE: "pe_drop_chance", "Fall by chance", "", decimals(3), headline;
    PE_SINGLE: "pe_single", "pe with one rate", "", decimals(3);
    PE_JOINT: "pe_joint", "pe with both", "", decimals(3);
    SOURCES: "sources", "Sources", "", decimals(0);
}}

fn run(input: &Input, params: &SurveyParams) -> Result<Findings> {
    let of = |window: &Window| two_rates(&window.series, window.rate, window.band);

    let (mut findings, typical) = params.survey(input, OUTPUTS, &|window| {
        let fit = of(window)?;
        let [first, second] = fit.rates;
        let [single, joint] = fit.unexplained;

        Ok(vec![
            first.min(second),
            first.max(second),
            single - joint,
            fit.chance_drop,
            single,
            joint,
            fit.sources().into(),
        ])
    })?;
    let window = &typical.window;
    let fit = of(&typical.window)?;
    if !fit.is_resolved {
        findings.note("The two rates are unresolved: they lie within two frequency bins, as one wandering rate would.");
    }
    let [first, second] = fit.rates.map(|rate| format!("{rate:.2} Hz"));
    let parts = [
        (series_name(window), &window.series),
        (&first, &fit.components[0]),
        (&second, &fit.components[1]),
        ("Residual", &fit.residual),
    ];
    let panel = |(n, (name, series)): (usize, (&str, &Vec<f64>))| {
        Panel::new(Axis::time(), Axis::linear(name, "")).with(series_line(window, "", Colour::nth(n), series))
    };
    let [single, joint] = fit.unexplained;
    let bars = bar_panel(
        "Model",
        ["One rate", "Both, by chance", "Both"],
        Axis::linear("pe", ""),
        &[single, single - fit.chance_drop, joint],
    );
    let figures = [
        Figure::new("A typical window", parts.into_iter().enumerate().map(panel)),
        Figure::new("Residual share", [bars]),
    ];
    typical.finish(findings, figures)
}
