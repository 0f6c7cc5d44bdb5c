use super::*;
use numerics::Hertz;

/// Each channel is `unit name`, with `-` for no unit.
fn opened(
    file: &str,
    rate_hz: f64,
    channels: &[&str],
    chosen: &[(usize, Role)],
    profile: Option<Profile>,
) -> Recording {
    let channel = |text: &&str| {
        let (unit, name) = text.split_once(' ').unwrap();
        Channel::from_samples(name, unit.trim_matches('-'), Hertz(rate_hz), vec![])
    };
    let channels = channels.iter().map(channel).collect();
    let mut recording = Recording { name: file.into(), channels, ..Recording::default() };
    recording.kind = setting_of(&recording);
    settle(&mut recording, chosen, &ReadOptions { profile, ..ReadOptions::default() });
    recording
}

#[track_caller]
fn assert_reads(rate_hz: f64, channels: &[&str], kind: Kind, roles: &[Role]) {
    let recording = opened("a.edf", rate_hz, channels, &[], None);
    let found: Vec<Role> = recording.channels.iter().map(|channel| channel.role).collect();
    assert_eq!((recording.kind, found.as_slice()), (kind, roles));
    assert_eq!(recording.profile, kind.usual_profile());
}

#[test]
fn a_bedside_monitor_is_an_ecg_with_other_signals() {
    use Role::*;
    let channels = ["mV II", "NU PLETH", "pm RESP", "bpm HR", "mmHg UA", "mmHg MAP", "uV EEG Fz", "- Trigger", "mV X9"];
    assert_reads(
        250.0,
        &channels,
        Kind::Ecg,
        &[Ecg, Pulse, Breathing, HeartRate, Other, Other, Other, Trigger, Unknown],
    );
}

#[test]
fn an_unknown_voltage_is_a_lead_only_where_none_is_named() {
    assert_reads(250.0, &["- A1", "mV Resp"], Kind::Ecg, &[Role::Ecg, Role::Breathing]);
    assert_reads(250.0, &["- A1", "mV ECG"], Kind::Ecg, &[Role::Unknown, Role::Ecg]);
}

#[test]
fn any_catheter_makes_a_laboratory_recording() {
    for catheter in ["mV CS 1-2", "mV RA 1-2", "mV HISd", "mV LV 3-4", "mV ABL p"] {
        let roles = [Role::Ecg, Role::Intracardiac, Role::Intracardiac, Role::Trigger];
        assert_reads(1000.0, &["mV II", catheter, "mV C2-C1", "mV Stim 1"], Kind::Egm, &roles);
    }
    assert_reads(1000.0, &["mV II", "mV ramp 3.5Hz"], Kind::Ecg, &[Role::Ecg, Role::Unknown]);
    assert_reads(1000.0, &["mV II", "mV RV4", "mV RA"], Kind::Ecg, &[Role::Ecg, Role::Ecg, Role::Unknown]);
}

#[test]
fn chest_and_scalp_leads_are_not_abdominal() {
    let channels = ["uV Direct_1", "uV Abdomen_1", "uV Thorax 1", "uV E7"];
    assert_reads(1000.0, &channels, Kind::FetalEcg, &[Role::Ecg, Role::Abdominal, Role::Ecg, Role::Abdominal]);
    assert_reads(100.0, &["uV ECG", "uV Abdomen 1"], Kind::Ecg, &[Role::Ecg, Role::Unknown]);
}

#[test]
fn abbreviations_mean_uterine_activity_beside_a_foetal_rate() {
    assert_reads(4.0, &["bpm FHR", "nd UC", "bpm MHR"], Kind::Ctg, &[Role::HeartRate, Role::Uterine, Role::HeartRate]);
    assert_reads(4.0, &["- US1", "- TOCO"], Kind::Ctg, &[Role::HeartRate, Role::Uterine]);
    let twins = ["- Movement", "1/min Twin A", "1/min Twin B", "- TOCO"];
    assert_reads(4.0, &twins, Kind::Ctg, &[Role::Other, Role::HeartRate, Role::HeartRate, Role::Uterine]);
}

#[test]
fn the_kind_follows_what_the_user_says() {
    let read = |channels: &[&str], chosen: &[(usize, Role)], profile| {
        let recording = opened("a.edf", 1000.0, channels, chosen, profile);
        (recording.kind, recording.profile)
    };
    assert_eq!(read(&["mV II", "mV A"], &[(1, Role::Intracardiac)], None), (Kind::Egm, Profile::Adult));
    assert_eq!(read(&["mV II", "mV CS 1-2"], &[(1, Role::Other)], None), (Kind::Ecg, Profile::Adult));
    assert_eq!(read(&["mV A"], &[(0, Role::Abdominal)], None), (Kind::FetalEcg, Profile::Foetus));
    assert_eq!(read(&["uV Abdomen 1"], &[(0, Role::Ecg)], None), (Kind::Ecg, Profile::Adult));
    assert_eq!(read(&["uV Abdomen 1"], &[], Some(Profile::Adult)), (Kind::Ecg, Profile::Adult));
    assert_eq!(read(&["mV II"], &[], Some(Profile::Foetus)), (Kind::Ecg, Profile::Foetus));
    assert_eq!(read(&["- A", "- B"], &[(0, Role::HeartRate), (1, Role::Uterine)], None), (Kind::Ctg, Profile::Foetus));
}
