use super::figures;
use crate::catalogue::prelude::*;
use methods::learning::measures::auc_of;
use methods::learning::noise::{SELECTED, accuracy, demonstrate};

/// Features and outcomes are independent random numbers. Three flawed protocols are scored on them, each beside its
/// honest form.
///
/// Code: `learning::noise`
pub static METHOD: Method = Method {
    id: "noise-demonstration",
    title: "Demonstration: success on pure noise",
    question: "How good can a classifier look when there is nothing to find?",
    meaning: "The features are random numbers, so the true AUC is 0.5. Each flawed protocol lets the test rows into \
              training by another door. No other method offers them.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Sassi, PhD thesis, table 4.9; Meo, PhD thesis, chapter 6",
    includes: &[],
    example: &examples::PILOT_STUDY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    AUC: "*_auc", "*: flattering AUC", "", decimals(3), headline;
    HONEST_AUC: "*_honest_auc", "*: honest AUC", "", decimals(3), headline;
}}

parameters! { Params {
    /// Half of them are called positive.
    "Rows" rows: usize = 100, in 20..=400;
    /// Each is Gaussian noise.
    "Features" features: usize = 30, in 1..=100;
    /// The same seed gives the same noise.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let shown = demonstrate(params.rows, params.features, params.seed)?;
    // Key, name, the flawed way and the honest way.
    let protocols = [
        ("warm_start", "Network", "with warm starts", "with fresh starts", &shown.warm_start),
        ("apparent", "Logistic", "on its training rows", "held out", &shown.apparent),
        ("early_selection", "Selection", "before the folds", "inside the folds", &shown.early_selection),
    ];
    let mut findings = Findings::default();
    for (key, name, flaw, remedy, scored) in protocols {
        findings.add(AUC.of(key, format!("{name} {flaw}")), auc_of(&scored.flattering));
        findings.add(HONEST_AUC.of(key, format!("{name} {remedy}")), auc_of(&scored.honest));
    }
    findings
        .table("protocols")
        .text("protocol", protocols.map(|(_, name, flaw, ..)| format!("{name} {flaw}")))
        .numbers("flattering_auc", protocols.map(|(.., scored)| auc_of(&scored.flattering)))
        .numbers("honest_auc", protocols.map(|(.., scored)| auc_of(&scored.honest)))
        .numbers("flattering_accuracy_percent", protocols.map(|(.., scored)| 100.0 * accuracy(&scored.flattering)))
        .numbers("honest_accuracy_percent", protocols.map(|(.., scored)| 100.0 * accuracy(&scored.honest)));
    let places = || (0..).step_by(3).map(f64::from).zip(protocols);
    let names = ["Warm start", "Fresh start", "", "Training rows", "Held out", "", "Chosen before", "Chosen inside"];
    let panel = Panel::new(Axis::categories("", names), Axis::linear("AUC on pure noise", "").between(0.0, 1.02))
        .with(Layer::bars(
            "Flattering",
            Colour::Red,
            places().flat_map(|(x, (.., scored))| [(x, auc_of(&scored.flattering)), (x + 1.0, 0.0)]),
        ))
        .with(Layer::bars(
            "Honest",
            Colour::Blue,
            places().flat_map(|(x, (.., scored))| [(x, 0.0), (x + 1.0, auc_of(&scored.honest))]),
        ))
        .with(Layer::horizontal_rules("Truth", Colour::Ink, [0.5]));
    findings.figure(Figure::new("Flattering and honest", [panel]));
    for (_, name, flaw, remedy, scored) in protocols {
        let curves = [
            figures::roc_line(&format!("Flattering: {flaw}"), Colour::Red, &scored.flattering),
            figures::roc_line(&format!("Honest: {remedy}"), Colour::Blue, &scored.honest),
        ];
        findings.figure(Figure::new(name, [figures::roc_panel().with_all(curves)]));
    }
    findings.note("A demonstration on simulated noise, not an analysis.");
    findings.note(format!(
        "A warm start carries a network from one fold to the next, whose test rows it has already learnt. Selection keeps \
         the {SELECTED} features that correlate best. Honest figures scatter about 0.5, less so with more rows."
    ));
    Ok(findings)
}
