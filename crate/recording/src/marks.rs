//! Annotations as files store them, and the beats and events that they stand for.

use crate::formats::exported::Summary;
use crate::{Annotation, BeatLabel, Beats, Error, InputFile, Recording, Result};
use numerics::Span;
use serde::{Deserialize, Serialize};

/// The text of the event that WFDB writes as `|`.
pub(crate) const ARTEFACT: &str = "Artefact";

/// One annotation with every field of the WFDB model. Other formats are put in the same terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Mark {
    pub time_s: f64,
    /// In the file's own time steps, which are frames of the record unless it says otherwise.
    pub sample: i64,
    /// Such as `N`, `V`, `+` for a change of rhythm, or `(` for the onset of a wave.
    pub symbol: String,
    pub subtype: i8,
    pub channel: u8,
    pub number: i8,
    pub aux: String,
}

impl Mark {
    /// The class of the beat, if this marks one.
    pub fn beat_label(&self) -> Option<BeatLabel> {
        match self.symbol.as_str() {
            "N" | "L" | "R" | "B" => Some(BeatLabel::Normal),
            // Escape beats are not sinus beats. WFDB's `bxb` classes them with the premature ones.
            "A" | "a" | "J" | "S" | "e" | "j" | "n" => Some(BeatLabel::Supraventricular),
            "V" | "r" | "E" | "F" => Some(BeatLabel::Ventricular),
            "/" | "f" => Some(BeatLabel::Paced),
            "Q" | "?" => Some(BeatLabel::Unknown),
            _ => None,
        }
    }

    /// The start of what `bxb` calls a shutdown: a noise mark whose subtype has bits 4 and 5 set.
    fn starts_unreadable_signal(&self) -> bool {
        const BOTH_UNREADABLE: i8 = 0x30;
        self.symbol == "~" && self.subtype & BOTH_UNREADABLE == BOTH_UNREADABLE
    }

    /// What to show for a mark that is neither a beat nor a part of one.
    fn event_text(&self) -> Option<&str> {
        let meaning = match self.symbol.as_str() {
            "(" | ")" | "p" | "t" | "u" | "!" | "^" | "*" | "D" => return None,
            _ if self.beat_label().is_some() => return None,
            _ if self.starts_unreadable_signal() => "Unreadable signal",
            "~" => "Change in signal quality",
            "|" => ARTEFACT,
            "x" => "Non-conducted P wave",
            "[" => "Start of ventricular flutter or fibrillation",
            "]" => "End of ventricular flutter or fibrillation",
            symbol => symbol,
        };
        Some(if self.aux.is_empty() { meaning } else { &self.aux })
    }
}

fn in_time_order(marks: &[Mark]) -> Vec<&Mark> {
    let mut ordered: Vec<_> = marks.iter().filter(|mark| mark.time_s >= 0.0).collect();
    ordered.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    ordered
}

/// The beats among marks. An interval across ventricular flutter or unreadable signal becomes a hole.
pub(crate) fn beats_of(file: &InputFile, marks: &[Mark]) -> Beats {
    let mut beats = Beats::default();
    let mut lost_since = None;
    for mark in in_time_order(marks) {
        if mark.symbol == "[" || mark.starts_unreadable_signal() {
            lost_since.get_or_insert(mark.time_s);
        }
        // One beat may be marked in several leads.
        let Some(label) = mark.beat_label().filter(|_| beats.times_s.last() != Some(&mark.time_s)) else { continue };
        if let Some(start) = lost_since.take().filter(|&start| start < mark.time_s) {
            // The hole stops short of the beat, whose next interval is sound.
            beats.holes.push(Span::new(start, (mark.time_s - 1e-3).max(start.midpoint(mark.time_s))));
        }
        beats.times_s.push(mark.time_s);
        beats.labels.push(label);
    }
    if Summary::among(marks).is_some() {
        return Beats { labelled: true, holes: exported_holes(marks), ..beats };
    }
    // Detectors, and the "QRS" marks of EDF+, call every beat normal without having judged it.
    let extension = file.extension();
    let is_unjudged = extension.contains("qrs") || ["edf", "bdf"].contains(&extension.as_str());
    beats.labelled = !is_unjudged || beats.labels.iter().any(|&label| label != BeatLabel::Normal);
    beats
}

/// Heartbench writes a noise mark at each end of a hole.
fn exported_holes(marks: &[Mark]) -> Vec<Span> {
    let ends: Vec<&Mark> = in_time_order(marks).into_iter().filter(|mark| mark.symbol == "~").collect();
    let holes = ends.windows(2).filter(|pair| pair[0].starts_unreadable_signal());
    holes.map(|pair| Span::new(pair[0].time_s, pair[1].time_s)).collect()
}

/// The recording that an annotation file makes on its own.
pub(crate) fn beat_series(file: &InputFile, marks: &[Mark]) -> Result<Recording> {
    let beats = beats_of(file, marks);
    let Some(&end_s) = beats.times_s.last() else {
        let name = file.name();
        return Err(Error::Incomplete(format!(
            "{name} holds annotations but no beats; add the record that it belongs to."
        )));
    };
    let mut recording = Recording { annotations: events_of(marks, end_s), beats: Some(beats), ..Default::default() };
    if let Some(summary) = Summary::among(marks) {
        summary.restore(&mut recording);
    }
    Ok(recording)
}

/// The other events among marks. A rhythm lasts until the next one, or until `end_s`.
pub(crate) fn events_of(marks: &[Mark], end_s: f64) -> Vec<Annotation> {
    // In an export, the first mark is its summary and the noise marks are its holes.
    let summary = Summary::among(marks);
    let marks = &marks[usize::from(summary.is_some())..];
    let is_event = |mark: &&Mark| summary.is_none() || mark.symbol != "~";
    let mut rhythm_end_s = summary.map_or(end_s, |summary| summary.duration_s);
    let mut events = Vec::new();
    for mark in in_time_order(marks).into_iter().filter(is_event).rev() {
        let Some(text) = mark.event_text() else { continue };
        let mut duration_s = 0.0;
        if mark.symbol == "+" {
            duration_s = (rhythm_end_s - mark.time_s).max(0.0);
            rhythm_end_s = mark.time_s;
        }
        events.push(Annotation { time_s: mark.time_s, duration_s, text: text.into() });
    }
    events.reverse();
    events
}
