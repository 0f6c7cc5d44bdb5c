//! The variables of a Level 5 MAT-file (MathWorks, MAT-File Format), of which numbers stay in the file.

use crate::formats::fields::{damaged, decode_text, padded_text};
use crate::stored::{CachedFile, Calibration, Encoding, Framed, Inflated, Layout, Number, NumberKind, Part, Wrapping};
use crate::{InputFile, Result, SampleSource, limits};
use numerics::SampleIndex;

const HEADER_BYTES: u64 = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;
const MAX_DEPTH: usize = 8;
const MAX_ARRAYS: usize = 100_000;
const MAX_TEXT_BYTES: u64 = 16 << 10;
const MAX_NAME_CHARACTERS: usize = 63;

/// A real matrix, stored column by column.
#[derive(Clone)]
pub struct Matrix {
    /// Such as `ecg`, `data.fs` or `leads{2}`.
    pub path: String,
    rows: u64,
    columns: u64,
    file: CachedFile,
    offset: u64,
    number: Number,
}

impl Matrix {
    /// The longer side, which is taken for time.
    pub fn length(&self) -> u64 {
        self.rows.max(self.columns)
    }

    pub fn width(&self) -> u64 {
        self.rows.min(self.columns)
    }

    /// One of the [`Self::width`] series.
    pub fn series(&self, index: u64) -> Framed {
        let encoding = Encoding::of(self.number);
        let layout = if self.rows >= self.columns {
            Layout::interleaved(encoding, self.offset + index * self.rows * self.number.bytes as u64, 0, 1)
        } else {
            Layout::interleaved(encoding, self.offset, index as usize, self.rows as usize)
        };
        Framed { file: self.file.clone(), layout, calibration: Calibration::NONE }
    }

    /// Up to `count` values from the start of a series.
    pub fn values(&self, index: u64, count: u64) -> Result<Vec<f64>> {
        let mut values = vec![0.0; count.min(self.length()) as usize];
        self.series(index).read(SampleIndex(0), &mut values)?;
        Ok(values)
    }
}

#[derive(Default)]
pub struct Variables {
    pub matrices: Vec<Matrix>,
    /// Each row of each character array, with the array's path.
    pub texts: Vec<(String, String)>,
    arrays_seen: usize,
}

/// A tagged element, whose data lie at `offset`.
#[derive(Clone, Copy)]
struct Element {
    kind: u32,
    offset: u64,
    length: u64,
}

/// Reads the elements between two offsets.
struct Elements {
    file: CachedFile,
    big_endian: bool,
    position: u64,
    end: u64,
}

impl Elements {
    fn word(&self, bytes: [u8; 4]) -> u32 {
        if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    fn is_finished(&self) -> bool {
        self.position + 8 > self.end
    }

    fn next(&mut self) -> Result<Element> {
        let cut_short = || damaged(self.file.file(), "a variable is cut short");
        let tag = self.file.fetch(self.position, 8)?;
        let &[first, second] = tag.as_chunks().0 else { return Err(cut_short()) };
        let (first, second) = (self.word(first), u64::from(self.word(second)));
        // Up to four bytes of data share the tag's eight, and their length shares a word with their type.
        let (element, size) = match u64::from(first >> 16) {
            0 if first == COMPRESSED => (Element { kind: first, offset: self.position + 8, length: second }, second),
            0 => (Element { kind: first, offset: self.position + 8, length: second }, second.next_multiple_of(8)),
            length => (Element { kind: first & 0xffff, offset: self.position + 4, length: length.min(4) }, 0),
        };
        if element.offset + element.length > self.end {
            return Err(cut_short());
        }
        self.position += 8 + size;
        Ok(element)
    }

    fn next_bytes(&mut self, limit: u64) -> Result<Vec<u8>> {
        let element = self.next()?;
        Ok(self.file.fetch(element.offset, element.length.min(limit) as usize)?.to_vec())
    }

    fn next_words(&mut self) -> Result<Vec<u32>> {
        Ok(self.next_bytes(128)?.as_chunks().0.iter().map(|&bytes| self.word(bytes)).collect())
    }

    fn inside(&self, element: Element) -> Self {
        Self { file: self.file.clone(), position: element.offset, end: element.offset + element.length, ..*self }
    }

    /// The elements of a compressed one, whose size shows in its first eight bytes.
    fn unpacked(&self, element: Element, unpacked_bytes: &mut u64) -> Result<Self> {
        let part = Part { file: self.file.clone(), offset: element.offset, length: element.length };
        let with_size =
            |size| InputFile::new(&self.file.file().path, Inflated::new(part.clone(), Wrapping::Zlib, size));
        let end = 8 + u64::from(self.word(with_size(8).read(0, 8)?.as_chunks().0[1]));
        *unpacked_bytes += end;
        if *unpacked_bytes > limits::MAX_UNPACKED_BYTES {
            let limit = limits::size_in_words(limits::MAX_UNPACKED_BYTES);
            return Err(limits::exceeded(self.file.file().name(), "unpacks to too much", &limit));
        }
        Ok(Self { file: CachedFile::new(&with_size(end)), position: 0, end, ..*self })
    }

    fn number_type(&self, element: Element) -> Option<Number> {
        let (kind, bytes) = match element.kind {
            1 => (NumberKind::Signed, 1),
            2 | 16 => (NumberKind::Unsigned, 1),
            3 => (NumberKind::Signed, 2),
            4 | 17 => (NumberKind::Unsigned, 2),
            5 => (NumberKind::Signed, 4),
            6 | 18 => (NumberKind::Unsigned, 4),
            7 => (NumberKind::Float, 4),
            9 => (NumberKind::Float, 8),
            12 => (NumberKind::Signed, 8),
            13 => (NumberKind::Unsigned, 8),
            _ => return None,
        };
        Some(Number { kind, bytes, big_endian: self.big_endian })
    }
}

impl Variables {
    pub fn read(file: &InputFile) -> Result<Self> {
        let big_endian = file.read(HEADER_BYTES - 2, 2)? == b"MI";
        let mut elements =
            Elements { file: CachedFile::new(file), big_endian, position: HEADER_BYTES, end: file.size() };
        let (mut variables, mut unpacked_bytes) = (Self::default(), 0);
        while !elements.is_finished() {
            let element = elements.next()?;
            if element.kind == COMPRESSED {
                let mut unpacked = elements.unpacked(element, &mut unpacked_bytes)?;
                let element = unpacked.next()?;
                variables.read_array(&unpacked, element, None, 0)?;
            } else {
                variables.read_array(&elements, element, None, 0)?;
            }
        }
        Ok(variables)
    }

