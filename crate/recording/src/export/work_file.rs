//! Writes the work file, which lies beside an export and holds what its format cannot.

use super::{Export, Sink, Written, unwritable};
use crate::formats::exported::work_file::{ChannelFacts, WorkFile, name_for};
use crate::{Kind, Result};

pub fn write(export: &Export, written: &Written, sink: Sink) -> Result<()> {
    let recording = export.recording;
    let has_signal = written.format.writes_signal(recording);
    let channels = recording.channels.iter().filter(|_| has_signal).map(|channel| ChannelFacts {
        name: channel.name.clone(),
        unit: channel.unit.clone(),
        role: channel.role,
        rate_hz: channel.rate.0,
        samples: export.length_of(channel),
        resolution: channel.resolution,
    });
    let file = WorkFile {
        seal: written.seal.clone(),
        kind: if has_signal { recording.kind } else { Kind::Rr },
        summary: export.summary(),
        channels: channels.collect(),
        annotations: export.events().0,
        beats: export.beats(),
        details: export.work.details.clone().filter(|_| has_signal),
    };
    let name = name_for(&written.main);
    let text = file.to_text().map_err(|cause| unwritable(format!("{name} could not be written ({cause}).")))?;
    sink(&name, text.as_bytes())
}
