use crate::support::*;
use base64::Engine;

/// Lead I for 4 ms from just before midnight, and lead aVR in the 4 ms after it.
pub fn aecg() -> String {
    let set = |head: &str, lead: &str| {
        format!(
            r#"<component><sequenceSet><component><sequence><code code="TIME_ABSOLUTE"/>
            <value><head value="{head}"/><increment value="2" unit="ms"/></value></sequence></component>
            <component><sequence><code code="MDC_ECG_LEAD_{lead}"/><value><origin value="1" unit="mV"/>
            <scale value="5" unit="uV"/><digits>100&#10;-100</digits></value></sequence></component></sequenceSet></component>"#
        )
    };
    format!(
        r#"<?xml version="1.0"?><v3:AnnotatedECG xmlns:v3="urn:hl7-org:v3"><name>Secret</name>
        <component><series><code code="RHYTHM"/>{}{}</series></component></v3:AnnotatedECG>"#,
        set("20240229235959.996", "I"),
        set("20240301000000+0100", "AVR")
    )
}

pub fn muse() -> String {
    let waveform = |kind: &str, scale: i16| {
        let lead = |(name, value): (&str, i16)| {
            let data = base64::engine::general_purpose::STANDARD.encode(words([value * scale, 0]));
            format!(
                "<LeadData><LeadAmplitudeUnitsPerBit>2,5</LeadAmplitudeUnitsPerBit><LeadID>{name}</LeadID>
                <WaveFormData>\r\n{data}\r\n</WaveFormData></LeadData>"
            )
        };
        let leads: String = ["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"].into_iter().zip(1..).map(lead).collect();
        format!(
            "<Waveform><WaveformType>{kind}</WaveformType><SampleBase>50</SampleBase>
            <SampleExponent>1</SampleExponent>{leads}</Waveform>"
        )
    };
    format!(
        "<RestingECG><PatientDemographics><PatientLastName>Secret</PatientLastName></PatientDemographics>
        <RestingECGMeasurements><QTInterval>452</QTInterval></RestingECGMeasurements>{}{}</RestingECG>",
        waveform("Rhythm", 400),
        waveform("Median", 1)
    )
}

#[test]
fn aecg_puts_leads_recorded_in_turn_on_one_axis() {
    let utf16: Vec<u8> = format!("\u{feff}{}", aecg()).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [aecg().into_bytes(), utf16] {
        let recording = opened(&[file("a", bytes)]);
        assert_eq!((names(&recording), recording.channels[0].rate.0), (vec!["I", "aVR"], 500.0));
        assert_eq!(samples(&recording.channels[0]), [1.5, 0.5]);
        assert_eq!(present(&recording.channels[1]), [None, None, Some(1.5), Some(0.5)]);
    }
}

#[test]
fn muse_gives_twelve_leads_and_the_machines_measurements() {
    let recording = opened(&[file("a.xml", muse())]);
    assert_eq!(names(&recording)[..7], ["I", "II", "III", "aVR", "aVL", "aVF", "V1"]);
    let first_samples: Vec<_> = recording.channels.iter().map(|channel| samples(channel)[0]).collect();
    assert_eq!(first_samples, [1.0, 2.0, 1.0, -1.5, 0.0, 1.5, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    assert_eq!((recording.channels[0].rate.0, recording.comments), (500.0, vec!["QT interval: 452 ms".into()]));
}

#[test]
fn a_muse_lead_starts_at_its_stated_sample() {
    let late = muse().replace("V6</LeadID>", "V6</LeadID><LeadOffsetFirstSample>2</LeadOffsetFirstSample>");
    let recording = opened(&[file("a.xml", late)]);
    assert_eq!(present(&recording.channels[11]), [None, None, Some(8.0), Some(0.0)]);
}

#[test]
fn other_and_hostile_xml_is_refused() {
    let entities = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY x '&x;&x;'>]><RestingECG>&x;</RestingECG>";
    for (text, cause) in [
        ("<?xml version='1.0'?><svg/>".into(), "not HL7 aECG, GE MUSE or Philips Sierra"),
        (format!("<RestingECG>{}", "<a>".repeat(100_000)), "the limit is 100 levels"),
        (entities.into(), "no waveform"),
    ] {
        assert!(refusal(&[file("a.xml", text)]).to_string().contains(cause), "{cause}");
    }
}
