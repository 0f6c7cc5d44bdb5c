//! The paper strip.

use super::drawing::{heart_rate, points, shading, uterine};
use crate::catalogue::prelude::*;
use crate::figure::Ruling;
use crate::numbers::elapsed;
use methods::ctg::{Analysis, Contractions, EventKind, RATE, SECONDLY, Trace};
use numerics::Span;
use numerics::stats::extent;

/// With its labels, this fits across a landscape page of A4 or Letter.
const PAGE_CM: usize = 24;
const MOST_PAGES: usize = 12;
const BPM_PER_CM: f64 = 20.0;
const TOCO_PER_CM: f64 = 25.0;

pub struct Strip<'a> {
    pub trace: &'a Trace,
    pub analysis: &'a Analysis,
    pub contractions: Option<&'a Contractions>,
}

impl Strip<'_> {
    /// The heart rate, and the uterine activity if there is any.
    pub fn panels(&self, shown: Span) -> Vec<Panel> {
        let Self { trace, analysis, .. } = self;
        let events = |name, colour, kind| shading(name, colour, analysis.of_kind(kind).map(|event| event.span), shown);
        let baseline = analysis.supported_baseline(trace, trace.span());
        let mut above = heart_rate(trace, &analysis.bpm, RATE, shown);
        let traces = std::mem::take(&mut above.layers);
        let above = above
            .with(events("Acceleration", Colour::Sky, EventKind::Acceleration))
            .with(events("Deceleration", Colour::Red, EventKind::Deceleration))
            .with_all(traces)
            .with(Layer::line("Baseline", Colour::Orange, points(trace, &baseline, SECONDLY, shown)));
        let cuts = analysis
            .events
            .iter()
            .flat_map(|event| [(event.cut.start, event.span.start), (event.cut.end, event.span.end)]);
        let cuts_s: Vec<f64> =
            cuts.filter(|&(is_cut, time)| is_cut && shown.contains(time)).map(|(_, time)| time.0).collect();
        let above =
            above.with_all((!cuts_s.is_empty()).then(|| Layer::vertical_rules("Event cut", Colour::Purple, cuts_s)));
        [above].into_iter().chain(self.contractions.map(|contractions| uterine(trace, contractions, shown))).collect()
    }

    pub fn whole(&self) -> Figure {
        Figure::new(self.titled("Whole trace"), self.panels(self.trace.span()))
    }

    fn titled(&self, title: &str) -> String {
        self.trace.twin().map_or(title.into(), |twin| format!("{title} ({twin})"))
    }

    /// A figure for each page, and a note if the pages end before the trace does.
    pub fn report(&self, findings: &mut Findings, cm_per_minute: usize) {
        let whole = self.trace.span();
        let page_s = (60 * PAGE_CM / cm_per_minute) as f64;
        // A last sliver of a few seconds is not worth a page.
        let pages = ((whole.duration().0 - 5.0) / page_s).ceil() as usize;
        for page in 0..pages.min(MOST_PAGES) {
            let start_s = whole.start.0 + page as f64 * page_s;
            let panels = self.panels(Span::new(start_s, start_s + page_s));
            let ruled = panels.into_iter().enumerate().map(|(row, panel)| self.ruled(panel, row, cm_per_minute));
            findings.figure(Figure::new(self.titled(&format!("Strip from {}", elapsed(start_s, 0))), ruled));
        }
        if pages > MOST_PAGES {
            let end = elapsed(whole.start.0 + MOST_PAGES as f64 * page_s, 0);
            findings.note(format!("The strip ends at {end}; select a later span to see the rest on paper."));
        }
    }

    fn ruled(&self, panel: Panel, row: usize, cm_per_minute: usize) -> Panel {
        let (title, (low, high), per_cm, fine, bold) = if row == 0 {
            let top = extent(self.analysis.bpm.iter().copied()).map_or(0.0, |(_, top)| top);
            let title = "bpm".to_owned();
            (title, (50.0, if top > 210.0 { 220.0 } else { 210.0 }), BPM_PER_CM, 5.0, 20.0)
        } else {
            // The usual scale ends at 100; a monitor with other units gets more of them to the centimetre.
            let (low, high) = extent(self.trace.recorded_toco.iter().copied()).unwrap_or_default();
            let times = (high.max(-low) / 130.0).ceil().max(1.0);
            let step = TOCO_PER_CM * times;
            let ends = ((low / step).floor().min(0.0) * step, (high / step).ceil().max(4.0) * step);
            ("Uterine activity".into(), ends, step, step / 2.0, step)
        };
        let fine_s = [30.0, 15.0, 10.0][cm_per_minute - 1];
        let mm_per_unit = (cm_per_minute as f64 / 6.0, 10.0 / per_cm);
        let y = panel.y.clone().between(low, high);
        Panel { y, ..panel }.titled(title).ruled(Ruling { mm_per_unit, fine: (fine_s, fine), bold: (60.0, bold) })
    }
}
