use crate::*;
use heartbench_recording::{Cells, Kind, preview};
use std::io::{Cursor, Write};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

const STRINGS: &str = "<sst><si><t>time</t></si><si><r><t>EC</t></r><r><t>G (&#181;V)</t></r><rPh><t>x</t></rPh></si>\
    <si><t>a &amp; b</t></si></sst>";
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd\ hh:mm:ss.000"/>
    <numFmt numFmtId="165" formatCode="[Red]0.0&quot; ms&quot;"/><numFmt numFmtId="166" formatCode="[s].000"/>
    <numFmt numFmtId="167" formatCode="[mm]"/></numFmts><cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="14"/>
    <xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></styleSheet>"#;

fn workbook(sheets: &[&str]) -> Vec<u8> {
    let tabs = lines("", sheets.len(), |at| format!(r#"<sheet name="Roe {at}" r:id="s{at}"/>"#));
    let link = |id: &str, kind: &str| format!(r#"<Relationship Id="{id}" Type="x/{kind}" Target="{id}.xml"/>"#);
    let links = lines(&(link("t", "sharedStrings") + &link("y", "styles")), sheets.len(), |at| {
        link(&format!("s{at}"), "worksheet")
    });
    let mut parts = vec![
        ("workbook.xml".to_owned(), format!("<workbook><sheets>{tabs}</sheets></workbook>")),
        ("_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("t.xml".into(), STRINGS.into()),
        ("y.xml".into(), STYLES.into()),
    ];
    let sheet = |(at, rows)| (format!("s{at}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
    parts.extend(sheets.iter().enumerate().map(sheet));
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::STORE);
        writer.start_file(format!("xl/{name}"), options).unwrap();
        writer.write_all(xml.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn signal_sheet(rows: usize) -> String {
    lines(r#"<row r="3"><c r="B3" t="s"><v>0</v></c><c r="D3" t="s"><v>1</v></c></row>"#, rows, |row| {
        let (line, days) = (row + 4, 45_413.5 + row as f64 / 250.0 / 86_400.0);
        format!(
            r#"<row r="{line}"><c r="B{line}" s="1"><v>{days}</v></c><c r="D{line}" s="2"><f>1+1</f><v>{:.17}</v></c></row>"#,
            ecg(row)
        )
    })
}

#[test]
fn a_signal_is_found_behind_a_cover_sheet() {
    let bytes = workbook(&[r#"<row><c t="inlineStr"><is><t>Study of Jane Roe</t></is></c></row>"#, &signal_sheet(600)]);
    let recording = read(&bytes);
    let [channel] = &recording.channels[..] else { panic!() };
    assert_eq!((channel.name.as_str(), channel.unit.as_str(), channel.rate.0), ("ECG", "uV", 250.0));
    assert_eq!((samples(&recording, 0), recording.start_clock.unwrap().0), ((0..600).map(ecg).collect(), 43_200.0));
    assert!(has_note(&recording, "Sheet 2 of 2") && !has_note(&recording, "Roe"));
    let shown = preview(&RecordFiles::around(&file("a.xlsx", bytes), &[])).unwrap();
    assert_eq!(shown.rows[1], ["2024-05-01 12:00:00.004".into(), ecg(1).to_string()]);
}

#[test]
fn elapsed_time_is_stored_in_days() {
    for style in [4, 5] {
        let sheet = lines(r#"<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>"#, 600, |row| {
            format!(
                r#"<row><c s="{style}"><v>{:e}</v></c><c><v>{}</v></c></row>"#,
                row as f64 / 400.0 / 86_400.0,
                ecg(row)
            )
        });
        assert_eq!(read(workbook(&[&sheet])).channels[0].rate.0, 400.0);
    }
}

#[test]
fn cells_keep_their_sort() {
    let names = ["group", "x", "visit"].map(|name| format!(r#"<c t="str"><v>{name}</v></c>"#)).concat();
    let values = ["<c><v>812</v></c>", "<c><v>1.234</v></c>", r#"<c t="e"><v>#DIV/0!</v></c>"#, "<c/>"];
    let rows = lines(&format!("<row>{names}</row>"), 4, |row| {
        format!(
            r#"<row><c t="s"><v>2</v></c>{}<c s="3"><v>{}</v></c></row>"#,
            values[row],
            [45_351, 45_352, 36_526, 36_525][row]
        )
    });
    let table = read_with(workbook(&[&rows]), &ReadOptions { kind: Some(Kind::Table), ..Default::default() });
    let table = table.unwrap().table.unwrap();
    assert_eq!(table.columns[0].text(3), "a & b");
    assert!(matches!(table.columns[1].numbers(), Some([812.0, 1.234, a, b]) if a.is_nan() && b.is_nan()));
    let dates = ["2024-02-29", "2024-03-01", "2000-01-01", "1999-12-31"];
    assert_eq!(table.columns[2].cells, Cells::Texts(dates.map(String::from).into()));
}

#[test]
fn a_damaged_workbook_is_read_or_refused() {
    for rows in [
        r#"<row r="99999999999"/><row r="4000000"/>"#,
        r#"<row><c r="ZZZZZ1"><v>1</v></c></row>"#,
        &"<a>".repeat(500),
        "",
    ] {
        assert!(read_with(workbook(&[rows]), &ReadOptions::default()).is_err());
    }
    let (sound, mut random) = (workbook(&[&signal_sheet(8)]), Random::new(8));
    let outcomes = (0..1500).map(|_| {
        let mut bytes = sound.clone();
        bytes[random.below(sound.len())] = b"9<>\"&Z\xff/"[random.below(8)];
        read_with(bytes, &ReadOptions::default()).is_ok()
    });
    assert!((1..1500).contains(&outcomes.filter(|&opened| opened).count()));
}
