//! Character encodings. UTF-16 is converted as it is read; all else stays bytes until a cell is wanted as text.

use crate::{InputFile, Result};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BLOCK_BYTES: usize = 1 << 18;

/// A file's text in blocks, without its byte-order mark, in an encoding that contains ASCII.
pub struct Blocks {
    file: InputFile,
    offset: u64,
    utf16: Option<Decoder>,
}

impl Blocks {
    pub fn new(file: &InputFile) -> Result<Self> {
        let (encoding, mark) = encoding_of(&file.read(0, 512)?);
        let utf16 = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        Ok(Self { file: file.clone(), offset: mark as u64, utf16 })
    }

    /// Appends the next block, or returns false at the end of the file.
    pub fn append_to(&mut self, text: &mut Vec<u8>) -> Result<bool> {
        let block = self.file.read(self.offset, BLOCK_BYTES)?;
        self.offset += block.len() as u64;
        match &mut self.utf16 {
            None => text.extend_from_slice(&block),
            Some(decoder) => {
                let mut converted = String::with_capacity(2 * block.len() + 16);
                let _ = decoder.decode_to_string(&block, &mut converted, false);
                text.extend_from_slice(converted.as_bytes());
            }
        }
        Ok(!block.is_empty())
    }
}

/// The encoding and the length of its mark. UTF-16 without a mark shows in its zero bytes.
fn encoding_of(start: &[u8]) -> (&'static Encoding, usize) {
    let ascii_at = |low: usize| {
        let pairs = start.chunks_exact(2);
        let count = pairs.len();
        10 * pairs.filter(|pair| pair[1 - low] == 0 && (9..127).contains(&pair[low])).count() > 8 * count
            && start.chunks_exact(2).any(|pair| matches!(pair[low], b'\n' | b'\r' | b','))
    };
    match Encoding::for_bom(start) {
        Some(marked) => marked,
        None if ascii_at(0) => (UTF_16LE, 0),
        None if ascii_at(1) => (UTF_16BE, 0),
        None => (UTF_8, 0),
    }
}

/// The start of a file as text, or `None` if those bytes are not text.
pub fn opening_text(start: &[u8]) -> Option<String> {
    let (encoding, mark) = encoding_of(start);
    let body = &start[mark..];
    // A byte becomes at most three of text, so this many controls settle it without decoding.
    let padding = body.iter().rev().take_while(|byte| matches!(byte, 0 | 0x1a)).count();
    let controls = body[..body.len() - padding].iter().filter(|byte| matches!(byte, 0..=8 | 14..=31)).count();
    if encoding == UTF_8 && controls > 3 * body.len() / 100 {
        return None;
    }
    let text = if encoding == UTF_8 { to_text(body) } else { encoding.decode_without_bom_handling(body).0.into() };
    let text = text.trim_end_matches(['\0', '\x1a']);
    let controls = text.chars().filter(|letter| letter.is_control() && !letter.is_whitespace()).count();
    (controls <= text.len() / 100 && !text.trim().is_empty()).then(|| text.into())
}

/// Reads UTF-8, and as Windows-1252 whatever is not UTF-8.
pub fn to_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
