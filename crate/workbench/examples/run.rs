//! Runs a method or a workflow natively, for profiling and for a quick look while developing:
//!
//! `cargo run -p heartbench-workbench --example run -- ID (FILE | --example) [KEY=VALUE]... [--svg FOLDER]`

use heartbench_workbench::figure::Plot;
use heartbench_workbench::{Plan, Settings, Workflow, Workspace, catalogue};
use recording::{InputFile, ReadOptions, RecordFiles, Recording};
use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let (Some(id), Some(path)) = (arguments.next(), arguments.next()) else {
        return Err("usage: run ID (FILE | --example) [KEY=VALUE]... [--svg FOLDER]".into());
    };
    let (mut settings, mut folder) = (Settings::new(), None);
    while let Some(argument) = arguments.next() {
        match argument.split_once('=') {
            Some((key, value)) => drop(settings.insert(key.into(), value.into())),
            None => folder = arguments.next(),
        }
    }
    let workflow = Workflow::find(&id);
    let recording = match (path.as_str(), workflow) {
        ("--example", Some(workflow)) => workflow.example.recording()?,
        ("--example", None) => catalogue::find(&id)?.example.recording()?,
        _ => open(Path::new(&path))?,
    };
    let workspace = Workspace::new(recording);
    let results = Plan::new(workspace.work(), Some(&id), &settings)?.run(&workspace.whole())?.into_results();
    for result in results {
        println!("{}", serde_json::to_string(&result)?);
        let Some(folder) = &folder else { continue };
        fs::create_dir_all(folder)?;
        for (index, figure) in result.findings.figures.into_iter().enumerate() {
            fs::write(format!("{folder}/{}-{index}.svg", result.method), Plot::new(figure).svg(880.0))?;
        }
    }
    Ok(())
}

/// Loads the file and its namesakes whole.
fn open(path: &Path) -> Result<Recording, Box<dyn Error>> {
    let load = |path: &Path| fs::read(path).map(|bytes| InputFile::new(path.to_string_lossy(), bytes));
    let path = path.canonicalize()?;
    let mut files = Vec::new();
    for entry in fs::read_dir(path.parent().unwrap_or(&path))? {
        let other = entry?.path();
        if other.is_file() && other.file_stem() == path.file_stem() {
            files.push(load(&other)?);
        }
    }
    Ok(recording::open(&RecordFiles::around(&load(&path)?, &files), &ReadOptions::default())?)
}
