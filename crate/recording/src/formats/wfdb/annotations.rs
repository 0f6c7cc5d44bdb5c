//! Annotation files in the MIT format, after annot(5) of the WFDB Applications Guide.

use crate::formats::fields::{damaged, finite_number, padded_text};
use crate::{Error, InputFile, Mark, Result, limits};
use numerics::Hertz;
use std::collections::BTreeMap;

/// The symbol of each annotation code, with a blank where none is assigned.
const SYMBOLS: &[u8; 42] = b" NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
const NOTE: u16 = 22;
const LAST_ANNOTATION_CODE: u16 = 49;
pub const SKIP: u16 = 59;
const NUM: u16 = 60;
pub const SUB: u16 = 61;
const CHN: u16 = 62;
pub const AUX: u16 = 63;

pub fn code_of(symbol: u8) -> u16 {
    SYMBOLS.iter().position(|&known| known == symbol).map_or(NOTE, |code| code as u16)
}

enum Entry<'a> {
    Annotation { code: u16, interval: i64 },
    Skip(i64),
    Number(i8),
    Subtype(i8),
    Channel(u8),
    Aux(&'a [u8]),
    End,
}

/// Removes the next entry from `bytes`. `None` where they run out.
fn take_entry<'a>(bytes: &mut &'a [u8]) -> Option<Entry<'a>> {
    let word = u16::from_le_bytes(bytes.split_off(..2)?.try_into().ok()?);
    let (code, value) = (word >> 10, word & 1023);
    Some(match code {
        _ if word == 0 => Entry::End,
        SKIP => {
            // The high half comes first, as on the PDP-11.
            let halves = bytes.split_off(..4)?;
            Entry::Skip(i32::from_le_bytes([halves[2], halves[3], halves[0], halves[1]]).into())
        }
        NUM => Entry::Number(value as i8),
        SUB => Entry::Subtype(value as i8),
        CHN => Entry::Channel(value as u8),
        AUX => Entry::Aux(&bytes.split_off(..usize::from(value).next_multiple_of(2))?[..value.into()]),
        _ => Entry::Annotation { code, interval: value.into() },
    })
}

/// Whether bytes open as an annotation file could. The format has no signature.
pub fn may_be_annotation_file(mut head: &[u8]) -> bool {
    let is_text = head.starts_with(b"\xff\xfe")
        || head.starts_with(b"\xfe\xff")
        || head.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace());
    let (mut known, mut unknown) = (0, 0);
    while let Some(entry) = take_entry(&mut head) {
        match entry {
            Entry::End => return !is_text && head.iter().all(|&byte| byte == 0) && unknown <= known,
            Entry::Annotation { code: 1..=LAST_ANNOTATION_CODE, .. } => known += 1,
            Entry::Annotation { .. } => unknown += 1,
            _ => {}
        }
    }
    !is_text && known > 20 * unknown
}

/// Whether a file that no other reader claims is best taken for annotations.
pub fn is_annotation_file(file: &InputFile, head: &[u8]) -> bool {
    let is_terminated =
        || file.size().is_multiple_of(2) && file.read(file.size().saturating_sub(2), 2).is_ok_and(|end| end == [0, 0]);
    match file.extension().as_str() {
        "dat" | "xyz" | "mat" | "fhr" | "hea" | "eeg" => false,
        "atr" | "qrs" => may_be_annotation_file(head),
        _ => may_be_annotation_file(head) && head.iter().any(|&byte| byte != 0) && is_terminated(),
    }
}

/// Reads all marks. Their times count frames at `frame_rate`, unless the file states its own resolution.
pub fn read_marks(file: &InputFile, frame_rate: Option<Hertz>) -> Result<Vec<Mark>> {
    let bytes = limits::load(file, limits::MAX_LOADED_BYTES)?;
    let (mut marks, mut codes) = parse(file, &bytes)?;
    let definitions = Definitions::take(&mut marks, &mut codes);
    let Some(rate_hz) = definitions.rate_hz.or(frame_rate.map(|rate| rate.0)) else {
        return Err(Error::Incomplete(format!(
            "{} holds annotations that count samples at an unknown rate; add {}.hea, or give the rate.",
            file.name(),
            file.stem()
        )));
    };
    limits::check_rate(file.name(), rate_hz)?;
    for (mark, code) in marks.iter_mut().zip(codes) {
        mark.time_s = mark.sample as f64 / rate_hz;
        mark.symbol = definitions.symbol(code);
    }
    Ok(marks)
}

/// The marks, still without time and symbol, and the code of each.
fn parse(file: &InputFile, mut bytes: &[u8]) -> Result<(Vec<Mark>, Vec<u16>)> {
    let (mut marks, mut codes) = (Vec::<Mark>::new(), Vec::new());
    let mut sample = 0;
    while let Some(entry) = take_entry(&mut bytes) {
        match (entry, marks.last_mut()) {
            (Entry::End, _) if bytes.iter().all(|&byte| byte == 0) => break,
            (Entry::End, _) => return Err(damaged(file, "its annotations go on after their end mark")),
            (Entry::Skip(interval) | Entry::Annotation { code: 0, interval }, _) => sample += interval,
            (Entry::Annotation { code, interval }, previous) => {
                sample += interval;
                // Channel and number hold until they are changed.
                let (channel, number) = previous.map_or((0, 0), |mark| (mark.channel, mark.number));
                limits::check_marks(file.name(), marks.len() + 1)?;
                marks.push(Mark { sample, channel, number, ..Default::default() });
                codes.push(code);
            }
            (Entry::Number(number), Some(mark)) => mark.number = number,
            (Entry::Subtype(subtype), Some(mark)) => mark.subtype = subtype,
            (Entry::Channel(channel), Some(mark)) => mark.channel = channel,
            (Entry::Aux(text), Some(mark)) => mark.aux = padded_text(text),
            (_, None) => {}
        }
    }
    Ok((marks, codes))
}

/// What the notes at the very start of a file say about the rest.
#[derive(Default)]
struct Definitions {
    rate_hz: Option<f64>,
    symbols: BTreeMap<u16, String>,
}

impl Definitions {
    fn take(marks: &mut Vec<Mark>, codes: &mut Vec<u16>) -> Self {
        let mut definitions = Self::default();
        let mut in_table = false;
        let mut count = 0;
        for (mark, _) in marks.iter().zip(&*codes).take_while(|(mark, code)| mark.sample == 0 && **code == NOTE) {
            let mut words = mark.aux.split_whitespace();
            if let Some(rate) = mark.aux.strip_prefix("## time resolution:") {
                definitions.rate_hz = finite_number(rate);
            } else if mark.aux.starts_with("## ") {
                in_table = mark.aux == "## annotation type definitions";
            } else if !in_table {
                break;
            } else if let (Some(Ok(code)), Some(symbol)) = (words.next().map(str::parse), words.next()) {
                definitions.symbols.insert(code, symbol.into());
            }
            count += 1;
        }
        marks.drain(..count);
        codes.drain(..count);
        definitions
    }

    fn symbol(&self, code: u16) -> String {
        let standard = SYMBOLS.get(usize::from(code)).filter(|&&symbol| symbol != b' ');
        (self.symbols.get(&code).cloned())
            .or(standard.map(|&symbol| char::from(symbol).into()))
            .unwrap_or_else(|| format!("[{code}]"))
    }
}
