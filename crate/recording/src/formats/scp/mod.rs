//! SCP-ECG (EN 1064): resting ECGs in numbered sections.

mod huffman;
mod lead_codes;
mod rebuild;

use super::bytes::Bytes;
use super::fields::{damaged, no_waveform, time_of_day};
use super::leads::{Strip, assemble, measurement};
use crate::{Channel, InputFile, ReadOptions, RecordFiles, Recording, Result, limits};
use huffman::Coding;
use numerics::{Hertz, Seconds};
use rebuild::Complexes;

const MAX_BYTES: u64 = 32 << 20;
const RECORD_HEADER_BYTES: usize = 6;
const SECTION_HEADER_BYTES: usize = 16;
const MAX_DECIMATION: u16 = 16;
const ACQUISITION: u16 = 1;
const HUFFMAN_TABLES: u16 = 2;
const LEADS: u16 = 3;
const COMPLEXES: u16 = 4;
const REFERENCE_BEAT: u16 = 5;
const RHYTHM: u16 = 6;
const MEASUREMENTS: u16 = 7;

pub fn recognises(file: &InputFile, head: &[u8]) -> bool {
    let states_its_size =
        head.get(2..6) == Some(&(file.size() as u32).to_le_bytes()) && head.get(8..10) == Some(&[0, 0]);
    head.get(16..22) == Some(b"SCPECG")
        || states_its_size && head.get(22..24) == Some(&[0, 0]) && head.get(32..34) == Some(&[1, 0])
}

/// The contents of the section whose header is at `offset`, or as much as the file holds.
fn section_at(bytes: &[u8], offset: usize) -> Option<Bytes<'_>> {
    let rest = bytes.get(offset..)?;
    let length = Bytes(rest.get(4..)?).u32()? as usize;
    rest.get(SECTION_HEADER_BYTES..length.min(rest.len())).map(Bytes)
}

fn section(bytes: &[u8], wanted: u16) -> Option<Bytes<'_>> {
    let mut pointers = section_at(bytes, RECORD_HEADER_BYTES)?;
    loop {
        let (id, length, position) = (pointers.u16()?, pointers.u32()?, pointers.u32()?);
        if id == wanted && length > 0 {
            return section_at(bytes, (position as usize).checked_sub(1)?);
        }
    }
}

struct Lead {
    /// The number of its first sample, from 1.
    first: i64,
    length: usize,
    name: String,
}

/// The leads, and whether a reference beat was subtracted from them.
fn parse_leads(mut section: Bytes) -> Option<(Vec<Lead>, bool)> {
    let (count, flags) = (section.u8()?, section.u8()?);
    let lead = |_| {
        let (first, last, code) = (section.u32()?, section.u32()?, section.u8()?);
        let length = last.checked_sub(first)?.saturating_add(1) as usize;
        Some(Lead { first: first.into(), length, name: lead_codes::name_of(code) })
    };
    Some(((0..count).map(lead).collect::<Option<_>>()?, flags & 1 != 0))
}

/// Section 5 or 6.
struct Waveforms<'a> {
    step_nv: u16,
    interval_us: u16,
    difference_order: u8,
    /// Before version 3, 1 for bimodal compression. From version 3, 0 for no Huffman coding.
    mode: u8,
    leads: Vec<&'a [u8]>,
}

impl<'a> Waveforms<'a> {
    fn parse(mut section: Bytes<'a>, lead_count: usize) -> Option<Self> {
        let (step_nv, interval_us, difference_order, mode) =
            (section.u16()?, section.u16()?, section.u8()?, section.u8()?);
        let mut lengths = Bytes(section.take(2 * lead_count)?);
        let leads = (0..lead_count).map(|_| section.take(lengths.u16()?.into())).collect::<Option<_>>()?;
        (step_nv > 0 && interval_us > 0 && difference_order <= 2).then_some(Self {
            step_nv,
            interval_us,
            difference_order,
            mode,
            leads,
        })
    }

    fn nanovolts(&self, coding: &Coding, lead: usize, count: usize) -> Vec<f64> {
        let samples = coding.decode(self.leads[lead], count, self.difference_order);
        samples.into_iter().map(|sample| f64::from(sample) * f64::from(self.step_nv)).collect()
    }
}

/// How the rhythm data were reduced.
struct Compression<'a> {
    coding: Coding,
    complexes: Complexes,
    subtracted: Option<Waveforms<'a>>,
    decimation: u16,
}

impl<'a> Compression<'a> {
    fn parse(bytes: &'a [u8], rhythm: &Waveforms, is_subtracted: bool) -> Option<Self> {
        let is_version_3 = *bytes.get(RECORD_HEADER_BYTES + 9)? >= 30;
        let coding = match section(bytes, HUFFMAN_TABLES) {
            Some(tables) => Coding::parse(tables)?,
            None if is_version_3 && rhythm.mode != 0 => Coding::default_table(),
            None => Coding::Words,
        };
        let is_bimodal = !is_version_3 && rhythm.mode == 1;
        if !is_subtracted && !is_bimodal {
            return Some(Self { coding, complexes: Complexes::default(), subtracted: None, decimation: 1 });
        }
        let reference = Waveforms::parse(section(bytes, REFERENCE_BEAT)?, rhythm.leads.len())?;
        let complexes = Complexes::parse(section(bytes, COMPLEXES)?)?;
        let decimation = rhythm.interval_us / reference.interval_us;
        (decimation <= MAX_DECIMATION && decimation * reference.interval_us == rhythm.interval_us).then_some(Self {
            coding,
            complexes: if is_bimodal { complexes } else { complexes.without_protection() },
            subtracted: is_subtracted.then_some(reference),
            decimation,
        })
    }

