//! Philips's XLI compression: for each lead, second differences that are packed by LZW with codes of 10 bits.

use crate::formats::bytes::Bytes;
use std::ops::Range;

const CODE_BITS: usize = 10;
const END_CODE: usize = (1 << CODE_BITS) - 1;
const LITERAL_CODES: usize = 256;
/// Added to each stored difference.
const BIAS: i16 = 64;

/// The next lead of `stream`. `None` if it is damaged, or has other than `length` samples.
pub fn next_lead(stream: &mut Bytes, length: usize) -> Option<Vec<i16>> {
    let packed_bytes = stream.u32()?;
    let _unused = stream.u16()?;
    let first_difference = stream.i16()?;
    let mut bytes = expand(stream.take(packed_bytes as usize)?, 2 * length)?;
    // Some writers leave out the last byte, which no sample depends on.
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    if bytes.len() != 2 * length {
        return None;
    }
    let (high_bytes, low_bytes) = bytes.split_at(length);
    let mut samples: Vec<i16> =
        high_bytes.iter().zip(low_bytes).map(|(&high, &low)| i16::from_be_bytes([high, low])).collect();

    // Two samples are stored as they are. Each later word holds the difference for the sample after it.
    let mut difference = first_difference;
    for index in 2..length {
        let predicted = samples[index - 1].wrapping_mul(2).wrapping_sub(samples[index - 2]);
        let next_difference = samples[index].wrapping_sub(BIAS);
        samples[index] = predicted.wrapping_sub(difference);
        difference = next_difference;
    }
    Some(samples)
}

fn codes(packed: &[u8]) -> impl Iterator<Item = usize> {
    (0..packed.len() * 8 / CODE_BITS).map(|index| {
        // A code starts at an even bit, so it lies within two bytes.
        let bit = index * CODE_BITS;
        let pair = u16::from_be_bytes([packed[bit / 8], packed[bit / 8 + 1]]);
        usize::from(pair << (bit % 8) >> (16 - CODE_BITS))
    })
}

/// Undoes LZW. `None` for a code that is not yet defined, or for more than `limit` bytes.
fn expand(packed: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    // Each entry is an earlier string with the byte after it, so it is a range of the output.
    let mut table: Vec<Range<usize>> = Vec::new();
    for code in codes(packed).take_while(|&code| code != END_CODE) {
        let start = bytes.len();
        match code.checked_sub(LITERAL_CODES) {
            None => bytes.push(code as u8),
            // Byte by byte, since the newest entry ends in the first byte that is written here.
            Some(entry) => table.get(entry)?.clone().for_each(|index| bytes.push(bytes[index])),
        }
        if bytes.len() > limit {
            return None;
        }
        if LITERAL_CODES + table.len() < END_CODE {
            table.push(start..bytes.len() + 1);
        }
    }
    Some(bytes)
}
