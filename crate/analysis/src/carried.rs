//! The work that an export carries beside its signal, and that comes back when it is opened.

use crate::products::{BeatsInUse, cleaning_of};
use crate::{Edit, Input, Settings, Sources};
use methods::beats::{Detection, LeadReport, Unusable};
use methods::egm::cancel::Canceller;
use methods::leads;
use numerics::Span;
use recording::Recording;
use recording::export::Window;
use serde::{Deserialize, Serialize};

/// What is known of an exported signal beyond its beats. Times count from the start of the export.
#[derive(Default, Serialize, Deserialize)]
pub struct Details {
    /// The edits that the beats do not show: excluded spans, activations and wave limits.
    pub edits: Vec<Edit>,
    /// Whether the beats came from a beats file or had been edited.
    pub has_own_beats: bool,
    /// What made the cleaned channels among the exported ones.
    #[serde(default)]
    pub cleaning: Option<Canceller>,
    /// The shared settings that name a channel, such as the twin.
    #[serde(default)]
    pub settings: Settings,
    leads: Vec<LeadReport>,
    unusable: Vec<Unusable>,
    confidence: Vec<f32>,
    clusters: Vec<u16>,
    maternal_s: Vec<f64>,
}

impl Details {
    pub fn of(input: &Input, has_beats: bool, settings: Settings) -> methods::Result<Self> {
        let window = Window::new(input.recording(), input.span);
        let excluded = input.excluded().into_iter().filter_map(|span| window.part(span));
        let exclusions = excluded.map(|span| Edit::Exclude { start_s: span.start.0, end_s: span.end.0 });
        let edits = exclusions
            .chain(input.edits(Sources::MARK_EDITS | Sources::LIMIT_EDITS).filter_map(|edit| moved_edit(edit, window)))
            .collect();
        if !has_beats {
            return Ok(Self { edits, settings, ..Self::default() });
        }
        let detection = input.get(BeatsInUse)?;
        let inside = input.beat_span().positions_in(&detection.beats.times_s);
        let maternal_s = detection.maternal_s.iter().filter(|&&time_s| window.contains(time_s));
        Ok(Self {
            edits,
            cleaning: cleaning_of(input),
            settings,
            has_own_beats: input.has_own_beats(),
            leads: detection.leads.iter().map(|lead| moved_lead(lead, window)).collect(),
            unusable: moved_faults(&detection.unusable, window),
            confidence: detection.confidence[inside.clone()].to_vec(),
            clusters: detection.clusters[inside].to_vec(),
            maternal_s: maternal_s.map(|&time_s| window.time(time_s)).collect(),
        })
    }

    /// Those that came with a recording, unless they are damaged.
    pub fn carried_by(recording: &Recording) -> Option<Self> {
        let details = Self::deserialize(recording.carried.details.as_ref()?).ok()?;
        let are_ordered =
            |faults: &[Unusable]| faults.iter().flat_map(|fault| [fault.span.start, fault.span.end]).is_sorted();
        let count = recording.beats.as_ref().map_or(0, |beats| beats.len());
        let is_valid = details.edits.iter().all(Edit::is_valid)
            && [details.confidence.len(), details.clusters.len()] == [count; 2]
            && details.maternal_s.is_sorted()
            && are_ordered(&details.unusable)
            && details.leads.iter().all(|lead| are_ordered(&lead.unusable));
        is_valid.then_some(details)
    }

    /// The detection that was exported with `recording`, if it has beats.
    pub fn detection(&self, recording: &Recording) -> Option<Detection> {
        let beats = recording.beats.clone()?;
        // Reports go by position, and the user may have opened other leads than were exported.
        let report_of = |name: &str| self.leads.iter().find(|report| report.name == name).cloned();
        let opened = leads::surface_leads(recording).unwrap_or_default();
        let are_as_exported = opened.iter().map(|lead| &lead.name).eq(self.leads.iter().map(|report| &report.name));
        let by_name = || opened.iter().map(|lead| report_of(&lead.name)).collect::<Option<_>>().unwrap_or_default();
        Some(Detection {
            beats,
            leads: if are_as_exported { self.leads.clone() } else { by_name() },
            unusable: self.unusable.clone(),
            confidence: self.confidence.clone(),
            clusters: self.clusters.clone(),
            maternal_s: self.maternal_s.clone(),
        })
    }
}

fn moved_faults(faults: &[Unusable], window: Window) -> Vec<Unusable> {
    faults.iter().filter_map(|fault| Some(Unusable { span: window.part(fault.span)?, ..*fault })).collect()
}

fn moved_lead(lead: &LeadReport, window: Window) -> LeadReport {
    let unusable = moved_faults(&lead.unusable, window);
    let lost_s: f64 = unusable.iter().map(|fault| fault.span.duration().0).sum();
    let usable_fraction = (1.0 - lost_s / window.duration_s).max(0.0);
    LeadReport { name: lead.name.clone(), inverted: lead.inverted, usable_fraction, unusable }
}

/// An edit of an activation or a wave limit, in times of the export. `None` for any other, and for one outside.
fn moved_edit(edit: &Edit, window: Window) -> Option<Edit> {
    let mut moved = edit.clone();
    let move_inside = |time_s: &mut f64| window.contains(*time_s).then(|| *time_s = window.time(*time_s));
    match &mut moved {
        Edit::AddMark { time_s, .. } | Edit::DeleteMark { time_s, .. } => move_inside(time_s)?,
        Edit::MoveLimit { time_s, to_s, .. } => {
            move_inside(time_s)?;
            *to_s = to_s.map(|to_s| window.time(to_s));
        }
        Edit::MoveMedianLimit { start_s, end_s, .. } => {
            let part = window.part(Span::new(*start_s, *end_s))?;
            (*start_s, *end_s) = (part.start.0, part.end.0);
        }
        Edit::AddBeat { .. }
        | Edit::DeleteBeat { .. }
        | Edit::MoveBeat { .. }
        | Edit::Relabel { .. }
        | Edit::Exclude { .. }
        | Edit::Include { .. } => return None,
    }
    Some(moved)
}
