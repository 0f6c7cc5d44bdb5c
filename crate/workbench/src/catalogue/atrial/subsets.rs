use super::shared::{TQ_OUTPUTS, TqParams};
use crate::catalogue::prelude::*;
use methods::atrial::subsets::{Index, of_subsets};

/// An atrial index is computed again on each of the 255 subsets of the eight independent leads.
///
/// Departures: Each subset is a value of its own, so that a batch gives `lead-subset-sweep` its table.
pub static METHOD: Method = Method {
    id: "lead-subset-indices",
    title: "An index on every subset of the leads",
    question: "How much does a multilead index depend on which leads it is given?",
    meaning: "Each subset gets its own principal components. A batch of this method is the table for lead-subset-sweep.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Meo, PhD thesis, sections 4.4 and 5.4",
    includes: &[],
    example: &examples::PERSISTENT_AF,
    outputs: &[TQ_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..tq: TqParams;
    /// The first component's median or mean amplitude, or the plain or weighted spatio-temporal variability.
    "Index" index: Index = Index::MedianAmplitude;
}}

outputs! { OUTPUTS {
    MEDIAN_AMPLITUDE: "median_amplitude_*", "Median amplitude in *", "mV", significant(3);
    MEAN_AMPLITUDE: "mean_amplitude_*", "Mean amplitude in *", "mV", significant(3);
    STV: "stv_*", "Variability index in *", "%", decimals(1);
    WEIGHTED_STV: "weighted_stv_*", "Weighted variability index in *", "%", decimals(1);
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (signal, mut findings) = params.tq.signal(input)?;
    let all = of_subsets(&signal, params.index)?;
    let output = match params.index {
        Index::MedianAmplitude => MEDIAN_AMPLITUDE.in_unit(signal.leads.unit()),
        Index::MeanAmplitude => MEAN_AMPLITUDE.in_unit(signal.leads.unit()),
        Index::Stv => STV,
        Index::WeightedStv => WEIGHTED_STV,
    };
    // The sweep reads the leads back from these keys, so they hold no separator of their own.
    let word = |name: &String| {
        methods::leads::standard_name(name).unwrap_or(name).replace(|letter: char| !letter.is_alphanumeric(), "")
    };
    let words: Vec<String> = signal.leads.names.iter().map(word).collect();
    for (leads, value) in &all {
        let names: Vec<&str> = leads.iter().map(|&lead| &words[lead][..]).collect();
        findings.add(output.clone().of(names.join("+"), names.join(" ")), value.clone()).headline =
            leads.len() == words.len();
    }
    let points = all.iter().filter_map(|(leads, value)| Some((leads.len() as f64 - 1.0, value.clone().ok()?)));
    let panel = Panel::new(
        Axis::categories("Leads", (1..=words.len()).map(|count| count.to_string())),
        Axis::linear("Index", &output.unit),
    );
    findings.figure(Figure::new("By number of leads", [panel.with(Layer::points("A subset", Colour::Blue, points))]));
    Ok(findings)
}
