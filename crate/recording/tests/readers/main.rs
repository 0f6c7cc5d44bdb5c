//! The readers of binary and XML formats, on generated files and on the public recordings where they are at hand.

mod alivecor;
mod archive;
mod biopac;
mod brainvision;
mod damage;
mod dicom;
mod edf;
mod export;
mod exported_work;
mod fhrma;
mod fit;
mod ishne;
mod mat;
mod public_data;
mod records;
mod scp;
mod sierra;
mod support;
mod wfdb;
mod wfdb_reference;
mod xml;
