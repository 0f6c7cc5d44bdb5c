//! The text of header and marker files: `key=value` lines under `[Section]` titles.

use crate::formats::fields::decode_text;
use crate::{InputFile, Result, limits};

pub struct Sections(String);

impl Sections {
    pub fn read(file: &InputFile, max_bytes: u64) -> Result<Self> {
        Ok(Self(decode_text(&limits::load(file, max_bytes)?)))
    }

    /// The keys and values of one section, without its comments.
    pub fn entries(&self, section: &str) -> impl Iterator<Item = (&str, &str)> {
        let title = format!("[{section}]");
        (self.0.lines().map(str::trim))
            .skip_while(move |line| !line.eq_ignore_ascii_case(&title))
            .skip(1)
            .take_while(|line| !line.starts_with('['))
            .filter(|line| !line.starts_with(';'))
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
    }

    /// `None` also for an empty value.
    pub fn value(&self, section: &str, key: &str) -> Option<&str> {
        let (_, value) = self.entries(section).find(|(found, _)| found.eq_ignore_ascii_case(key))?;
        Some(value).filter(|value| !value.is_empty())
    }
}

/// The first `N` fields of a value, with omitted ones empty. A comma inside a field is written `\1`.
pub fn fields<const N: usize>(value: &str) -> [String; N] {
    let mut parts = value.split(',');
    std::array::from_fn(|_| parts.next().unwrap_or_default().trim().replace("\\1", ","))
}
