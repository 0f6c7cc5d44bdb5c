//! The heartbeats in Garmin's FIT files. Four messages can hold them, and a file may have the same beats in several.

use super::bytes::Bytes;
use super::fields::damaged;
use super::text::meaning::hole_between;
use crate::{BeatLabel, Beats, Error, InputFile, ReadOptions, RecordFiles, Recording, Result, limits};

const RECORD: u16 = 20;
const EVENT: u16 = 21;
const HRV: u16 = 78;
const HR: u16 = 132;
const BEAT_INTERVALS: u16 = 290;
const RAW_BBI: u16 = 372;
const TIMESTAMP_FIELD: u8 = 253;
/// Intervals arrive in bursts, a little behind the clock. A longer lag is a pause or a loss of contact.
const MAX_LAG_S: f64 = 10.0;
/// Time stamps are whole seconds, so two clocks that agree may differ by this much.
const CLOCK_SLACK_S: f64 = 2.0;
/// Stored beat times that lie further apart have lost beats between them.
const LONGEST_INTERVAL_MS: f64 = 3000.0;
const TICKS_PER_S: f64 = 1024.0;

pub fn recognises(_file: &InputFile, head: &[u8]) -> bool {
    matches!(head.first(), Some(12 | 14)) && head.get(8..12) == Some(b".FIT")
}

#[derive(Clone, Copy)]
struct Definition<'a> {
    message: u16,
    big_endian: bool,
    /// The number, size and type of each field.
    fields: &'a [[u8; 3]],
    developer_bytes: usize,
}

impl<'a> Definition<'a> {
    fn parse(data: &mut Bytes<'a>, has_developer_fields: bool) -> Option<Self> {
        let field_list = |data: &mut Bytes<'a>| {
            let count = usize::from(data.u8()?);
            Some(data.take(3 * count)?.as_chunks::<3>().0)
        };
        let (_reserved, big_endian, message) = (data.u8()?, data.u8()? == 1, data.u16()?);
        let fields = field_list(data)?;
        let developer_fields = if has_developer_fields { field_list(data)? } else { &[] };
        Some(Self {
            message: if big_endian { message.swap_bytes() } else { message },
            big_endian,
            fields,
            developer_bytes: developer_fields.iter().map(|&[_, size, _]| usize::from(size)).sum(),
        })
    }
}

/// The fields of one data message.
struct Message<'a> {
    definition: Definition<'a>,
    bytes: &'a [u8],
}

impl<'a> Message<'a> {
    fn parse(data: &mut Bytes<'a>, definition: Definition<'a>) -> Option<Self> {
        let size: usize = definition.fields.iter().map(|&[_, size, _]| usize::from(size)).sum();
        Some(Self { definition, bytes: data.take(size + definition.developer_bytes)? })
    }

    /// Empty if the message lacks the field.
    fn field(&self, wanted: u8) -> &'a [u8] {
        let mut rest = self.bytes;
        for &[number, size, _] in self.definition.fields {
            let (value, later) = rest.split_at(size.into());
            if number == wanted {
                return value;
            }
            rest = later;
        }
        &[]
    }

    /// The valid values of an array.
    fn u16s(&self, field: u8) -> impl Iterator<Item = u16> {
        let decode = if self.definition.big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        self.field(field).as_chunks().0.iter().copied().map(decode).filter(|&value| value != u16::MAX)
    }

    fn u32s(&self, field: u8) -> impl Iterator<Item = u32> {
        let decode = if self.definition.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        self.field(field).as_chunks().0.iter().copied().map(decode).filter(|&value| value != u32::MAX)
    }
}

/// The beats of one kind of message.
#[derive(Default)]
struct Series {
    beats: Beats,
    elapsed_ms: f64,
    /// The time stamp that stood when the first interval came.
    origin_s: Option<u32>,
    /// The elapsed time at which the timer was stopped.
    stopped_at_ms: f64,
    /// Whether the next interval follows a pause of the timer.
    is_resumed: bool,
    /// The number of intervals that the sensor doubts.
    flagged: usize,
}

impl Series {
    fn push_beat(&mut self) {
        self.beats.times_s.push(self.elapsed_ms / 1000.0);
        self.beats.labels.push(BeatLabel::Normal);
    }

    /// Moves on to a beat that no interval leads to.
    fn skip(&mut self, length_ms: f64) {
        if self.beats.is_empty() || length_ms <= 0.0 {
            return;
        }
        self.beats.holes.push(hole_between(self.elapsed_ms / 1000.0, (self.elapsed_ms + length_ms) / 1000.0));
        self.elapsed_ms += length_ms;
        self.push_beat();
    }

