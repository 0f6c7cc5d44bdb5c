//! The edits that find no target.

use super::activations::is_same_bipole;
use super::beats::EditedBeats;
use super::{ActivationRule, Activations, BeatsInUse};
use crate::work::REACH_S;
use crate::{Edit, Input, Product, Sources};
use methods::Result;
use numerics::Span;
use std::rc::Rc;

/// A deleted activation is sought in the block of this length that holds it, as the viewer drew it.
const MARK_BLOCK_S: f64 = 10.0;

/// In the order of the work's edits.
#[derive(Clone, PartialEq)]
pub(crate) struct UnmatchedEdits(pub ActivationRule);

impl Product for UnmatchedEdits {
    type Output = Vec<Edit>;
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Vec<Edit>>> {
        // Of two equal edits only one may have failed, so each failure is used up once.
        let mut missed_beats = match input.edits(Sources::BEAT_EDITS).next() {
            Some(_) => input.get(EditedBeats).map(|edited| edited.1.clone()).ok(),
            None => None,
        };
        let mut is_unmatched = |edit: &Edit| match *edit {
            Edit::AddBeat { time_s, .. } if is_past_signal(input, time_s) => true,
            Edit::AddBeat { .. } | Edit::DeleteBeat { .. } | Edit::MoveBeat { .. } | Edit::Relabel { .. } => {
                missed_beats.as_mut().is_none_or(|missed| {
                    missed.iter().position(|other| other == edit).map(|position| missed.remove(position)).is_some()
                })
            }
            Edit::Exclude { start_s, .. } | Edit::Include { start_s, .. } => start_s >= input.span.end.0,
            Edit::MoveLimit { time_s, .. } => !has_beats(input, Span::new(time_s - REACH_S, time_s + REACH_S)),
            Edit::MoveMedianLimit { start_s, end_s, .. } => !has_beats(input, Span::new(start_s, end_s)),
            Edit::AddMark { ref channel, time_s } | Edit::DeleteMark { ref channel, time_s } => {
                self.misses_mark(input, edit, channel, time_s)
            }
        };
        Ok(Rc::new(input.edits(Sources::EDITS).filter(|edit| is_unmatched(edit)).cloned().collect()))
    }
}

impl UnmatchedEdits {
    fn misses_mark(&self, input: &Input, edit: &Edit, name: &str, time_s: f64) -> bool {
        let channel = input.recording().channels.iter().find(|channel| is_same_bipole(&channel.name, name));
        let Some(channel) = channel.filter(|_| !is_past_signal(input, time_s)) else { return true };
        if matches!(edit, Edit::AddMark { .. }) {
            return false;
        }
        let start_s = (time_s / MARK_BLOCK_S).floor() * MARK_BLOCK_S;
        let block = input.over(Span::new(start_s, input.span.end.0.min(start_s + MARK_BLOCK_S)));
        let marks = block.get(Activations { channel: channel.clone(), rule: self.0 });
        marks.map_or(true, |marks| marks.unmatched.contains(edit))
    }
}

fn is_past_signal(input: &Input, time_s: f64) -> bool {
    time_s > input.span.end.0
}

fn has_beats(input: &Input, span: Span) -> bool {
    input.get(BeatsInUse).is_ok_and(|detection| !span.positions_in(&detection.beats.times_s).is_empty())
}
