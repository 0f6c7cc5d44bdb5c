//! Says in one sentence why a file is no recording.

use crate::{Error, InputFile};

/// The refusal of an empty file, or of one whose first bytes show it to be something else.
pub fn of_foreign(file: &InputFile, head: &[u8]) -> Option<Error> {
    const PICTURE: &str =
        "is a picture, not a recording; export the samples from the device, for example as EDF or CSV";
    let starts = |signatures: &[&[u8]]| signatures.iter().any(|signature| head.starts_with(signature));
    let has = |at: usize, signature: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(signature));
    let extension = file.extension();
    let reason = if head.is_empty() {
        "is empty; export or copy it again"
    } else if starts(&[b"%PDF-"]) {
        "is a PDF document, not a recording; export the samples from the device, for example as EDF or CSV"
    } else if starts(&[b"\x89PNG\r\n", b"GIF87a", b"GIF89a", b"<svg"])
        || has(8, b"WEBPVP8")
        || has(4, b"ftyphei")
        || has(4, b"ftypavif")
        // Raw samples can begin with these shorter signatures.
        || extension != "dat" && starts(&[b"\xff\xd8\xff"])
        || ["bmp", "tif", "tiff"].contains(&extension.as_str()) && starts(&[b"BM", b"II*\0", b"MM\0*"])
        || extension == "svg" && starts(&[b"<"])
    {
        PICTURE
    } else if starts(&[b"Rar!\x1a", b"7z\xbc\xaf\x27\x1c", b"\xfd7zXZ"])
        || extension != "dat" && starts(&[b"\x1f\x8b\x08"])
    {
        "is an archive of a kind that Heartbench does not unpack; unpack it first, or use a zip"
    } else if starts(&[b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"]) {
        "is an older or password-protected office document; save its data as xlsx or CSV, without a password"
    } else {
        return None;
    };
    Some(Error::Unreadable(format!("{} {reason}.", file.name())))
}

/// The refusal of a file that no reader takes.
pub fn of_unknown(file: &InputFile) -> Error {
    let (name, stem) = (file.name(), file.stem());
    match file.extension().as_str() {
        "dat" | "xyz" => {
            Error::Incomplete(format!("{name} holds samples that cannot be read without their header; add {stem}.hea."))
        }
        "eeg" => Error::Incomplete(format!(
            "{name} cannot be read alone; add {stem}.vhdr if it is a BrainVision recording, or else export it as EDF."
        )),
        _ => Error::Unreadable(format!(
            "{name} is not in a format that Heartbench reads; export the recording as EDF, WFDB or CSV."
        )),
    }
}