    fn push_interval(&mut self, interval_ms: f64, clock_s: Option<u32>) {
        if interval_ms <= 0.0 {
            return;
        }
        let is_resumed = std::mem::take(&mut self.is_resumed);
        if let Some(clock_s) = clock_s {
            let origin_s = *self.origin_s.get_or_insert(clock_s.saturating_sub((self.elapsed_ms / 1000.0) as u32));
            let lag_ms = 1000.0 * f64::from(clock_s.saturating_sub(origin_s)) - self.elapsed_ms;
            if is_resumed || lag_ms > interval_ms + 1000.0 * MAX_LAG_S {
                self.skip(lag_ms.max(interval_ms));
            }
        }
        if self.beats.is_empty() {
            self.push_beat();
        }
        self.elapsed_ms += interval_ms;
        self.push_beat();
    }

    /// A value of `raw_bbi`: 14 bits of milliseconds, a bit for high confidence and a bit for a gap.
    fn push_packed(&mut self, packed: u16, clock_s: Option<u32>) {
        let length_ms = f64::from(packed & 0x3fff);
        match packed >> 14 {
            1 => self.push_interval(length_ms, clock_s),
            0 => {
                self.flagged += usize::from(length_ms > 0.0);
                self.skip(length_ms);
            }
            _ => self.skip(length_ms),
        }
    }

    /// Some devices go on logging while the timer stands, and then nothing is missing.
    fn resume(&mut self, pause_s: f64) {
        let logged_s = (self.elapsed_ms - self.stopped_at_ms) / 1000.0;
        self.is_resumed |= logged_s == 0.0 || logged_s < pause_s - CLOCK_SLACK_S;
    }
}

/// The beat times that a strap stored in its memory, in `hr` messages.
#[derive(Default)]
struct StoredBeats {
    series: Series,
    /// The strap's count of 1/1024 s at the latest beat.
    ticks: Option<u32>,
    /// The latest time stamp, and the elapsed time that it stands for.
    anchor: Option<(u32, f64)>,
}

impl StoredBeats {
    fn read(&mut self, message: &Message) {
        let mut stamp_s = message.u32s(TIMESTAMP_FIELD).next();
        for ticks in message.u32s(9) {
            self.push(ticks, stamp_s.take());
        }
        // `event_timestamp_12` packs the low 12 bits of each count.
        for (position, bytes) in message.field(10).windows(2).enumerate().filter(|(position, _)| position % 3 != 2) {
            let low_bits = u32::from(u16::from_le_bytes([bytes[0], bytes[1]])) >> (4 * (position % 3));
            let beat = position - position / 3;
            let is_padding = message.field(6).get(beat) == Some(&u8::MAX);
            let latest = self.ticks.unwrap_or(0);
            if !is_padding {
                self.push(latest.wrapping_add(low_bits.wrapping_sub(latest) & 0xfff), None);
            }
        }
    }

    fn push(&mut self, ticks: u32, stamp_s: Option<u32>) {
        if let Some(latest) = self.ticks.replace(ticks) {
            let step_ms = 1000.0 * f64::from(ticks.wrapping_sub(latest).cast_signed()) / TICKS_PER_S;
            let by_clock_ms = stamp_s.zip(self.anchor).map_or(step_ms, |(stamp_s, (anchor_s, anchor_ms))| {
                anchor_ms + 1000.0 * (f64::from(stamp_s) - f64::from(anchor_s)) - self.series.elapsed_ms
            });
            if step_ms < 0.0 || (by_clock_ms - step_ms).abs() > 1000.0 * CLOCK_SLACK_S {
                // The strap's count started anew.
                self.series.skip(by_clock_ms.max(LONGEST_INTERVAL_MS));
            } else if step_ms > LONGEST_INTERVAL_MS {
                self.series.skip(step_ms);
            } else {
                self.series.push_interval(step_ms, None);
            }
        }
        self.anchor = stamp_s.map(|stamp_s| (stamp_s, self.series.elapsed_ms)).or(self.anchor);
    }
}

#[derive(Default)]
struct Activity {
    hrv: Series,
    beat_intervals: Series,
    raw_bbi: Series,
    stored: StoredBeats,
    /// The latest time stamp.
    clock_s: Option<u32>,
    /// When the timer was stopped, while it stands.
    stopped_s: Option<u32>,
}

impl Activity {
    fn count(&self) -> usize {
        [&self.hrv, &self.beat_intervals, &self.raw_bbi, &self.stored.series]
            .map(|series| series.beats.len())
            .iter()
            .sum()
    }

