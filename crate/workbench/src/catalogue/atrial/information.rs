use super::shared::{LeadParams, NO_PROGNOSIS, TQ_OUTPUTS, TqParams, by_lead, in_order, lead_table};
use crate::Output;
use crate::catalogue::prelude::*;
use methods::atrial::information::{self, Marginal, Pair};
use methods::atrial::tq::TqSignal;
use numerics::stats;

/// H = −Σ p·log₂ p over a histogram with bins δ wide. Negentropy = ½·log₂(2πe·σ²) − H − log₂ δ.
///
/// Code: `atrial::information`
pub static ENTROPY: Method = Method {
    id: "aa-entropy",
    title: "Atrial entropy and negentropy",
    question: "How spread, and how far from Gaussian, are the values of the atrial signal?",
    meaning: "Differential entropy gains a bit when the amplitude doubles. Negentropy ignores amplitude and is 0 for a \
              Gaussian; few samples raise it.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Meo, PhD thesis, section 7.3",
    includes: &["aa-negentropy"],
    example: &examples::PERSISTENT_AF,
    outputs: &[TQ_OUTPUTS, ENTROPY_OUTPUTS],
    run: &Typed(entropy),
};

/// For each pair of leads, JE = −Σ p(x, y)·log₂ p(x, y), H(Y|X) = JE − H(X) and MI = H(X) + H(Y) − JE.
///
/// Departures: Pairs take ∛N bins, since with √N independent leads would seem to share information.
///
/// Code: `atrial::information`
pub static JOINT: Method = Method {
    id: "aa-joint-entropy",
    title: "Information in pairs of leads",
    question: "How much of the atrial signal do two leads share?",
    meaning: "Mutual information is 0 for independent leads, apart from a bias that grows with the bins. The headline is \
              the mean over all pairs.",
    reference: "Meo, PhD thesis, chapter 7",
    includes: &[],
    outputs: &[TQ_OUTPUTS, JOINT_OUTPUTS],
    run: &Typed(joint),
    ..ENTROPY
};

/// Co-information is Σ (−1)^(|T| + 1)·H(T) over the non-empty subsets T of the leads.
///
/// Departures: The thesis's equations 7.8 and 7.9 define different quantities under one name, so both are given.
///
/// Code: `atrial::information`
pub static MULTIVARIATE: Method = Method {
    id: "aa-multivariate-mi",
    title: "Information in all leads",
    question: "How much of the atrial signal do all the leads share?",
    meaning: "Co-information is positive where the leads repeat each other, and negative where they inform only together.",
    reference: "Meo, PhD thesis, section 7.2.2",
    includes: &[],
    outputs: &[TQ_OUTPUTS, MULTIVARIATE_OUTPUTS],
    run: &Typed(multivariate),
    ..ENTROPY
};

parameters! { RankParams {
    /// Whether each lead is first rebuilt from the first principal component alone.
    "First component only" rank_one: bool = false;
}}

parameters! { EntropyParams {
    ..lead: LeadParams;
    ..rank: RankParams;
    /// A fixed width makes the entropy grow with amplitude. Auto spreads √N bins over the range.
    "Bin width" bin_width: Option<f64> = None, in 0.0001..=1.0, "mV";
}}

parameters! { JointParams {
    ..tq: TqParams;
    ..rank: RankParams;
    /// For each lead. Auto is the cube root of the number of samples.
    "Bins" pair_bins: Option<usize> = None, in 2..=150;
}}

parameters! { MultivariateParams {
    ..tq: TqParams;
    ..rank: RankParams;
    /// For each lead. With many, every sample is alone in its cell and the result means nothing.
    "Bins" bins: usize = 4, in 2..=16;
}}

outputs! { ENTROPY_OUTPUTS {
    SHANNON_ENTROPY: "entropy", "Entropy", "bits", decimals(2), headline;
    DIFFERENTIAL_ENTROPY: "differential_entropy", "Differential entropy", "bits", decimals(2), headline;
    NEGENTROPY: "negentropy", "Negentropy", "bits", significant(3), headline;
}}

outputs! { JOINT_OUTPUTS {
    JOINT_ENTROPY: "joint_entropy", "Mean joint entropy", "bits", decimals(2), headline;
    MUTUAL_INFORMATION: "mutual_information", "Mean mutual information", "bits", significant(3), headline;
    CONDITIONAL_ENTROPY: "conditional_entropy", "Mean conditional entropy", "bits", decimals(2);
    BINS: "bins", "Bins", "", decimals(0);
}}

outputs! { MULTIVARIATE_OUTPUTS {
    CO_INFORMATION: "co_information", "Co-information (equation 7.8)", "bits", significant(3), headline;
    CONDITIONED: "conditioned", "Equation 7.9, mean over the leads", "bits", significant(3);
    OCCUPIED_CELLS: "occupied_cells", "Occupied cells", "", decimals(0);
}}

impl RankParams {
    fn rows(&self, signal: &TqSignal) -> Vec<Vec<f64>> {
        if self.rank_one { signal.reduced(1) } else { signal.leads.rows.clone() }
    }
}

