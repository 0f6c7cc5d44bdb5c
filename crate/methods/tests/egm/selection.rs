use heartbench_methods::egm::selection::Selection;
use heartbench_methods::egm::simulate::spike_train::SpikeTrain;
use heartbench_methods::egm::triplets::triplets;
use numerics::Span;
use numerics::random::Random;
use recording::{Channel, Role};

const SPAN: Span = Span::new(0.0, 5.0);

fn bipole(name: &str, samples: Vec<f64>) -> Channel {
    let mut channel = Channel::from_samples(name, "mV", SpikeTrain::at(5.0).rate, samples);
    channel.role = Role::Intracardiac;
    channel
}

fn spikes(name: &str, gain: f64) -> Channel {
    bipole(name, SpikeTrain::at(5.0).samples(&mut Random::new(1)).iter().map(|value| gain * value).collect())
}

#[test]
fn the_main_channel_is_the_largest_clean_atrial_one_unless_another_is_wanted() {
    let noise = Random::new(1).normals(5000).iter().map(|value| 100.0 * value).collect();
    let channels = vec![
        spikes("CS 1-2", 0.0),
        spikes("CS 3-4", 2.0),
        spikes("CS 5-6", 1.0),
        bipole("CS 7-8", noise),
        spikes("RV 1-2", 9.0),
    ];
    let select = |wanted: Option<&Channel>| Selection::of(channels.clone(), wanted, SPAN);
    let selection = select(None).unwrap();
    assert_eq!(selection.main().name, "CS 3-4");
    assert_eq!(selection.flat, ["CS 1-2"]);
    assert_eq!(selection.noisy, ["CS 7-8"]);

    assert_eq!(select(Some(&channels[4])).unwrap().main().name, "RV 1-2");
    assert!(select(Some(&channels[0])).is_err_and(|error| error.is_unsuitable()));
    assert_eq!(select(Some(&spikes("HRA", 1.0))).unwrap().names().collect::<Vec<_>>(), ["HRA"]);
}

#[test]
fn triplets_keep_to_one_catheter_where_the_names_show_one() {
    let starts = |names: &[&str]| triplets(&names.iter().map(|name| spikes(name, 1.0)).collect::<Vec<_>>());
    assert_eq!(starts(&["HRA", "CS 1-2", "CS 3-4", "CS 5-6", "CS 7-8", "RV"]), [1, 2]);
    assert_eq!(starts(&["HRA", "His", "CS 1-2", "RV"]), [0, 1]);
    assert!(starts(&["CS 1-2", "CS 3-4"]).is_empty());
}
