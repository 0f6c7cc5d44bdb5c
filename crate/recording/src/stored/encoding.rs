//! The ways in which samples are laid into bytes.

/// Little-endian unless named otherwise. The packed forms are WFDB's formats of the same numbers (signal(5)).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    I8,
    U8,
    I16,
    I16BigEndian,
    U16,
    I24,
    I32,
    Packed212,
    Packed310,
    Packed311,
    Other(Number),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberKind {
    Signed,
    Unsigned,
    Float,
}

/// An integer of 1 to 8 bytes, or a float of 4 or 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub kind: NumberKind,
    pub bytes: usize,
    pub big_endian: bool,
}

impl Number {
    /// An infinite float is taken for a missing sample.
    pub fn decode(self, bytes: &[u8]) -> f64 {
        let word = unsigned(bytes, self.big_endian);
        let spare_bits = 64 - 8 * self.bytes;
        let value = match self.kind {
            NumberKind::Unsigned => word as f64,
            NumberKind::Signed => ((word << spare_bits) as i64 >> spare_bits) as f64,
            NumberKind::Float if self.bytes == 4 => f32::from_bits(word as u32).into(),
            NumberKind::Float => f64::from_bits(word),
        };
        if value.is_finite() { value } else { f64::NAN }
    }
}

/// The whole number in up to eight bytes.
pub fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

impl Encoding {
    /// The quickest encoding that reads such numbers.
    pub fn of(number: Number) -> Self {
        match number {
            Number { kind: NumberKind::Signed, bytes: 2, big_endian: false } => Self::I16,
            _ => Self::Other(number),
        }
    }

    /// The samples and the bytes in the smallest group that can be decoded alone.
    pub fn group(self) -> (u64, u64) {
        match self {
            Self::I8 | Self::U8 => (1, 1),
            Self::I16 | Self::I16BigEndian | Self::U16 => (1, 2),
            Self::I24 => (1, 3),
            Self::I32 => (1, 4),
            Self::Packed212 => (2, 3),
            Self::Packed310 | Self::Packed311 => (3, 4),
            Self::Other(number) => (1, number.bytes as u64),
        }
    }

    /// The whole samples in so many bytes. The last group may be cut short.
    pub fn samples_in(self, bytes: u64) -> u64 {
        let (group_samples, group_bytes) = self.group();
        let in_last_group = match (self, bytes % group_bytes) {
            (Self::Packed311, 3) => 2,
            (Self::Packed212 | Self::Packed310 | Self::Packed311, 2..) => 1,
            _ => 0,
        };
        bytes / group_bytes * group_samples + in_last_group
    }

    /// Decodes every `step`th sample from the `first`. `bytes` starts at a group and holds each group used, whole.
    pub fn decode(self, bytes: &[u8], first: usize, step: usize, samples: &mut [f64]) {
        fn fill(samples: &mut [f64], first: usize, step: usize, sample_at: impl Fn(usize) -> i32) {
            for (count, sample) in samples.iter_mut().enumerate() {
                *sample = sample_at(first + count * step).into();
            }
        }
        let (pairs, triples, quads) = (bytes.as_chunks::<2>().0, bytes.as_chunks::<3>().0, bytes.as_chunks::<4>().0);
        match self {
            Self::I8 => fill(samples, first, step, |at| (bytes[at] as i8).into()),
            Self::U8 => fill(samples, first, step, |at| bytes[at].into()),
            // Side by side, the commonest encoding decodes several samples at a time.
            Self::I16 if step == 1 => {
                samples.iter_mut().zip(&pairs[first..]).for_each(|(to, from)| *to = i16::from_le_bytes(*from).into());
            }
            Self::I16 => fill(samples, first, step, |at| i16::from_le_bytes(pairs[at]).into()),
            Self::I16BigEndian => fill(samples, first, step, |at| i16::from_be_bytes(pairs[at]).into()),
            Self::U16 => fill(samples, first, step, |at| u16::from_le_bytes(pairs[at]).into()),
            Self::I24 => fill(samples, first, step, |at| {
                let [low, middle, high] = triples[at];
                signed(u32::from_le_bytes([low, middle, high, 0]), 24)
            }),
            Self::I32 => fill(samples, first, step, |at| i32::from_le_bytes(quads[at])),
            Self::Packed212 => fill(samples, first, step, |at| {
                let (group, second) = (&triples[at / 2], at % 2);
                signed(u32::from(group[2 * second]) | u32::from(group[1] >> (4 * second)) << 8, 12)
            }),
            Self::Packed310 => fill(samples, first, step, |at| {
                let word = u32::from_le_bytes(quads[at / 3]);
                signed([word >> 1, word >> 17, (word >> 11) & 31 | (word >> 27) << 5][at % 3], 10)
            }),
            Self::Other(number) => {
                for (sample, stored) in
                    samples.iter_mut().zip(bytes.chunks_exact(number.bytes).skip(first).step_by(step))
                {
                    *sample = number.decode(stored);
                }
            }
            Self::Packed311 => {
                fill(samples, first, step, |at| signed(u32::from_le_bytes(quads[at / 3]) >> (10 * (at % 3)), 10))
            }
        }
    }
}

/// The low `bits` of a word, as a two's complement number.
fn signed(word: u32, bits: u32) -> i32 {
    ((word << (32 - bits)) as i32) >> (32 - bits)
}
