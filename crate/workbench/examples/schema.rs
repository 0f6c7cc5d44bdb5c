//! Prints the JSON Schema of all that crosses the WebAssembly boundary. `scripts/types.mjs` makes TypeScript of it.

use heartbench_workbench::{Info, Job, Summary, Truth, WorkflowResult, catalogue, figure, study, viewer};
use schemars::generate::SchemaSettings;

fn main() {
    let mut generator = SchemaSettings::draft07().for_serialize().into_generator();
    macro_rules! define {
        ($($root:ty),* $(,)?) => { $(generator.subschema_for::<$root>();)* };
    }
    define!(
        catalogue::Catalogue,
        Info,
        WorkflowResult,
        Summary,
        Truth,
        study::Study,
        Job,
        recording::Advice,
        recording::Mark,
        recording::Preview,
        recording::export::Format,
        figure::Hover,
        figure::Placement,
        figure::Pose,
        viewer::View,
        viewer::ViewRequest,
        viewer::Lane,
        viewer::Overlay,
        viewer::queries::BeatFacts,
        viewer::queries::MovableLimits,
        viewer::queries::Seek,
    );
    println!("{}", serde_json::json!({ "definitions": generator.take_definitions(true) }));
}
