use super::velocity::ConductionParams;
use super::view::{
    ACTIVATION_OUTPUTS, FREQUENCY_OUTPUTS, MAP_OUTPUTS, SCALE_OUTPUTS, TIME_OUTPUTS, VOLTAGE_OUTPUTS, View,
};
use crate::catalogue::prelude::*;
use methods::substrate::features;
use serde::{Deserialize, Serialize};

/// For each point, the 32 features of `egm-fragmentation`, `egm-cwt`, `egm-spectrum`, `egm-spatial` and
/// `conduction-velocity`.
///
/// Departures: Those of the five methods.
///
/// Code: `substrate::features`
pub static METHOD: Method = Method {
    id: "substrate-features",
    title: "Substrate map",
    question: "Where is the ventricle scarred, slow or fractionated?",
    meaning: "Drag to turn the map, and click a point for its electrogram. Arrows show the direction of the wave. The \
              table holds all 32 features.",
    field: Field::Electrogram,
    needs: Needs::Map,
    reference: "Baldazzi, PhD thesis, chapter 10",
    includes: &[],
    example: &examples::SCARRED_VENTRICLE,
    outputs: &[
        TIME_OUTPUTS,
        SCALE_OUTPUTS,
        FREQUENCY_OUTPUTS,
        VOLTAGE_OUTPUTS,
        ACTIVATION_OUTPUTS,
        MAP_OUTPUTS,
        OUTPUTS,
    ],
    run: &Typed(run),
};

/// The key of a feature, offered as a list.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct FeatureKey(String);

impl schemars::JsonSchema for FeatureKey {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "FeatureKey".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let no_points = methods::substrate::points::Map { points: Vec::new(), left_out: 0, is_simulated: false };
        let keys: Vec<String> = features::all(&no_points, &[], 1.0).into_iter().map(|feature| feature.key).collect();
        schemars::json_schema!({ "type": "string", "enum": keys })
    }
}

parameters! { Params {
    ..conduction: ConductionParams;
    /// The feature that colours the map.
    "Colour" colour: FeatureKey = FeatureKey("amplitude".into());
    /// Whether arrows show the direction of conduction.
    "Arrows" arrows: bool = true;
}}

outputs! { OUTPUTS {
    AT_POINT: "at_point", "At point *", "mV", significant(3), headline;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (view, mut findings) = View::open(input, &params.conduction.point)?;
    let conduction = params.conduction.measure(&view, &mut findings);
    let all = features::all(&view.map, &conduction, params.conduction.radius);
    view.report(&mut findings, "features", &all, 0);
    let shown = all.iter().find(|feature| feature.key == params.colour.0).unwrap_or(&all[0]);
    findings.values[&shown.key].headline();
    findings.values["points"].headline();
    findings.add(AT_POINT.naming(view.point().row).in_unit(shown.unit), shown.values[view.picked]);
    findings.figure(view.figure(shown, if params.arrows { &conduction } else { &[] }, view.trace()));
    Ok(findings)
}
