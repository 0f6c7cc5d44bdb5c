//! An open recording.

use crate::bridge::{Thrown, from_js, from_json, malformed, reporter, to_js, to_json};
use crate::files::{Source, input_file};
use crate::study::work_from_json;
use analysis::ExportRequest;
use analysis::products::{AutomaticBeats, WithDerivedChannels};
use js_sys::{Function, Uint8Array};
use recording::RecordFiles;
use wasm_bindgen::prelude::*;
use workbench::examples::Example;
use workbench::viewer::{self, Viewer, queries};
use workbench::{Info, Plan, Simulator, Truth, Workspace, catalogue};

#[wasm_bindgen]
pub struct Record {
    workspace: Workspace,
    viewer: Viewer,
    truth: Option<Truth>,
}

pub fn record_files(sources: Vec<Source>, main: &str) -> Result<RecordFiles, Thrown> {
    let files: Vec<_> = sources.into_iter().map(input_file).collect();
    let grouped = recording::group(&files).into_iter().find(|record| record.main.path == main);
    let given = || files.iter().find(|file| file.path == main).map(|file| RecordFiles::around(file, &files));
    grouped.or_else(given).ok_or_else(|| malformed(format!("{main} is not among the files")))
}

/// The first rows of a text file or a workbook, or null.
#[wasm_bindgen]
pub fn preview(sources: Vec<Source>, main: &str) -> Result<String, Thrown> {
    to_json(&recording::preview(&record_files(sources, main)?))
}

/// The columns of a sheet that identify patients.
#[wasm_bindgen]
pub fn identifiers(sources: Vec<Source>, main: &str) -> Result<String, Thrown> {
    to_json(&recording::identifiers(&record_files(sources, main)?)?)
}

#[wasm_bindgen]
impl Record {
    pub fn open(sources: Vec<Source>, main: &str, options: &str) -> Result<Record, Thrown> {
        Ok(Self::of(recording::open(&record_files(sources, main)?, &from_json(options)?)?))
    }

    pub fn example(id: &str) -> Result<Record, Thrown> {
        Ok(Self::of(Example::find(id)?.recording()?))
    }

    pub fn simulate(id: &str, settings: &str) -> Result<Record, Thrown> {
        let (recording, truth) = Simulator::find(id)?.simulate(&from_json(settings)?)?;
        Ok(Self { truth: Some(truth), ..Self::of(recording) })
    }

    /// Null, unless a simulator made it.
    pub fn truth(&self) -> Result<String, Thrown> {
        to_json(&self.truth)
    }

    fn of(recording: recording::Recording) -> Self {
        Self { workspace: Workspace::new(recording), viewer: Viewer::default(), truth: None }
    }

    pub fn info(&self) -> Result<String, Thrown> {
        let recording = self.workspace.whole().get(WithDerivedChannels)?;
        to_json(&Info { settings: self.workspace.carried_settings(), ..Info::of(&recording) })
    }

    /// Takes this work in place of all earlier work.
    pub fn apply(&mut self, work: &str) -> Result<(), Thrown> {
        Ok(self.workspace.apply(work_from_json(work)?)?)
    }

    pub fn detect(&self, progress: Option<Function>) -> Result<(), Thrown> {
        self.workspace.input(Some(0.0), None, &reporter(progress))?.get(AutomaticBeats)?;
        Ok(())
    }

    /// The costly products that were computed since the last call, in the form that `adopt` takes.
    #[wasm_bindgen(js_name = takeProducts)]
    pub fn take_products(&self) -> Result<Option<String>, Thrown> {
        let products = self.workspace.take_fresh_products();
        (!products.is_empty()).then(|| to_json(&products)).transpose()
    }

    pub fn adopt(&self, products: &str) -> Result<(), Thrown> {
        self.workspace.adopt(from_json(products)?);
        Ok(())
    }

    /// The beats of an annotation file or a list, as a work holds them.
    #[wasm_bindgen(js_name = readBeats)]
    pub fn read_beats(&self, source: Source) -> Result<String, Thrown> {
        to_json(&recording::open_beats(&input_file(source), &self.workspace.recording)?)
    }

    #[wasm_bindgen(js_name = seekBeat)]
    pub fn seek_beat(&self, time_s: f64, seek: JsValue) -> Result<JsValue, Thrown> {
        to_js(&queries::seek_beat(&self.workspace, time_s, from_js(seek)?))
    }

    #[wasm_bindgen(js_name = clusterOf)]
    pub fn cluster_of(&self, time_s: f64) -> Vec<f64> {
        queries::cluster_of(&self.workspace, time_s)
    }

