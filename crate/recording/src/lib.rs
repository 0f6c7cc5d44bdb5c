//! Recordings, and a reader or writer per file format.
//!
//! [`group`] sorts dropped files into records and [`open`] reads one. Samples stay in the file until a
//! [`Channel`] is asked for a span of them.
//!
//! ```
//! use heartbench_recording::{InputFile, Kind, ReadOptions, group, open};
//!
//! let file = InputFile::new("rest.txt", b"RR (ms)\n812\n790\n805\n830\n".to_vec());
//! let recording = open(&group(&[file])[0], &ReadOptions::default())?;
//! assert_eq!(recording.kind, Kind::Rr);
//! assert_eq!(recording.beats.map(|beats| beats.len()), Some(5));
//! # Ok::<(), heartbench_recording::Error>(())
//! ```

mod beats;
mod bounds;
mod channel;
mod error;
pub mod export;
mod formats;
pub mod limits;
mod marks;
mod options;
mod profile;
mod recording;
pub mod roles;
mod source;
mod stored;
mod table;

pub use beats::{BeatLabel, Beats};
pub use bounds::Bounds;
pub use channel::{Channel, SampleSource};
pub use error::{Advice, Error, Remedy, Result};
pub use formats::{
    Preview, RecordFiles, file_hashes, fingerprint, fingerprints, group, identifiers, open, open_beats, open_marks,
    preview,
};
pub use marks::Mark;
pub use options::ReadOptions;
pub use profile::Profile;
pub use recording::{Annotation, Carried, Kind, Recording};
pub use roles::Role;
pub use source::{ByteSource, InputFile};
pub use table::{Cells, Table, TableColumn};