    fn read_message<'a>(&mut self, data: &mut Bytes<'a>, definition: Definition<'a>) -> Option<()> {
        let message = Message::parse(data, definition)?;
        if matches!(definition.message, RECORD | EVENT | BEAT_INTERVALS | RAW_BBI) {
            self.clock_s = message.u32s(TIMESTAMP_FIELD).next().or(self.clock_s);
        }
        let clock_s = self.clock_s;
        match definition.message {
            HRV => message.u16s(0).for_each(|ms| self.hrv.push_interval(ms.into(), clock_s)),
            BEAT_INTERVALS => message.u16s(1).for_each(|ms| self.beat_intervals.push_interval(ms.into(), clock_s)),
            RAW_BBI => message.u16s(1).for_each(|packed| self.raw_bbi.push_packed(packed, clock_s)),
            HR => self.stored.read(&message),
            EVENT if message.field(0) == [0] => self.read_timer_event(message.field(1)),
            _ => {}
        }
        Some(())
    }

    fn read_timer_event(&mut self, event_type: &[u8]) {
        const START: u8 = 0;
        const STOPS: [u8; 4] = [1, 4, 8, 9];
        let logs = [&mut self.hrv, &mut self.beat_intervals, &mut self.raw_bbi];
        match (event_type, self.stopped_s, self.clock_s) {
            ([stop], None, _) if STOPS.contains(stop) => {
                self.stopped_s = self.clock_s;
                logs.into_iter().for_each(|series| series.stopped_at_ms = series.elapsed_ms);
            }
            ([START], Some(stopped_s), Some(clock_s)) => {
                self.stopped_s = None;
                logs.into_iter().for_each(|series| series.resume(clock_s.saturating_sub(stopped_s).into()));
            }
            _ => {}
        }
    }

    /// The series that have beats, by the names of their messages. The one to read comes first.
    fn into_series(self) -> Vec<(&'static str, Series)> {
        let mut all = vec![
            ("hrv", self.hrv),
            ("beat_intervals", self.beat_intervals),
            ("hr", self.stored.series),
            ("raw_bbi", self.raw_bbi),
        ];
        all.retain(|(_, series)| !series.beats.is_empty());
        // A strap's beats are better than the optical ones of `raw_bbi`, unless they cover much less.
        let most = all.iter().map(|(_, series)| series.beats.len()).max().unwrap_or(0);
        all.sort_by_key(|(_, series)| 2 * series.beats.len() < most);
        all
    }

    /// Reads the messages of one file of a chain. `None` where they break off.
    fn read_messages(&mut self, mut data: Bytes) -> Option<()> {
        let mut definitions = [None; 16];
        while let Some(header) = data.u8().filter(|_| self.count() <= limits::MAX_MARKS) {
            if header & 0x80 != 0 {
                // A compressed header holds the low five bits of the time, which roll over.
                self.clock_s =
                    self.clock_s.map(|clock| clock.saturating_add(u32::from(header).wrapping_sub(clock) & 31));
                self.read_message(&mut data, definitions[usize::from(header >> 5 & 3)]?)?;
            } else if header & 0x40 != 0 {
                definitions[usize::from(header & 15)] = Some(Definition::parse(&mut data, header & 0x20 != 0)?);
            } else {
                self.read_message(&mut data, definitions[usize::from(header & 15)]?)?;
            }
        }
        Some(())
    }

    /// Reads the next file of a chain. `None` unless it is whole and has its checksum.
    fn read_file(&mut self, rest: &mut Bytes) -> Option<()> {
        let start = rest.0;
        let header = rest.take(usize::from(*start.first()?))?;
        // A device that lost power leaves the size at 0.
        let size = Bytes(header.get(4..)?).u32().filter(|&size| size > 0).map_or(usize::MAX, |size| size as usize);
        self.read_messages(Bytes(rest.take(size.min(rest.0.len()))?))?;
        rest.u16()?;
        let add = |crc: u16, &byte: &u8| (0..8).fold(crc ^ u16::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xa001));
        (start[..start.len() - rest.0.len()].iter().fold(0, add) == 0).then_some(())
    }
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let file = &record.main;
    let bytes = limits::load(file, limits::MAX_LOADED_BYTES)?;
    let mut activity = Activity::default();
    let mut rest = Bytes(&bytes);
    let mut is_sound = recognises(file, &bytes);
    while is_sound && recognises(file, rest.0) {
        is_sound = activity.read_file(&mut rest).is_some();
    }
    limits::check_marks(file.name(), activity.count())?;
    let mut all = activity.into_series().into_iter();
    let Some((message, series)) = all.next() else {
        let no_intervals =
            format!("{} holds no RR intervals; record with a chest strap and HRV logging on.", file.name());
        return Err(if is_sound {
            Error::Unreadable(no_intervals)
        } else {
            damaged(file, "its FIT messages cannot be read")
        });
    };
    let mut notes = Vec::new();
    if !is_sound {
        notes.push("The file is cut short or lacks its checksum; the intervals that could be read are used.".into());
    }
    for (other, Series { beats, .. }) in all {
        let count = beats.len();
        notes.push(format!(
            "The beats come from the {message} messages; the {count} in {other} messages were left out."
        ));
    }
    if series.flagged > 0 {
        notes.push(format!("Intervals that the sensor gave with low confidence ({}) were left out.", series.flagged));
    }
    if let holes @ 1.. = series.beats.holes.len() {
        notes.push(format!("The recording has pauses ({holes}), across which no interval is counted."));
    }
    Ok(Recording { format: "FIT".into(), beats: Some(series.beats), notes, ..Default::default() })
}
