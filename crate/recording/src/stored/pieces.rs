//! A channel made of stretches of other sources, with gaps between them.

use crate::{Result, SampleSource};
use numerics::SampleIndex;
use std::rc::Rc;

#[derive(Clone)]
pub struct Piece {
    /// Where the piece begins in the channel.
    pub start: u64,
    pub length: u64,
    pub source: Rc<dyn SampleSource>,
    /// Where the piece begins in its source.
    pub source_start: u64,
}

/// Disjoint pieces, in order.
#[derive(Clone, Default)]
pub struct Pieces(pub Vec<Piece>);

impl SampleSource for Pieces {
    fn read(&self, SampleIndex(start): SampleIndex, samples: &mut [f64]) -> Result<()> {
        let end = start + samples.len() as u64;
        let first = self.0.partition_point(|piece| piece.start + piece.length <= start);
        let mut filled = 0;
        for piece in self.0[first..].iter().take_while(|piece| piece.start < end) {
            let from = piece.start.max(start + filled as u64);
            let until = (piece.start + piece.length).min(end);
            if from < until {
                let inside = (from - start) as usize..(until - start) as usize;
                samples[filled..inside.start].fill(f64::NAN);
                filled = inside.end;
                piece.source.read(SampleIndex(piece.source_start + from - piece.start), &mut samples[inside])?;
            }
        }
        samples[filled..].fill(f64::NAN);
        Ok(())
    }

    fn is_gap(&self, SampleIndex(start): SampleIndex, count: u64) -> bool {
        let first = self.0.partition_point(|piece| piece.start + piece.length <= start);
        self.0.get(first).is_none_or(|piece| piece.start >= start + count)
    }
}