    fn millivolts(&self, rhythm: &Waveforms, index: usize, lead: &Lead) -> Vec<f64> {
        let mut samples = rhythm.nanovolts(&self.coding, index, lead.length);
        if self.decimation > 1 {
            samples = self.complexes.undecimate(&samples, lead.first, lead.length, self.decimation.into());
        }
        if let Some(reference) = &self.subtracted {
            self.complexes.add_reference(
                &mut samples,
                lead.first,
                &reference.nanovolts(&self.coding, index, lead.length),
            );
        }
        samples.iter_mut().for_each(|sample| *sample /= 1e6);
        samples
    }
}

pub fn open(record: &RecordFiles, _options: &ReadOptions) -> Result<Recording> {
    let file = &record.main;
    let bytes = limits::load(file, MAX_BYTES)?;
    let (leads, is_subtracted) = (section(&bytes, LEADS).and_then(parse_leads).filter(|(leads, _)| !leads.is_empty()))
        .ok_or_else(|| damaged(file, "its SCP-ECG list of leads cannot be read"))?;
    limits::check_loaded_samples(file.name(), leads.iter().map(|lead| lead.length as u64).sum())?;
    let rhythm = Waveforms::parse(section(&bytes, RHYTHM).ok_or_else(|| no_waveform(file))?, leads.len())
        .ok_or_else(|| damaged(file, "its rhythm data are cut short or badly described"))?;
    let compression = Compression::parse(&bytes, &rhythm, is_subtracted)
        .ok_or_else(|| damaged(file, "the tables or reference beat of its compression cannot be read"))?;
    let rate = Hertz(1e6 * f64::from(compression.decimation) / f64::from(rhythm.interval_us));
    let step_mv = (compression.decimation == 1 && !is_subtracted).then_some(f64::from(rhythm.step_nv) / 1e6);

    let (mut strips, mut notes) = (Vec::new(), Vec::new());
    for (index, lead) in leads.iter().enumerate() {
        let samples = compression.millivolts(&rhythm, index, lead);
        if samples.is_empty() {
            return Err(damaged(file, "a lead cannot be decoded"));
        }
        if samples.len() + usize::from(compression.decimation) <= lead.length {
            notes.push(format!("Lead {} holds {} of its {} samples.", index + 1, samples.len(), lead.length));
        }
        let channel = Channel::from_samples(&lead.name, "mV", rate, samples).with_resolution(step_mv);
        strips.push(Strip { start_s: lead.first as f64 / rate.0, channel });
    }
    if compression.decimation > 1 {
        notes.push("The file's compression is lossy: samples between the QRS complexes are interpolated.".into());
    }
    if !has_its_checksum(&bytes) {
        notes.push("The file does not have its stated checksum; it may be edited or damaged.".into());
    }
    let mut recording = assemble(file.name(), "SCP-ECG", strips)?;
    recording.notes.extend(notes);
    recording.start_clock = section(&bytes, ACQUISITION).and_then(acquisition_time);
    recording.comments = section(&bytes, MEASUREMENTS).and_then(measurements).unwrap_or_default();
    Ok(recording)
}

/// The first two bytes are the CRC-CCITT of the rest of the record.
fn has_its_checksum(bytes: &[u8]) -> bool {
    let mut header = Bytes(bytes);
    let (Some(stated), Some(length)) = (header.u16(), header.u32()) else { return false };
    let add =
        |crc: u16, &byte: &u8| (0..8).fold(crc ^ u16::from(byte) << 8, |crc, _| (crc << 1) ^ ((crc >> 15) * 0x1021));
    bytes.get(2..length as usize).is_some_and(|record| record.iter().fold(0xffff, add) == stated)
}

/// The only field that is taken from the section that identifies the patient.
fn acquisition_time(mut section: Bytes) -> Option<Seconds> {
    const TIME_TAG: u8 = 26;
    loop {
        let (tag, length) = (section.u8()?, section.u16()?);
        if let (TIME_TAG, &[hours, minutes, seconds, ..]) = (tag, section.take(length.into())?) {
            return time_of_day(hours.into(), minutes.into(), seconds.into());
        }
    }
}

/// The first block of measurements, which is that of the reference beat.
fn measurements(mut section: Bytes) -> Option<Vec<String>> {
    /// This and higher values say why there is no measurement.
    const FIRST_CODE: i16 = 19_999;
    let (_blocks, _spikes) = (section.u8().filter(|&blocks| blocks > 0)?, section.u8()?);
    let [rr, _pp, p_onset, _p_end, qrs_onset, qrs_end, t_end, p_axis, qrs_axis, t_axis] =
        [(); 10].map(|()| section.i16().filter(|&value| value < FIRST_CODE).map(f64::from));
    let between = |start: Option<f64>, end: Option<f64>| Some(end? - start?);
    let values = [
        ("RR interval", rr, "ms"),
        ("PR interval", between(p_onset, qrs_onset), "ms"),
        ("QRS duration", between(qrs_onset, qrs_end), "ms"),
        ("QT interval", between(qrs_onset, t_end), "ms"),
        ("P axis", p_axis, "deg"),
        ("QRS axis", qrs_axis, "deg"),
        ("T axis", t_axis, "deg"),
    ];
    Some(values.into_iter().filter_map(|(name, value, unit)| Some(measurement(name, value?, unit))).collect())
}