    /// Skips what cannot be a signal: objects, and sparse, complex, logical or many-sided arrays.
    fn read_array(&mut self, parent: &Elements, element: Element, path: Option<String>, depth: usize) -> Result<()> {
        const CELL: u32 = 1;
        const STRUCT: u32 = 2;
        const CHARACTERS: u32 = 4;
        const COMPLEX_OR_LOGICAL: u32 = 0x0a00;
        self.arrays_seen += 1;
        if self.arrays_seen + self.texts.len() > MAX_ARRAYS {
            return Err(limits::exceeded(parent.file.file().name(), "holds too many arrays", &MAX_ARRAYS.to_string()));
        }
        if element.kind != MATRIX || element.length == 0 || depth > MAX_DEPTH {
            return Ok(());
        }
        let mut parts = parent.inside(element);
        let flags = parts.next_words()?.first().copied().unwrap_or(0);
        let class = flags & 0xff;
        if !matches!(class, CELL | STRUCT | CHARACTERS | 6..=15) || flags & COMPLEX_OR_LOGICAL != 0 {
            return Ok(());
        }
        let sides = parts.next_words()?;
        let name = padded_text(&parts.next_bytes(MAX_NAME_CHARACTERS as u64)?);
        let path = path.unwrap_or(name);
        match class {
            // The unnamed variable holds the insides of MATLAB's objects.
            _ if path.is_empty() || sides.contains(&0) => Ok(()),
            CELL => self.read_members(parts, depth, |index| format!("{path}{{{}}}", index + 1)),
            STRUCT => {
                let width = parts.next_words()?.first().map_or(1, |&width| width.max(1) as usize);
                let names = parts.next_bytes(MAX_TEXT_BYTES << 4)?;
                let count = (names.len() / width).max(1);
                let is_single = sides.iter().all(|&side| side == 1);
                self.read_members(parts, depth, |index| {
                    let name = names.chunks(width).nth(index % count).unwrap_or_default();
                    let field = padded_text(&name[..name.len().min(MAX_NAME_CHARACTERS)]);
                    if is_single { format!("{path}.{field}") } else { format!("{path}({}).{field}", index / count + 1) }
                })
            }
            _ => self.read_values(parts, path, &sides, class == CHARACTERS),
        }
    }

    fn read_members(&mut self, mut parts: Elements, depth: usize, path_of: impl Fn(usize) -> String) -> Result<()> {
        let mut index = 0;
        while !parts.is_finished() {
            let member = parts.next()?;
            self.read_array(&parts, member, Some(path_of(index)), depth + 1)?;
            index += 1;
        }
        Ok(())
    }

    fn read_values(&mut self, mut parts: Elements, path: String, sides: &[u32], is_text: bool) -> Result<()> {
        let data = parts.next()?;
        let long_sides: Vec<u64> = sides.iter().filter(|&&side| side > 1).map(|&side| side.into()).collect();
        let (Some(number), ..=2) = (parts.number_type(data), long_sides.len()) else { return Ok(()) };
        if is_text {
            let bytes = parts.file.fetch(data.offset, data.length.min(MAX_TEXT_BYTES) as usize)?;
            // The rows take turns character by character, so UTF-8 is decoded before they are parted.
            let is_utf8 = data.kind == UTF8;
            let codes: Vec<u32> = if is_utf8 {
                decode_text(&bytes).chars().map(u32::from).collect()
            } else {
                bytes.chunks_exact(number.bytes).map(|code| number.decode(code) as u32).collect()
            };
            let rows = sides.first().map_or(1, |&rows| rows as usize);
            for row in 0..rows.min(codes.len()).min(limits::MAX_CHANNELS) {
                let codes = codes[row..].iter().step_by(rows).take(MAX_NAME_CHARACTERS);
                let text: Vec<u8> = match number.bytes {
                    1 if !is_utf8 => codes.map(|&code| code as u8).collect(),
                    _ => codes.filter_map(|&code| char::from_u32(code)).collect::<String>().into(),
                };
                self.texts.push((path.clone(), padded_text(&text)));
            }
            return Ok(());
        }
        let [rows, columns] = [0, 1].map(|side| long_sides.get(side).copied().unwrap_or(1));
        if rows * columns != data.length / number.bytes as u64 {
            return Err(damaged(parts.file.file(), "a matrix does not have its stated size"));
        }
        self.matrices.push(Matrix { path, rows, columns, file: parts.file, offset: data.offset, number });
        Ok(())
    }
}