    #[wasm_bindgen(js_name = nearestPeak)]
    pub fn nearest_peak(&self, channel: usize, time_s: f64) -> Result<f64, Thrown> {
        Ok(queries::snapped(&self.workspace, channel, time_s)?)
    }

    /// Every field of every mark in an annotation file.
    pub fn marks(&self, source: Source) -> Result<String, Thrown> {
        to_json(&recording::open_marks(&input_file(source), &self.workspace.recording)?)
    }

    /// Runs a method or a workflow.
    pub fn run(
        &self,
        id: &str,
        settings: &str,
        from_s: Option<f64>,
        until_s: Option<f64>,
        progress: Option<Function>,
    ) -> Result<String, Thrown> {
        let plan = Plan::new(self.workspace.work(), Some(id), &from_json(settings)?)?;
        to_json(&plan.run(&self.workspace.input(from_s, until_s, &reporter(progress))?)?)
    }

    /// Runs one job of a plan over the work's span.
    #[wasm_bindgen(js_name = runJob)]
    pub fn run_job(&self, method: &str, settings: &str, progress: Option<Function>) -> Result<String, Thrown> {
        let progress = reporter(progress);
        let input = self.workspace.input(None, None, &progress)?;
        to_json(&catalogue::find(method)?.apply(&input, &from_json(settings)?)?)
    }

    /// The warning that the cards give if much of the work's span is like fibrillation.
    #[wasm_bindgen(js_name = fibrillationCaveat)]
    pub fn fibrillation_caveat(&self) -> Result<Option<String>, Thrown> {
        Ok(catalogue::fibrillation_caveat(&self.workspace.input(None, None, &|_| ())?)?)
    }

    /// Calls `write` with a file's name and its next bytes. Returns notes on what the format could not hold.
    /// `request` is a pair: the format, and whether to write the work beside it.
    pub fn export(
        &self,
        request: JsValue,
        stem: &str,
        write: &Function,
        from_s: Option<f64>,
        until_s: Option<f64>,
        progress: Option<Function>,
    ) -> Result<String, Thrown> {
        let (format, with_work) = from_js(request)?;
        let progress = reporter(progress);
        let input = self.workspace.input(from_s, until_s, &progress)?;
        let request = ExportRequest {
            format,
            stem,
            with_work,
            activation_rule: workbench::activation_rule(&input),
            settings: workbench::channel_choices(&input),
        };
        to_json(&request.write(&input, &mut |name, bytes| {
            let written = write.call2(&JsValue::NULL, &name.into(), &Uint8Array::from(bytes));
            written.map(drop).map_err(|_| recording::Error::Unwritable(format!("{name} could not be written.")))
        })?)
    }

    /// As `run`, with the values alone.
    pub fn summarise(
        &self,
        id: &str,
        settings: &str,
        from_s: Option<f64>,
        until_s: Option<f64>,
    ) -> Result<String, Thrown> {
        let input = self.workspace.input(from_s, until_s, &|_| ())?;
        let plan = Plan::new(self.workspace.work(), Some(id), &from_json(settings)?)?;
        to_json(&workbench::Summary::of(&self.workspace, &input, &plan)?)
    }

    pub fn report(&self, contents: &str) -> Result<String, Thrown> {
        Ok(workbench::report::report(&self.workspace, &from_json(contents)?)?)
    }

    /// The columns of a table, or none.
    pub fn table(&self) -> Result<String, Thrown> {
        to_json(self.workspace.recording.table.as_ref().unwrap_or(&recording::Table::default()))
    }

    /// The wave limits of the beats between two times.
    pub fn waves(&self, start_s: f64, end_s: f64) -> Result<JsValue, Thrown> {
        let span = numerics::Span::new(start_s.max(0.0), end_s);
        to_js(&queries::movable_limits(&self.workspace.whole(), span)?)
    }

    pub fn overlay(&self, start_s: f64, end_s: f64, channels: &[usize]) -> Result<JsValue, Thrown> {
        to_js(&viewer::overlay(&self.workspace.input(Some(start_s), Some(end_s), &|_| ())?, channels))
    }

    pub fn lanes(&self) -> Result<JsValue, Thrown> {
        to_js(&viewer::lanes(&*self.workspace.whole().get(WithDerivedChannels)?)?)
    }

    pub fn view(&mut self, request: JsValue) -> Result<JsValue, Thrown> {
        to_js(&self.viewer.view(&self.workspace, &from_js(request)?)?)
    }
}
