//! What a method works on, and the only way by which a product reads the user's work.

use crate::products::BeatsInUse;
use crate::{Edit, NamedSpan, Product, Settings, Sources, Work, Workspace};
use methods::{Progress, Result, leads};
use numerics::{Seconds, Span};
use recording::{Beats, Channel, Recording};
use std::rc::Rc;

/// A span of an open recording.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub(crate) workspace: &'a Workspace,
    pub span: Span,
    /// The shared settings, from which the catalogue makes its requests. A product reads its request, never these.
    pub shared: &'a Settings,
    pub progress: Progress<'a>,
}

impl<'a> Input<'a> {
    /// The product as it was last computed, or as it is now if something that it read has changed since.
    pub fn get<P: Product>(&self, request: P) -> Result<Rc<P::Output>> {
        let store = &self.workspace.store;
        let input = self.covering::<P>();
        if let Some(known) = store.find(&request, input.span) {
            return Ok(known);
        }
        let (output, sources) = store.tracked(|| {
            store.note_read(P::MODEL);
            request.compute(&input)
        });
        let output = output?;
        store.insert(request, input.span, output.clone(), sources);
        Ok(output)
    }

    pub(crate) fn is_known<P: Product>(&self, request: &P) -> bool {
        self.workspace.store.find(request, self.covering::<P>().span).is_some()
    }

    fn covering<P: Product>(&self) -> Self {
        if P::IS_WHOLE { self.over(self.workspace.extent()) } else { *self }
    }

    /// The same recording over another span.
    pub fn over(&self, span: Span) -> Self {
        Self { span, ..*self }
    }

    /// For a small part of a job, whose progress would set that of the whole back.
    pub fn quiet(&self) -> Self {
        Self { progress: &|_| (), ..*self }
    }

    /// The same span under other shared settings.
    pub fn sharing(&self, shared: &'a Settings) -> Self {
        Self { shared, ..*self }
    }

    /// As it was read. [`crate::products::WithDerivedChannels`] adds the derived ones.
    pub fn recording(&self) -> &'a Recording {
        &self.workspace.recording
    }

    /// The surface ECG leads, whole.
    pub fn leads(&self) -> Result<Vec<Channel>> {
        leads::surface_leads(self.recording())
    }

    /// The span, widened at the recording's end to hold the beat that ends a series of intervals.
    pub fn beat_span(&self) -> Span {
        let reaches_end = self.span.end >= self.recording().duration();
        Span { end: if reaches_end { Seconds(self.span.end.0.next_up()) } else { self.span.end }, ..self.span }
    }

    /// The beats in use inside the span.
    pub fn beats(&self) -> Result<Beats> {
        Ok(self.get(BeatsInUse)?.beats.within(self.beat_span()))
    }

    /// The ordered spans that the user has left out. Beats know them as holes; methods on raw signals must ask.
    pub fn excluded(&self) -> Vec<Span> {
        Edit::left_out(&[], self.edits(Sources::EXCLUSIONS))
    }

    /// Whether the beats in use come from a beats file or have been edited.
    pub fn has_own_beats(&self) -> bool {
        let were_own = self.workspace.carried.as_ref().is_some_and(|carried| carried.has_own_beats);
        let is_edited = self.edits(Sources::BEAT_EDITS | Sources::EXCLUSIONS).next().is_some();
        were_own || is_edited || self.work(Sources::GIVEN_BEATS).beats.is_some()
    }

    pub fn named_spans(&self) -> &'a [NamedSpan] {
        &self.workspace.work().named_spans
    }

    /// The work, of which the caller reads these parts.
    pub(crate) fn work(&self, parts: Sources) -> &'a Work {
        self.workspace.store.note_read(parts);
        self.workspace.work()
    }

    pub(crate) fn edits(&self, kinds: Sources) -> impl Iterator<Item = &'a Edit> + Clone + use<'a> {
        let carried = self.workspace.carried.iter().flat_map(|carried| &carried.edits);
        carried.filter(move |edit| kinds.contains(edit.kind())).chain(self.work(kinds).edits_of(kinds))
    }
}
