use super::show;
use crate::catalogue::prelude::*;
use methods::fetal::{self, adaptive, deshape, quality};
use methods::{Error, leads};
use numerics::stats;
use recording::{Beats, Channel};

/// The foetal trace is the error of predicting an abdominal lead from the last samples of the chest leads, by least
/// squares with exponential forgetting.
///
/// Departures: The high-pass is a Butterworth filter, where the thesis has an equiripple one.
///
/// Code: `fetal::adaptive`
pub static METHOD: Method = Method {
    id: "qrd-rls",
    title: "Cancel the mother with chest leads",
    question: "Can chest leads cancel the mother in an abdominal lead?",
    meaning: "What an adaptive filter of the chest leads cannot predict is the foetal ECG, with the noise.",
    field: Field::Fetal,
    needs: Needs::FetalEcg,
    reference: show::THESIS,
    includes: &[],
    example: &examples::PREGNANCY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// The abdominal lead to clean. Auto takes the first.
    "Lead" lead: Option<String> = None;
    /// The names of the chest leads, with commas between them. Auto takes up to three that are named as such.
    "Chest leads" chest: Option<String> = None;
    /// For each chest lead.
    "Coefficients" coefficients: usize = 20, in 1..=64;
    /// The weight of each sample against the next.
    "Forgetting factor" forgetting: f64 = 0.999, in 0.98..=1.0;
}}

outputs! { OUTPUTS {
    REDUCTION: "reduction", "Power removed", "dB", decimals(1), headline;
    FETAL_HR: "fetal_hr", "Median rate in the remainder", "bpm", decimals(0), headline;
    SNR: "snr", "Signal-to-noise ratio", "dB", decimals(1);
}}

fn chest_leads(channels: &[Channel], names: Option<&str>) -> Result<Vec<Channel>> {
    let named = |name: &str| leads::position(channels, name.trim()).map(|at| channels[at].clone());
    let chest: Vec<Channel> = match names {
        Some(names) => names.split(',').map(named).collect::<Result<_>>()?,
        None => channels.iter().filter(|channel| fetal::is_thoracic(channel)).take(3).cloned().collect(),
    };
    if chest.is_empty() {
        return Err(Error::Unsuitable(
            "No channel is named as a chest lead; name them in the parameter chest, or use fetal-beats.".into(),
        ));
    }
    Ok(chest)
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let chest = chest_leads(&input.recording().channels, params.chest.as_deref())?;
    let abdominal = show::abdominal_leads(input)?;
    let lead = &abdominal[params.lead.as_ref().map_or(Ok(0), |name| leads::position(&abdominal, name))?];
    if chest.iter().any(|other| other.name == lead.name) {
        return Err(Error::Setting(format!("{} cannot cancel itself; choose another lead.", lead.name)));
    }
    let parts = adaptive::qrd_rls(lead, &chest, input.span, &input.excluded(), params.coefficients, params.forgetting)?;
    let stretch = &parts.abdominal;
    let trace = &parts.fetal[0];
    let mut beats = deshape::peaks(trace, stretch.rate, deshape::FETAL_HZ);
    beats.retain(|&at| at >= stretch.rate.0 && stretch.missing[0].get(at as usize) == Some(&false));
    let foetus =
        Beats { holes: stretch.holes(), ..Beats::unlabelled(beats.iter().map(|&at| stretch.time_of(at)).collect()) };

    let mut findings = Findings::default();
    let settled = |row: &[f64]| stats::rms(&row[stretch.rate.0 as usize..]);
    findings.add(REDUCTION, 20.0 * (settled(&stretch.rows[0]) / settled(trace)).log10());
    findings.add(FETAL_HR, show::median_rate(&foetus, "No beats remain."));
    findings.add(SNR, quality::snr_db(trace, &beats, stretch.rate));
    findings.table("beats").numbers("time_s", foetus.times_s.iter().copied());
    findings.note("The first second is left out while the filter settles. The tracker marks a train even in noise, so check the trace.");
    findings.figure(show::separation(&parts, std::slice::from_ref(lead), 0, &foetus.times_s));
    Ok(findings)
}
