//! Keeps products until something that they read changes.

use crate::Input;
use methods::Result;
use numerics::Span;
use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

bitflags::bitflags! {
    /// What a product can depend on besides the recording: the parts of the user's work, and the trained models.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Sources: u16 {
        const GIVEN_BEATS = 1;
        const BEAT_EDITS = 1 << 1;
        const EXCLUSIONS = 1 << 2;
        const LIMIT_EDITS = 1 << 3;
        const MARK_EDITS = 1 << 4;
        const EDITS = Self::BEAT_EDITS.bits() | Self::EXCLUSIONS.bits() | Self::LIMIT_EDITS.bits() | Self::MARK_EDITS.bits();
        const CLEANING = 1 << 5;
        const BEAT_MODEL = 1 << 6;
        const WAVE_MODEL = 1 << 7;
        const CTG_MODEL = 1 << 8;
    }
}

/// An intermediate result that methods and the viewer share. A value of the type is a request, and holds its settings.
///
/// Dependencies are not listed: the store notes what `compute` reads through its [`Input`], other products included.
pub trait Product: Clone + PartialEq + 'static {
    type Output: 'static;

    /// Whether it covers the whole recording, whichever span asks for it.
    const IS_WHOLE: bool = false;
    /// The trained model that `compute` runs, if any.
    const MODEL: Sources = Sources::empty();
    /// How many results stay on a shelf. The one that was used longest ago goes first.
    const KEPT: usize = 4;

    /// A product with many parts, such as one for each block of time, gives each a shelf of its own.
    fn shelf(&self) -> u64 {
        0
    }

    fn compute(&self, input: &Input) -> Result<Rc<Self::Output>>;
}

struct Entry {
    request: Box<dyn Any>,
    span: Span,
    output: Rc<dyn Any>,
    sources: Sources,
}

#[derive(Default)]
pub(crate) struct Store {
    /// On each shelf, the latest entry comes first.
    shelves: RefCell<HashMap<(TypeId, u64), Vec<Entry>>>,
    /// What the computation under way has read so far.
    reads: Cell<Sources>,
}

impl Store {
    pub fn note_read(&self, sources: Sources) {
        self.reads.set(self.reads.get() | sources);
    }

    /// Gives what `compute` read, which counts for the computation around it too.
    pub fn tracked<T>(&self, compute: impl FnOnce() -> T) -> (T, Sources) {
        let outer = self.reads.take();
        let result = compute();
        let inner = self.reads.get();
        self.note_read(outer);
        (result, inner)
    }

    pub fn find<P: Product>(&self, request: &P, span: Span) -> Option<Rc<P::Output>> {
        let mut shelves = self.shelves.borrow_mut();
        let shelf = shelves.get_mut(&(TypeId::of::<P>(), request.shelf()))?;
        let position =
            shelf.iter().position(|entry| entry.span == span && entry.request.downcast_ref() == Some(request))?;
        shelf[..=position].rotate_right(1);
        self.note_read(shelf[0].sources);
        shelf[0].output.clone().downcast().ok()
    }

    pub fn insert<P: Product>(&self, request: P, span: Span, output: Rc<P::Output>, sources: Sources) {
        let mut shelves = self.shelves.borrow_mut();
        let shelf = shelves.entry((TypeId::of::<P>(), request.shelf())).or_default();
        shelf.insert(0, Entry { request: Box::new(request), span, output, sources });
        shelf.truncate(P::KEPT);
    }

    /// Drops the products that read any of the `changed` sources.
    pub fn forget(&mut self, changed: Sources) {
        for shelf in self.shelves.get_mut().values_mut() {
            shelf.retain(|entry| !entry.sources.intersects(changed));
        }
    }
}
