use crate::*;
use heartbench_recording::{Cells, Kind};

#[test]
fn a_table_keeps_text_as_text_and_drops_names() {
    let text =
        "id,Surname,group,RR,note\n007,Roe,a,812.5,=1+1\n008,Doe,b,,\"<b>x</b>, \"\"y\"\"\nz\"\n009,Poe,a,790,\n";
    let recording = read(text);
    let table = recording.table.unwrap();
    let texts = |cells: [&str; 3]| Cells::Texts(cells.map(String::from).into());
    assert_eq!((recording.kind, table.rows(), table.columns.len()), (Kind::Table, 3, 4));
    assert_eq!(table.column("ID").unwrap().cells, texts(["007", "008", "009"]));
    assert_eq!(table.column("note").unwrap().cells, texts(["=1+1", "<b>x</b>, \"y\"\nz", ""]));
    assert!(matches!(table.column("rr").unwrap().numbers(), Some([812.5, gap, 790.0]) if gap.is_nan()));
}

#[test]
fn numbers_under_unknown_names_are_a_table() {
    let mut random = Random::new(5);
    let rows: Vec<String> =
        (0..400).map(|row| format!("{row},{},{},{}", random.normal(), random.below(90), row % 2)).collect();
    assert_eq!(read(lines("n,dfa,time,outcome\n", 400, |row| rows[row].clone())).kind, Kind::Table);
    let wide = lines("AC,LB,FHR,UC,Width,ASTV,MSTV,NSP\n", 200, |row| {
        format!("{},{}", rows[row * 173 % 400], rows[row * 131 % 400])
    });
    assert_eq!(read(wide).kind, Kind::Table);
}

