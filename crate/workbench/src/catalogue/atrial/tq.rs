use super::shared::{LeadParams, TQ_DURATION, TQ_OUTPUTS, joined_panel};
use crate::catalogue::ecg::strip::{amplitude_axis, trace};
use crate::catalogue::prelude::*;
use numerics::Span;

/// The stretches from each T wave's end to the next QRS onset, filtered from 0.5 to 30 Hz, centred and joined.
///
/// Code: `atrial::tq`
pub static METHOD: Method = Method {
    id: "aa-tq-extract",
    title: "Atrial signal between beats",
    question: "What does the atrial signal look like by itself?",
    meaning: "The stretches from each T wave to the next QRS, filtered from 0.5 to 30 Hz and joined. A fast heart rate \
              leaves little of them.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Meo, PhD thesis, section 4.3.1",
    includes: &[],
    example: &examples::PERSISTENT_AF,
    outputs: &[TQ_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    INTERVALS: "intervals", "TQ intervals", "", decimals(0), headline;
}}

fn run(input: &Input, params: &LeadParams) -> Result<Findings> {
    let (signal, lead, mut findings) = params.signal(input)?;
    findings.add(TQ_DURATION, signal.duration().0).headline();
    findings.add(INTERVALS, signal.pieces.len());
    findings
        .steps("intervals")
        .numbers("start_s", signal.spans.iter().map(|span| span.start.0))
        .numbers("end_s", signal.spans.iter().map(|span| span.end.0));
    let table = findings.table("signal");
    table.numbers("joined_time_s", (0..signal.leads.samples()).map(|index| signal.leads.time_s(index)));
    for (name, row) in signal.leads.names.iter().zip(&signal.leads.rows) {
        table.numbers(name, row.iter().copied());
    }

    let leads = distinct_leads(input)?;
    let channel = &leads[methods::leads::position(&leads, &signal.leads.names[lead])?];
    let start_s = (signal.spans[0].start.0 - 0.6).max(0.0);
    let shown = Span::new(start_s, start_s + 8.0);
    let kept = signal.spans.iter().filter_map(|span| span.intersection(shown));
    let ecg = Panel::new(Axis::time(), amplitude_axis(channel))
        .with(Layer::spans("TQ", Colour::Sky, kept.map(|span| (span.start.0, span.end.0))))
        .with(Layer::line("", Colour::Ink, trace(channel, shown)?));
    findings.figure(Figure::new("TQ intervals", [ecg, joined_panel(&signal, lead)]));
    Ok(findings)
}
