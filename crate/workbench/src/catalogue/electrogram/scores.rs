use super::cancel::TemplateParams;
use super::generator::GeneratorParams;
use super::selection::{held_span, histogram, opening, select, warn_of_erased_waves};
use crate::catalogue::prelude::*;
use methods::egm::cancel::{self, Canceller, Settings};
use methods::egm::scores;
use methods::egm::simulate::atrial::{self, RATE};
use numerics::stats;

/// VDR = 10·log₁₀ of a window's peak over what is left at that sample. PP is the percentage of residues whose power
/// lies outside the 2.5th to 97.5th percentiles of windows without ventricular activity.
///
/// Departures: VDR is capped at 40 dB, and the two tails of PP are given apart.
///
/// Code: `egm::scores`
pub static RESIDUE: Method = Method {
    id: "cancel-vdr",
    title: "Cancellation scores",
    question: "How much ventricular far field does each canceller leave in this recording?",
    meaning: "A perfect canceller leaves 2.5 % of beats above the usual power and 2.5 % below. The peak reduction also \
              rewards erasing atrial waves.",
    field: Field::Electrogram,
    needs: Needs::Egm,
    reference: "Rivolta, PhD thesis, section 2.6",
    includes: &["cancel-pp"],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[RESIDUE_OUTPUTS],
    run: &Typed(on_recording),
};

/// NMSE is the power of residue less true atrial signal in a beat's window, over the power of that signal in the whole
/// simulated record.
///
/// Departures: The thesis names the electrogram where the true atrial signal is meant.
///
/// Code: `egm::scores`
pub static NMSE: Method = Method {
    id: "cancel-nmse",
    title: "Cancellers against the truth",
    question: "How near does each canceller come to a simulated atrial signal?",
    meaning: "0 is perfect. Modulation wins where the ventricular activity varies, and loses a little where it does not.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Rivolta, PhD thesis, section 2.6",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[NMSE_OUTPUTS],
    run: &Typed(on_simulation),
};

const CANCELLERS: [(&str, Canceller); 3] =
    [("tms", Canceller::Tms), ("mtms", Canceller::Mtms), ("mpso", Canceller::Mpso)];

fn on_recording(input: &Input, params: &TemplateParams) -> Result<Findings> {
    let mut findings = Findings::default();
    let selection = select(input, &params.main)?;
    let span = held_span(input, selection.main().rate, 600.0, &mut findings);
    findings.note(format!("The scores are those of {}.", selection.main().name));
    warn_of_erased_waves(&selection, input, std::slice::from_ref(selection.main()), &mut findings);
    let mut reductions = Vec::new();
    let mut powers = Vec::new();
    let mut usual = [1.0; 2];
    for (name, canceller) in &CANCELLERS[..2] {
        let (raw, done) = params.cancel(input, selection.main(), span, Settings::of(*canceller))?;
        let reduction = scores::depolarisation_reduction_db(&raw.samples, &done);
        let power = scores::residue_power(&done)?;
        findings.add(VDR.of(name, name), stats::median(&reduction));
        findings.add(PP_ABOVE.of(name, name), power.outside[1]);
        findings.add(PP_BELOW.of(name, name), power.outside[0]);
        if let Some(errors) = params.errors(input, span, &done)? {
            findings.add(RECORDED_NMSE.of(name, name), stats::mean(&errors));
        }
        reductions.push(reduction);
        powers.push(power.of_beats);
        usual = power.usual;
    }
    let powers = boxes(Axis::linear("Power of the residue", ""), &powers).with(Layer::horizontal_rules(
        "Usual range",
        Colour::Grey,
        usual,
    ));
    findings.figure(
        Figure::new("Over the beats", [boxes(Axis::linear("Peak reduction", "dB"), &reductions), powers]).in_columns(2),
    );
    Ok(findings)
}

parameters! { SimulationParams {
    ..generator: GeneratorParams;
    /// Also runs the thesis's particle swarms, which are slow.
    "Swarms" swarms: bool = false;
}}

outputs! { RESIDUE_OUTPUTS {
    VDR: "vdr_*", "Peak reduction, *", "dB", decimals(1), headline;
    PP_ABOVE: "pp_above_*", "Above the usual power, *", "%", decimals(1), headline;
    PP_BELOW: "pp_below_*", "Below the usual power, *", "%", decimals(1);
    RECORDED_NMSE: "nmse_*", "NMSE, *", "", significant(3);
}}

outputs! { NMSE_OUTPUTS {
    SIMULATED_NMSE: "nmse_*", "NMSE, *", "", significant(3), headline;
    IMPROVEMENT: "improvement", "mtms below tms", "%", decimals(1), headline;
}}

fn on_simulation(_: &Input, params: &SimulationParams) -> Result<Findings> {
    let truth = atrial::simulate(&params.generator.settings())?;
    let signal = truth.bipoles[0].signal();
    let atrial = truth.bipoles[0].atrial();
    let trace = |title: &str, colour, samples: &[f64]| {
        Panel::new(Axis::linear("Time", "s"), Axis::linear(title, "mV")).with(Layer::line(
            "",
            colour,
            opening(samples, 0.0, RATE),
        ))
    };
    let mut findings = Findings::default();
    let mut errors = Vec::new();
    let mut traces = vec![trace("Mixture", Colour::Ink, &signal)];
    for (n, (name, canceller)) in CANCELLERS[..2 + usize::from(params.swarms)].iter().enumerate() {
        let done = cancel::cancel(
            &signal,
            RATE,
            &truth.qrs_s,
            &Settings { seed: params.generator.seed, ..Settings::of(*canceller) },
        )?;
        errors.push(scores::nmse(&atrial, &done));
        findings.add(SIMULATED_NMSE.of(name, name), stats::mean(&errors[n]));
        findings.table("beats").numbers(&format!("nmse_{name}"), errors[n].iter().copied());
        traces.push(trace(name, Colour::nth(n), &done.signal));
    }
    let gain = 100.0 * (1.0 - stats::mean(&errors[1]) / stats::mean(&errors[0]));
    findings.add(IMPROVEMENT, gain);
    traces.push(trace("Truth", Colour::Grey, &atrial));
    findings.figure(Figure::new("Simulated signal and residues", traces));
    let shares =
        errors.iter().enumerate().map(|(n, errors)| Layer::line(CANCELLERS[n].0, Colour::nth(n), histogram(errors)));
    let spread = Panel::new(Axis::linear("NMSE", ""), Axis::linear("Beats", "%")).with_all(shares);
    findings.figure(Figure::new("Over the beats", [boxes(Axis::linear("NMSE", ""), &errors), spread]).in_columns(2));
    Ok(findings)
}

fn boxes(y: Axis, groups: &[Vec<f64>]) -> Panel {
    let names = CANCELLERS[..groups.len()].iter().map(|canceller| canceller.0);
    Panel::new(Axis::categories("Canceller", names), y).with_all(crate::catalogue::draw::boxes(groups))
}