#[test]
fn what_is_no_data_is_refused_in_a_sentence() {
    for (text, cause) in [
        ("time,ecg\n", "no rows of data"),
        ("Dear colleague,\nthe recording is on its way.\nKind regards\n", "without columns of numbers"),
        ("time,ecg\n0,004,0,12\n0,008,0,15\n0,012,0,11\n", "decimal mark"),
        ("id,group,sdnn\na,x,1.5\nb,x,y,2.5\nc,y,3.5\nd,y,3.5\ne,y,3.5\nf,y,3.5\n", "Line 3"),
    ] {
        let message = read_with(text, &ReadOptions::default()).err().expect(text).to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_preview_shows_the_first_cells_and_nobodys_name() {
    let preview = |text: &str| heartbench_recording::preview(&RecordFiles::around(&file("a.csv", text), &[]));
    let named =
        preview(&lines("Patient: Jane Roe\n\nSurname;x (mV);y\n", 50, |row| format!("Roe;{row},5;=1+1"))).unwrap();
    assert_eq!((named.columns, named.rows.len()), (vec!["x (mV)".into(), "y".into()], 20));
    assert_eq!(named.rows[1], ["1,5", "=1+1"]);
    let sideways = preview("810,820,790,805,815,800").unwrap();
    assert_eq!((sideways.columns, &sideways.rows[2]), (vec!["Column 1".into()], &vec!["790".into()]));
    assert_eq!(preview("%PDF-1.7\n1 0 obj"), None);
}

#[test]
fn a_measure_named_like_a_signal_does_not_make_one() {
    let mut random = Random::new(7);
    let draws: Vec<f64> = (0..400).map(|_| 20.0 + (60.0 * random.uniform()).round()).collect();
    for header in ["V1,V2,Class\n", "pH,FHR,outcome\n", "x,bipolar_mv,outcome\n"] {
        let text = lines(header, 200, |row| format!("{},{},{}", draws[row], draws[200 + row], row % 2));
        assert_eq!(read(text).kind, Kind::Table, "{header}");
    }
    assert_eq!(
        read(lines("sdnn,label\n", 60, |row| format!("{},{}", draws[row], ["N", "S"][row % 2]))).kind,
        Kind::Table
    );
}

#[test]
fn full_names_are_dropped_and_slips_of_spelling_are_reported() {
    let recording = read("Name,group,x\nJane Roe,caf\u{e9},1\nJohn Doe,cafe\u{301},(2.5)\nAnn Poe,Caf\u{e9},3-\n");
    assert!(has_note(&recording, "both \"café\" and \"Café\""));
    let [group, x] = &recording.table.unwrap().columns[..] else { panic!() };
    assert_eq!((group.text(0), x.numbers()), (group.text(1), Some(&[1.0, -2.5, -3.0][..])));
}

#[test]
fn semicolons_in_a_column_of_remarks_separate_nothing() {
    for (header, remark) in [("file,a,b,missing\n", "Needs 5; it has; 3"), ("", "\"x, y: too short; record more\"")] {
        let table = read(lines(header, 6, |row| format!("r{row}.hea,{row}.5,7,{remark}"))).table.unwrap();
        assert_eq!((table.rows(), table.columns.len()), (6, 4));
    }
    let table = read(lines("id;group;note;age\n", 6, |row| format!("r{row};a;x;4{row},5"))).table.unwrap();
    assert_eq!(table.column("age").unwrap().numbers().unwrap()[1], 41.5);
}

#[test]
fn features_stay_a_table_under_the_names_of_leads_or_beside_the_names_of_beats() {
    let noise = Random::new(6).normals(1400);
    let cells = |row: usize, count: usize| {
        noise[7 * row..][..count].iter().map(|value| format!("{:.3}", 2.0 + 0.3 * value)).collect::<Vec<_>>().join(",")
    };
    let header = "outcome,amplitude_I (mV),amplitude_V1 (mV)\n";
    let by_lead = lines(header, 48, |row| format!("{},{}", ["ended", "went on"][row % 2], cells(row, 2)));
    assert_eq!(read(by_lead).kind, Kind::Table);
    let header = "label,LB,AC,UC,Width,ASTV,MSTV,Mode\n";
    let labelled = lines(header, 200, |row| format!("{},{}", ["normal", "normal", "suspect"][row % 3], cells(row, 7)));
    assert_eq!(read(labelled).kind, Kind::Table);
}

#[test]
fn a_first_row_without_numbers_and_a_last_one_are_rows() {
    let row = |row: usize| match row {
        0 => "P0,<5,<1,no,,,,".to_owned(),
        29 => "P29,lost,,withdrew,,,,".into(),
        _ => format!("P{row},{}.5,{},yes,1,2,3,4", row * 7 % 30, row * 11 % 30),
    };
    let table = read(lines("patient,troponin,CRP,outcome,a,b,c,d\n", 30, row)).table.unwrap();
    assert_eq!((table.rows(), table.columns[1].name.as_str()), (30, "troponin"));
}

#[test]
fn ids_and_signs_keep_their_meaning() {
    let text = "patient,MRN,troponin,age\n1.1,77,+,60\n1.10,52,-,61\n123456789012345678,77,,62\n";
    let table = read(text).table.unwrap();
    let texts = |name: &str| (0..3).map(|row| table.column(name).unwrap().text(row)).collect::<Vec<_>>();
    assert_eq!(texts("patient"), ["1.1", "1.10", "123456789012345678"]);
    assert_eq!(texts("MRN"), ["person 1", "person 2", "person 1"]);
    assert_eq!(texts("troponin"), ["+", "-", ""]);
    assert!(read("id,outcome\n4,dead\n3,alive\n9,dead\n").table.unwrap().column("outcome").is_some());
}

#[test]
fn text_among_numbers_is_kept_as_typed_in_any_row() {
    for (at, cell) in [(0, "<20"), (7, "30-35"), (7, "10-12"), (15, "<20")] {
        let row = |row: usize| match row == at {
            true => format!("pilot,{cell},,"),
            false => format!("s{row},{},1,2", 40 + row),
        };
        let table = read(lines("id,EF,a,b\n", 16, row)).table.unwrap();
        let fraction = table.column("EF").unwrap();
        assert_eq!((table.rows(), fraction.as_typed(at), fraction.as_typed(1)), (16, cell.into(), "41".into()));
        assert!(fraction.numbers().unwrap()[at].is_nan());
    }
}

#[test]
fn ids_beside_one_outcome_are_a_table_with_its_headings() {
    let cells: [fn(usize) -> String; 4] = [
        |row| format!("{},{}", row + 1, row % 2),
        |row| format!("{:03},{}", row + 1, ["Y", "N", "N"][row % 3]),
        |row| format!("{},{}", 7000 + row * 37 % 101, 20 + row * 17 % 41),
        |row| format!("s{row},{}", row % 2),
    ];
    for header in [
        "ID,Died",
        "Patient no.,LVEF",
        "Study ID,Died",
        "Record,Died",
        "Subject,30-day event",
        "Patient ID,Ejection Fraction",
    ] {
        for cell in cells {
            let text = lines(&format!("{header}\n"), 16, cell);
            let table = read(&text).table.expect(&text);
            let names: Vec<&str> = table.columns.iter().map(|column| column.name.as_str()).collect();
            assert_eq!((names.join(","), table.rows()), (header.into(), 16), "{text}");
        }
    }
    for cell in &cells[..2] {
        assert!(read(lines("Patient,Died\n", 400, cell)).table.unwrap().column("Died").is_some());
    }
}

#[test]
fn a_name_above_a_recording_is_no_heading() {
    let signal = read(lines("Patient,Roe\n", 2000, |row| format!("{},{}", row as f64 / 250.0, ecg(row))));
    assert_eq!(signal.channels[0].name, "Column 2");
    let intervals = intervals_ms();
    for header in ["Patient,Roe\n", "id,value\n"] {
        let beats = read(lines(header, 300, |row| format!("{},{}", row + 1, intervals[row])));
        assert!(beats.kind == Kind::Rr && !has_note(&beats, "Roe"));
    }
}

#[test]
fn hospital_numbers_are_given_only_for_matching() {
    let text = "Hospital no.,Surname,died\n0071,Roe,1\n0052,Doe,0\n0013,Poe,0\n";
    assert_eq!(read(text).table.unwrap().columns.len(), 1);
    let hidden = heartbench_recording::identifiers(&RecordFiles::around(&file("a.csv", text), &[])).unwrap();
    assert_eq!((hidden.columns.len(), hidden.columns[0].text(1)), (2, "0052".into()));
}
