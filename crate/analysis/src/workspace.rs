//! An open recording with the user's work.

use crate::carried::Details;
use crate::portable::Portable;
use crate::products::{self, BothHearts, SurfaceBeats};
use crate::store::Store;
use crate::{Edit, Input, Settings, Work};
use methods::{Error, Progress, Result};
use numerics::Span;
use recording::Recording;
use std::cell::RefCell;

pub struct Workspace {
    /// As it was read, without derived channels.
    pub recording: Recording,
    /// What was exported with it. Its edits come before the user's.
    pub(crate) carried: Option<Details>,
    work: Work,
    /// The protocol's shared settings, under those of this recording.
    shared: Settings,
    pub(crate) store: Store,
    /// Costly products that were computed here, and that no other workspace has been offered yet.
    pub(crate) fresh: RefCell<Vec<Portable>>,
}

impl Workspace {
    pub fn new(recording: Recording) -> Self {
        let mut workspace = Self {
            carried: Details::carried_by(&recording),
            recording,
            work: Work::default(),
            shared: Settings::new(),
            store: Store::default(),
            fresh: RefCell::default(),
        };
        workspace.replace(Work::default());
        workspace
    }

    /// The shared settings that came with an exported recording. They count where the work sets no others.
    pub fn carried_settings(&self) -> Settings {
        self.carried.as_ref().map(|carried| carried.settings.clone()).unwrap_or_default()
    }

    pub fn work(&self) -> &Work {
        &self.work
    }

    /// Takes this work in place of all earlier work. If it cannot be applied, nothing changes.
    ///
    /// Its `options` are not looked at, since they say how the recording was to be read.
    pub fn apply(&mut self, work: Work) -> Result<()> {
        if let Some(fault) = work.fault() {
            return Err(Error::Setting(format!("This work cannot be used: {fault}.")));
        }
        let starts_cleaning = work.cleaning.is_some() && self.work.cleaning.is_none();
        let earlier = self.replace(work);
        if starts_cleaning && let Err(error) = products::require_cleanable(&self.whole()) {
            self.replace(earlier);
            return Err(error);
        }
        Ok(())
    }

    /// Replaces the edits, and keeps the rest of the work.
    pub fn set_edits(&mut self, edits: Vec<Edit>) -> Result<()> {
        self.apply(Work { edits, ..self.work.clone() })
    }

    fn replace(&mut self, mut work: Work) -> Work {
        let chosen = work.shared_settings();
        work.settings.extend(self.carried_settings().into_iter().filter(|(key, _)| !chosen.contains_key(key)));
        self.store.forget(work.changes_from(&self.work));
        self.shared = work.shared_settings();
        std::mem::replace(&mut self.work, work)
    }

    /// Whether the beats can be had without a search of the signal.
    pub fn knows_beats(&self) -> bool {
        let whole = self.whole();
        let is_given = self.work.beats.is_some() || self.recording.beats.is_some();
        is_given || whole.is_known(&SurfaceBeats) || whole.is_known(&BothHearts)
    }

    pub(crate) fn extent(&self) -> Span {
        Span::new(0.0, self.recording.duration().0)
    }

    /// The whole recording, with nobody listening to the progress.
    pub fn whole(&self) -> Input<'_> {
        Input { workspace: self, span: self.extent(), shared: &self.shared, progress: &|_| () }
    }

    /// The stretch between two times, of which one may be left open. If both are, it is the work's span.
    pub fn input<'a>(&'a self, from_s: Option<f64>, until_s: Option<f64>, progress: Progress<'a>) -> Result<Input<'a>> {
        let (start_s, end_s) = match (from_s, until_s, self.work.span) {
            (None, None, Some(span)) => (span.start.0, span.end.0),
            _ => (from_s.unwrap_or(0.0), until_s.unwrap_or(f64::INFINITY)),
        };
        if !(0.0 <= start_s && start_s < end_s) {
            return Err(Error::Setting(format!(
                "The span from {start_s} s until {end_s} s is empty; start at 0 or later and end after that."
            )));
        }
        let duration_s = self.recording.duration().0;
        if start_s > 0.0 && start_s >= duration_s {
            let rounded_s = (10.0 * duration_s).round() / 10.0;
            return Err(Error::Unsuitable(format!(
                "The span starts at {start_s} s, but the recording ends at {rounded_s} s; start earlier."
            )));
        }
        Ok(Input { span: Span::new(start_s, end_s.min(duration_s)), progress, ..self.whole() })
    }
}