fn entropy(input: &Input, params: &EntropyParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.lead.signal(input)?;
    let rows = params.rank.rows(&signal);
    let all = rows.iter().map(|row| information::marginal(row, params.bin_width)).collect::<Result<Vec<_>>>()?;
    type Measure = fn(&Marginal) -> f64;
    let measures: [(Output, Measure); 3] = [
        (SHANNON_ENTROPY, |marginal| marginal.entropy),
        (DIFFERENTIAL_ENTROPY, |marginal| marginal.differential),
        (NEGENTROPY, |marginal| marginal.negentropy),
    ];
    let panels = measures.map(|(output, measure)| {
        let values: Vec<f64> =
            all.iter().map(measure).map(|value| if value.is_finite() { value } else { f64::NAN }).collect();
        findings.add(output.clone(), values[lead]);
        lead_table(&mut findings, &signal).numbers(&format!("{}_bits", output.key), values.iter().copied());
        by_lead(&signal, &output.label, "bits").with(Layer::bars("", Colour::Blue, in_order(&values)))
    });
    let histogram = &all[lead].histogram;
    let deviation = stats::std_dev(&rows[lead]);
    let centres = histogram.centres();
    let count = rows[lead].len() as f64;
    let gaussian = |value: f64| {
        count * histogram.width * (-0.5 * (value / deviation).powi(2)).exp()
            / (deviation * std::f64::consts::TAU.sqrt())
    };
    let panel = Panel::new(Axis::linear(&signal.leads.names[lead], signal.leads.unit()), Axis::linear("Samples", ""))
        .with(Layer::bars(
            "",
            Colour::Sky,
            centres.iter().zip(histogram.counts()).map(|(&at, count)| (at, count as f64)),
        ))
        .with(Layer::line("Gaussian of equal variance", Colour::Ink, centres.iter().map(|&at| (at, gaussian(at)))));
    findings.figure(Figure::new("Histogram", [panel]));
    findings.figure(Figure::new("By lead", panels));
    Ok(findings)
}

fn joint(input: &Input, params: &JointParams) -> Result<Findings> {
    let (signal, mut findings) = params.tq.signal(input)?;
    let rows = params.rank.rows(&signal);
    let names = &signal.leads.names;
    let binned = information::binned(&rows, params.pair_bins);
    let pairs = information::pairs(&rows, &binned)?;
    let column = |measure: fn(&Pair) -> f64| pairs.iter().map(measure).collect::<Vec<_>>();
    findings.add(JOINT_ENTROPY, stats::mean(&column(|pair| pair.joint)));
    findings.add(MUTUAL_INFORMATION, stats::mean(&column(|pair| pair.mutual)));
    let conditional = column(|pair| stats::mean(&pair.conditional));
    findings.add(CONDITIONAL_ENTROPY, stats::mean(&conditional));
    findings.add(BINS, binned[0].bins);
    findings
        .table("pairs")
        .text("first", pairs.iter().map(|pair| &names[pair.leads[0]]))
        .text("second", pairs.iter().map(|pair| &names[pair.leads[1]]))
        .numbers("joint_entropy_bits", column(|pair| pair.joint))
        .numbers("first_given_second_bits", column(|pair| pair.conditional[0]))
        .numbers("second_given_first_bits", column(|pair| pair.conditional[1]))
        .numbers("mutual_information_bits", column(|pair| pair.mutual))
        .numbers("negentropy_bits", column(|pair| pair.negentropy));

    let places: Vec<f64> = (0..names.len()).map(|place| place as f64).collect();
    for (title, values) in
        [("Mutual information", column(|pair| pair.mutual)), ("Joint entropy", column(|pair| pair.joint))]
    {
        let mut cells = vec![f64::NAN; names.len().pow(2)];
        for (Pair { leads: [first, second], .. }, value) in pairs.iter().zip(values) {
            (cells[first * names.len() + second], cells[second * names.len() + first]) = (value, value);
        }
        let map = Layer::heat_map(&format!("{title} (bits)"), places.clone(), places.clone(), cells);
        findings.figure(Figure::new(
            title,
            [Panel::new(Axis::categories("Lead", names), Axis::categories("Lead", names)).with(map)],
        ));
    }
    if let Some(&Pair { leads: [first, second], .. }) = pairs.iter().max_by(|a, b| a.mutual.total_cmp(&b.mutual)) {
        let counts = binned[first].joint_counts(&binned[second]).into_iter().map(|count| count as f64).collect();
        let [x, y] = [first, second].map(|lead| Axis::linear(&names[lead], signal.leads.unit()));
        let map = Layer::heat_map("Samples", binned[first].centres(), binned[second].centres(), counts);
        findings.figure(Figure::new("The closest pair", [Panel::new(x, y).with(map)]));
    }
    Ok(findings)
}

fn multivariate(input: &Input, params: &MultivariateParams) -> Result<Findings> {
    let (signal, mut findings) = params.tq.signal(input)?;
    let shared = information::multivariate(&information::binned(&params.rank.rows(&signal), Some(params.bins)))?;
    findings.add(CO_INFORMATION, shared.co_information);
    findings.add(CONDITIONED, stats::mean(&shared.conditioned));
    findings.add(OCCUPIED_CELLS, shared.occupied_cells);
    if 10 * shared.occupied_cells > signal.leads.samples() {
        findings.note(
            "The cells hold under ten samples each, which biases these values; take fewer bins or a longer span.",
        );
    }
    findings.note(NO_PROGNOSIS);
    lead_table(&mut findings, &signal).numbers("conditioned_bits", shared.conditioned.iter().copied());
    let panel = by_lead(&signal, "Information", "bits")
        .with(Layer::bars("Equation 7.9, given this lead", Colour::Blue, in_order(&shared.conditioned)))
        .with(Layer::horizontal_rules("Co-information", Colour::Red, [shared.co_information]));
    findings.figure(Figure::new("By conditioning lead", [panel]));
    Ok(findings)
}
