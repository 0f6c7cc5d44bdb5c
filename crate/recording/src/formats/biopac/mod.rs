//! Biopac AcqKnowledge files. Versions 4 and 5 have no public specification, so the layout follows bioread's.

mod compressed;
mod header;
mod interleaved;
mod markers;

pub use header::recognises;

use super::fields::{damaged, no_waveform};
use crate::stored::CachedFile;
use crate::{Channel, ReadOptions, RecordFiles, Recording, Result};
use header::{Fields, Header};
use markers::Markers;

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let fields = Fields::of(CachedFile::new(&record.main))?;
    let header = Header::read(&fields)?;
    let mut recording = Recording { format: "Biopac AcqKnowledge".into(), ..Default::default() };
    let (channels, markers) = if header.is_compressed {
        let markers = Markers::read(&fields, header.end, header.base_rate)?;
        (compressed::channels(&fields, &header, &markers)?, Some(markers))
    } else {
        let end_of_samples = header.end + header.signals.iter().map(|signal| signal.bytes()).sum::<u64>();
        if end_of_samples > record.main.size() {
            return Err(damaged(&record.main, "it ends before its last sample"));
        }
        // They follow the samples, which are sound without them.
        let markers = Markers::read(&fields, end_of_samples, header.base_rate).ok();
        (interleaved::channels(&fields, &header), markers)
    };

    let (empty, filled): (Vec<Channel>, _) = channels.into_iter().partition(|channel| channel.length == 0);
    if filled.is_empty() {
        return Err(no_waveform(&record.main));
    }
    recording.channels = filled;
    for channel in empty {
        recording.notes.push(format!("The channel \"{}\" holds no samples, and is left out.", channel.name));
    }
    match markers {
        Some(markers) => {
            recording.notes.extend(super::segments::note_on_joins(markers.joins));
            recording.annotations = markers.annotations;
        }
        None => recording.notes.push("The markers are damaged, cut short or too many, and are left out.".into()),
    }
    Ok(recording)
}
