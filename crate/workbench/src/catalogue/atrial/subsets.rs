use super::shared::TqParams;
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
    outputs: &[],
    run: &Typed(run),
};

parameters! { Params {
    ..tq: TqParams;
    /// The first component's median or mean amplitude, or the plain or weighted spatio-temporal variability.
    "Index" index: Index = Index::MedianAmplitude;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (signal, mut found) = params.tq.signal(input)?;
    let all = of_subsets(&signal, params.index)?;
    let (key, unit) = match params.index {
        Index::MedianAmplitude => ("median_amplitude", signal.leads.unit()),
        Index::MeanAmplitude => ("mean_amplitude", signal.leads.unit()),
        Index::Stv => ("stv", "%"),
        Index::WeightedStv => ("weighted_stv", "%"),
    };
    // The sweep reads the leads back from these keys, so they hold no separator of their own.
    let word = |name: &String| {
        methods::leads::standard_name(name).unwrap_or(name).replace(|own: char| !own.is_alphanumeric(), "")
    };
    let words: Vec<String> = signal.leads.names.iter().map(word).collect();
    for (leads, value) in &all {
        let names: Vec<&str> = leads.iter().map(|&lead| &words[lead][..]).collect();
        found.value(&format!("{key}_{}", names.join("+")), &names.join(" "), unit, value.clone()).headline =
            leads.len() == words.len();
    }
    let points = all.iter().filter_map(|(leads, value)| Some((leads.len() as f64 - 1.0, value.clone().ok()?)));
    let panel = Panel::new(
        Axis::categories("Leads", (1..=words.len()).map(|count| count.to_string())),
        Axis::linear("Index", unit),
    );
    found.figure(Figure::new("By number of leads", [panel.with(Layer::points("A subset", Colour::Blue, points))]));
    Ok(found)
}
