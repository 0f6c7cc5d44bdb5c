use crate::support::*;
use base64::Engine;
use std::collections::HashMap;

const LEADS: [&str; 7] = ["I", "II", "III", "aVR", "aVL", "aVF", "V1"];

/// Unrelated leads, so that every residual matters. Their flat start gives LZW its runs.
fn simulated(length: usize) -> Vec<Vec<i16>> {
    let mut random = numerics::random::Random::new(5);
    let mut sample = |index| if index < 9 { 0 } else { random.below(150) as i16 - 75 };
    LEADS.iter().map(|_| (0..length).map(&mut sample).collect()).collect()
}

fn lzw(bytes: &[u8]) -> Vec<u8> {
    let mut table: HashMap<Vec<u8>, usize> = (0..=255).map(|byte| (vec![byte], byte.into())).collect();
    let (mut codes, mut string) = (Vec::new(), Vec::new());
    for &byte in bytes {
        let longer = [&string[..], &[byte]].concat();
        if table.contains_key(&longer) {
            string = longer;
            continue;
        }
        codes.push(table[&string]);
        if table.len() < 1023 {
            table.insert(longer, table.len());
        }
        string = vec![byte];
    }
    codes.extend([table[&string], 1023]);
    let bits: Vec<u8> = codes.iter().flat_map(|code| (0..10).rev().map(move |bit| (code >> bit & 1) as u8)).collect();
    bits.chunks(8).map(|byte| byte.iter().enumerate().map(|(place, bit)| bit << (7 - place)).sum()).collect()
}

fn xli_lead(lead: &[i16]) -> Vec<u8> {
    let differences: Vec<i16> = lead.windows(3).map(|three| 2 * three[1] - three[0] - three[2]).collect();
    let later = differences[1..].iter().map(|difference| difference + 64);
    let stored: Vec<i16> = lead[..2].iter().copied().chain(later).chain([0]).collect();
    let plane = |byte: usize| stored.iter().map(|word| word.to_be_bytes()[byte]).collect::<Vec<_>>();
    let packed = lzw(&[plane(0), plane(1)].concat());
    [(packed.len() as u32).to_le_bytes().into(), words([1, differences[0]]), packed].concat()
}

fn xli(leads: &[Vec<i16>]) -> Vec<u8> {
    let mut stored = leads.to_vec();
    for index in 0..leads[0].len() {
        let [one, two, three, avr, avl, avf] = std::array::from_fn(|lead| leads[lead][index]);
        stored[2][index] = two - one - three;
        stored[3][index] = -((one + two) >> 1) - avr;
        stored[4][index] = ((one - three) >> 1) - avl;
        stored[5][index] = ((two + three) >> 1) - avf;
    }
    stored.iter().flat_map(|lead| xli_lead(lead)).collect()
}

fn document(version: &str, leads: &[Vec<i16>], is_compressed: bool) -> String {
    let bytes = if is_compressed { xli(leads) } else { words(leads.concat()) };
    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    let (signal, measured, attributes) = if version == "1.03" {
        (
            "<samplingrate>500</samplingrate><signalresolution>5</signalresolution>
            <acquisitiontype>STD-12</acquisitiontype><numberchannelsallocated>7</numberchannelsallocated>",
            "<interpretationmeasurements><meanqtint>402</meanqtint><pfrontaxis>Failed</pfrontaxis>
            </interpretationmeasurements>",
            format!(r#"compressflag="{}" compressmethod="XLI""#, if is_compressed { "True" } else { "False" }),
        )
    } else {
        (
            "<samplingrate>1000</samplingrate><resolution>1</resolution>",
            "<globalmeasurements><qtint>402</qtint><pfrontaxis/></globalmeasurements>",
            format!(
                r#"{} numberofleads="7" leadlabels="{}" samplespersecond="500" resolution="5""#,
                if is_compressed { r#"compression="XLI""# } else { "" },
                LEADS.join(" ")
            ),
        )
    };
    let duration_ms = 2 * leads[0].len();
    format!(
        r#"<restingecgdata><documentinfo><documentversion>{version}</documentversion></documentinfo>
        <dataacquisition time="01:02:03"><signalcharacteristics>{signal}</signalcharacteristics></dataacquisition>
        <patient><lastname>Secret</lastname></patient>
        <interpretations><interpretation>{measured}</interpretation></interpretations><waveforms>
        <parsedwaveforms dataencoding="Base64" durationperchannel="{duration_ms}" {attributes}>
        {data}</parsedwaveforms></waveforms></restingecgdata>"#
    )
}

pub fn short_file(version: &str) -> String {
    document(version, &simulated(30), true)
}

fn millivolts(lead: &[i16]) -> Vec<f64> {
    lead.iter().map(|&sample| f64::from(sample) / 200.0).collect()
}

#[test]
fn every_version_gives_its_leads_and_the_machines_intervals() {
    // Long enough to fill the table of LZW.
    let leads = simulated(1500);
    for version in ["1.03", "1.04", "1.04.01"] {
        for is_compressed in [false, true] {
            let recording = opened(&[file("a", document(version, &leads, is_compressed))]);
            assert_eq!(names(&recording), LEADS);
            for (channel, lead) in recording.channels.iter().zip(&leads) {
                assert_eq!((channel.rate.0, channel.unit.as_str()), (500.0, "mV"));
                assert_eq!(samples(channel), millivolts(lead), "{version} {}", channel.name);
            }
            assert_eq!(recording.comments, ["QT interval: 402 ms"]);
            assert_eq!((recording.start_clock.unwrap().0, recording.notes.len()), (3723.0, 0));
        }
    }
}

#[test]
fn the_calibration_pulse_is_left_out_and_a_flat_end_is_not() {
    let leads = simulated(100);
    let ending_in = |level: i16| {
        let extended = leads.iter().map(|lead| [&lead[..], &[0; 50], &[level; 100], &[0; 50]].concat());
        opened(&[file("a.xml", document("1.04", &extended.collect::<Vec<_>>(), true))])
    };
    let recording = ending_in(200);
    assert_eq!(samples(&recording.channels[3]), millivolts(&leads[3]));
    assert_noted(&recording, "The last 0.40 s hold a calibration pulse");
    assert_eq!(ending_in(0).channels[0].length, 300);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    for (sound, changed, cause) in [
        (">1.04<", ">2.0<", "a version other than"),
        ("XLI", "ZIP", "other than XLI"),
        ("Base64", "Plain", "other than Base64"),
        ("\"60\"", "\"80\"", "stated number of samples"),
        ("\"60\"", "\"40\"", "stated number of samples"),
        ("\"60\"", "\"1e12\"", "the limit is 64000000"),
        ("I II III", "V2 V3 V4", "six limb leads"),
    ] {
        let message = refusal(&[file("a.xml", short_file("1.04").replace(sound, changed))]).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn real_files_give_the_intervals_that_they_state() {
    let Some(files) = shared("formats/philips-sierra").map(|folder| files_under(&folder)) else { return };
    for (name, [pr_ms, qrs_ms, qt_ms]) in [
        ("repbeats_example.xml", [151, 135, 476]),
        ("3191723_ZZDEMOPTONLY_1-04_orig.xml", [144, 84, 352]),
        ("2020-5-18_15-48-11.xml", [164, 102, 399]),
    ] {
        let recording = open_named(&files, name);
        for (interval, value) in [("PR interval", pr_ms), ("QRS duration", qrs_ms), ("QT interval", qt_ms)] {
            assert!(recording.comments.contains(&format!("{interval}: {value} ms")), "{:?}", recording.comments);
        }
        assert_noted(&recording, "calibration pulse");
    }
}
