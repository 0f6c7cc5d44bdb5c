//! The beats of the whole recording. They are found once, so that a span's results do not depend on where it starts.

use super::{BothHearts, fetal_detection};
use crate::portable::Content;
use crate::work::apply_to_beats;
use crate::{Edit, Input, Product, Sources};
use methods::Result;
use methods::beats::{self, Detection};
use methods::hrv::{self, Artefacts, RrSeries};
use recording::{Beats, Kind};
use std::rc::Rc;

/// What the detector finds in the surface leads, whichever beats are in use.
#[derive(Clone, PartialEq)]
pub struct SurfaceBeats;

impl Product for SurfaceBeats {
    type Output = Detection;
    const IS_WHOLE: bool = true;
    const MODEL: Sources = Sources::BEAT_MODEL;

    fn compute(&self, input: &Input) -> Result<Rc<Detection>> {
        let detection = Rc::new(beats::detect(&input.leads()?, input.progress)?);
        input.offer(Content::Beats(detection.clone()));
        Ok(detection)
    }
}

/// The recording's own beats, or else the detector's: those before a beats file or the user had a say.
#[derive(Clone, PartialEq)]
pub struct AutomaticBeats;

impl Product for AutomaticBeats {
    type Output = Detection;
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Detection>> {
        let recording = input.recording();
        match &recording.beats {
            Some(beats) => {
                let exported = input.workspace.carried.as_ref().and_then(|carried| carried.detection(recording));
                Ok(exported.unwrap_or_else(|| as_detection(beats.clone())).into())
            }
            None if recording.kind == Kind::FetalEcg => Ok(fetal_detection(&*input.get(BothHearts)?).into()),
            None => input.get(SurfaceBeats),
        }
    }
}

/// Those of a beats file, or else the automatic ones.
#[derive(Clone, PartialEq)]
struct UneditedBeats;

impl Product for UneditedBeats {
    type Output = Detection;
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Detection>> {
        match &input.work(Sources::GIVEN_BEATS).beats {
            Some(beats) => Ok(as_detection(beats.clone()).into()),
            None => input.get(AutomaticBeats),
        }
    }
}

/// The beats in use, and the edits that did not find their beat.
#[derive(Clone, PartialEq)]
pub(super) struct EditedBeats;

impl Product for EditedBeats {
    type Output = (Rc<Detection>, Vec<Edit>);
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Self::Output>> {
        let unedited = input.get(UneditedBeats)?;
        let edits = input.edits(Sources::BEAT_EDITS | Sources::EXCLUSIONS);
        if edits.clone().next().is_none() {
            return Ok((unedited, Vec::new()).into());
        }
        let (edited, unmatched) = apply_to_beats(&unedited, edits);
        Ok((edited.into(), unmatched).into())
    }
}

/// The beats with the user's edits.
#[derive(Clone, PartialEq)]
pub struct BeatsInUse;

impl Product for BeatsInUse {
    type Output = Detection;
    const IS_WHOLE: bool = true;

    fn compute(&self, input: &Input) -> Result<Rc<Detection>> {
        Ok(input.get(EditedBeats)?.0.clone())
    }
}

/// The span's series of intervals, screened by a rule.
#[derive(Clone, PartialEq)]
pub struct Intervals(pub Artefacts);

impl Product for Intervals {
    type Output = RrSeries;

    fn compute(&self, input: &Input) -> Result<Rc<RrSeries>> {
        Ok(RrSeries::new(&input.beats()?, self.0).into())
    }
}

/// Whether the beats came without labels, so that premature ones were told by timing alone.
pub fn is_labelled_by_timing(input: &Input) -> bool {
    let recording = input.recording();
    match &input.work(Sources::GIVEN_BEATS).beats {
        Some(given) => !given.labelled,
        None => recording.carried.labelled_by_timing || recording.beats.as_ref().is_some_and(|beats| !beats.labelled),
    }
}

pub(crate) fn as_detection(mut beats: Beats) -> Detection {
    hrv::label_by_timing(&mut beats);
    Detection {
        leads: Vec::new(),
        unusable: Vec::new(),
        confidence: vec![1.0; beats.len()],
        clusters: vec![0; beats.len()],
        maternal_s: Vec::new(),
        beats,
    }
}
