//! One small record, written in many ways.

use super::*;
use crate::time::SECOND;

const RECORD: &str = "2024-01-30 09:05:00=12.5, 2024-01-31 13:10:00=1250, 2024-02-01 00:20:00=-3";

#[test]
fn layouts_give_the_same_record() {
    let [a, b, c] = ["2024-01-30 09:05", "2024-01-31 13:10", "2024-02-01 00:20"];
    let layouts = [
        "time,load\nA,12.5\nB,1250\nC,-3",
        "\u{feff}time,load\r\nA,12.5\r\n\r\nB,1250\rC,-3\n\n",
        "A,12.5\nB,1250\nC,-3",
        "time,gauge id\nA,12.5\nB,1250\nC,-3",
        "load,time\n-3,C\n12.5,A\n1.25e3,B",
        "time;load\nA;12,5\nB;1.250,0\nC;−3",
        "sep=;\ntime;load;\nA;12,5;\nB;1 250;\nC;-3;\n;;\n",
        "time\tload\nA\t12.5\nB\t1'250\nC\t-3",
        "time | load\n-----|-----\nA | 12.5\nB | 1250\nC | -3",
        "time load\nA   12.5\nB 1250\nC -3",
        "time\u{a0}id\u{a0}load\nA 7 12.5\nB 7 1250\nC 7 -3",
        "time\u{a0}\u{a0} load\nA\u{a0} 12.5\nB\u{a0}\u{a0}1250\nC\u{a0}\u{a0} -3",
        "Date       Time   Load (kN)\nA  12,5\nB  1250\nC  -3",
        "\"time\",\"load\"\n\"A\",\"12.5\"\n\"B\",\"1,250.0\"\n\"C\",\"-3\"",
        "\"time\",\"load\",\"site\"\n\"A\",\"12.5\",\"x, y\"\n\"B\",\"1250\",\"x, y\"\n\"C\",\"(3)\",\"x, y\"",
        "time,load\n#REF!,7\nA,12.5\nB,1250\nC,3-",
        "time,load\nA,\"12,5\"\nB,1250\nC,-3",
        "Viaduct 7, north span\nStation,405\nExported,2024-03-01\n\ntime,load\n,kN\nA,12.5\nB,1250\nC,-3\nTotal,1259.5",
        "# logged by hand\n# time, load\nA, 12.5\n# a break\nB, 1250\ntime, load\nC, -3",
        "no,station,time,flag,note,load\n1,7,A,0,\"two\nlines, \"\"quoted\"\"\",12.5\n2,7,B,1,6\" pipe,1250\n3,7,C,0,,-3,late",
        "```csv\ntime,load\nA,１２.５\nB,1250\nC,-3\n```",
    ];
    for layout in layouts {
        let text = layout.replace('A', a).replace('B', b).replace('C', c);
        assert_eq!(listing(&text, ""), RECORD, "{text}");
    }
}

#[test]
fn a_unit_is_found_wherever_the_header_states_it() {
    for (header, unit) in [
        ("time,tilt,load\n[-],[deg],[kN]\n[clock],[Rig-2],[Rig-2]", "kN"),
        ("time,tilt,load\n,deg,kN\n,Avg,Max", "kN"),
        (",deg,kN\ntime,tilt,load", "kN"),
        ("# tilt: from the vertical, in mm/m\n# Load: on the north bearing (kN).\ntime,tilt,load", "kN"),
        ("# load = daily peak, in kip\ntime,tilt,load", "kip"),
        ("# Units: kN\ntime,id,load", "kN"),
        ("Units:,,kN\ntime,id,load", "kN"),
        ("TILT\nUNIT: mm/m\nLOAD\nUNIT: kN\ntime,tilt,load", "kN"),
        ("Name;Meaning;Unit\nload;highest, each day;kN\n\ntime,tilt,load", "kN"),
        ("12-16 LOAD : daily peak in 0.1 kN\ntime,tilt,load", "0.1 kN"),
        ("# load: measured in 10 m\ntime,tilt,load", ""),
        ("# Units: kN\ntime,tilt,load", ""),
        ("# load: at the mast (10 m)\ntime,tilt,load", ""),
        ("# load: in tenths, kN\ntime,tilt,load", ""),
        ("# load: raw (kg)\n# load: corrected (kN)\ntime,tilt,load", ""),
        ("Datum,m,ft\ntime,tilt,load", ""),
    ] {
        let found =
            series(format!("{header}\n2024-01-30,0.5,12.5\n2024-01-31,0.25,14\n2024-02-01,0.75,9"), "").unwrap();
        assert_eq!((&*found.name, &*found.unit, found.summary.max), ("load", unit, 14.0), "{header}");
    }
}

#[test]
fn no_break_spaces_part_columns_beyond_the_rows_that_are_studied() {
    let text = daily("id,load", 2500, |row| format!("7,{}", wave(row)));
    assert_eq!(listing(text.replace(',', "\u{a0}\u{a0}"), ""), listing(&text, ""));
}

#[test]
fn times_give_the_same_record() {
    let forms = [
        ("time", ["2024-01-30T09:05:00Z", "2024-01-31T13:10:00.000Z", "2024-02-01T00:20Z"]),
        ("time", ["2024-01-30T09:05:00+01:00", "2024-01-31T14:10:00+0200", "2024-01-31 23:20:00 UTC"]),
        ("time", ["30/01/2024 09:05", "31/01/2024 13:10", "01/02/2024 00:20"]),
        ("time", ["1/30/24 9:05:00 AM", "1/31/24 1:10:00 PM", "2/1/24 12:20:00 AM"]),
        ("time", ["30.01.2024 09.05.00", "31.01.2024 13.10.00", "1.2.2024 0.20.00"]),
        ("time", ["30-Jan-24 09:05", "31 January 2024 13:10", "\"Thu, Feb 1st, 2024 12:20 am\""]),
        ("time", ["09:05 30/01/2024", "13:10:00 31/01/2024", "00:20 01/02/2024"]),
        ("time", ["Tue Jan 30 09:05:00 2024", "Wed Jan 31 13:10:00 2024", "Thu Feb  1 00:20:00 2024"]),
        ("时间", ["2024年1月30日 9:05", "2024年1月31日13:10", "2024年2月1日 0:20"]),
        ("when", ["1706605500", "1706706600", "1706746800"]),
        ("time", ["2024/1/30 9:05", "2024/1/31 13:10", "2024/2/1 0:20"]),
        ("time", ["202401300905", "202401311310", "202402010020"]),
        ("time", ["20240130T090500", "20240131T131000", "20240201T002000"]),
        ("time", ["1706605500", "1706706600", "1706746800"]),
        ("time", ["1706605500000", "1706706600000", "1706746800000"]),
        ("date", ["45321.3784722222", "45322.5486111111", "45323.0138888889"]),
        ("time (yy-mm-dd)", ["24-01-30 09:05", "24-01-31 13:10", "24-02-01 00:20"]),
        ("date,time", ["2024-01-30,09:05", "2024-01-31,1:10 PM", "2024-02-01,00:20:00"]),
        ("date,hhmm", ["20240130,905", "20240131,1310", "20240201,20"]),
        ("year,month,day,hour,min", ["2024,1,30,9,5", "2024,1,31,13,10", "2024,2,1,0,20"]),
        ("Day,Month,Year,Time", ["30,Jan,2024,09:05", "31,Jan,2024,13:10", "1,Feb,2024,00:20"]),
        ("YEAR,M,D,H,min", ["2024,1,30,9,5", "2024,1,31,13,10", "2024,2,1,0,20"]),
        ("year,doy,hhmm", ["2024,30,905", "2024,31,1310", "2024,32,20"]),
    ];
    for (names, [a, b, c]) in forms {
        let text = format!("{names},load\n{a},12.5\n{b},1250\n{c},-3\n");
        assert_eq!(listing(&text, ""), RECORD, "{text}");
    }
    let spaced = "when load\n30 Jan 2024 9:05 AM 12.5\n31 Jan 2024 1:10 PM 1250\n1 Feb 2024 12:20 AM -3";
    assert_eq!(listing(spaced, "value=load"), RECORD);
}

#[test]
fn times_without_a_full_date() {
    let cases = [
        ("t,x\nabout 0,4\n0.5,5\n1.5,7", "", "0.5=5, 1.5=7"),
        ("t (min),x\n0,5\n1.5,7", "", "0=5, 90=7"),
        ("Time (µs),x\n0,5\n1500,7", "", "0=5, 0.0015=7"),
        ("t_ns,x\n0,5\n2000000,7\n4000000,6", "", "0=5, 0.002=7, 0.004=6"),
        ("time,x\n1706572800000000,5\n1706659200000000,7", "", "2024-01-30=5, 2024-01-31=7"),
        ("time,x\n1706572800000000000,5\n1706659200000000000,7", "", "2024-01-30=5, 2024-01-31=7"),
        ("time,x\n3789417600,5\n3789504000,7", "", "2024-01-30=5, 2024-01-31=7"),
        ("time,x\n3155760000,5\n4102444800,7", "", "2070-01-01=5, 2100-01-01=7"),
        ("time,x\n3155760000,5\n3163536000,7", "", "2070-01-01=5, 2070-04-01=7"),
        ("Jahr,Monat,TT,Abfluss\n2024,1,-2.5,5\n2024,2,3.1,7", "", "2024-01-01=5, 2024-02-01=7"),
        ("JJJJMMTT;HHMMSS;x\n20240130;090500;5\n20240130;131000;7", "", "2024-01-30 09:05:00=5, 2024-01-30 13:10:00=7"),
        ("AA MM JJ HH x\n24 1 30 9 5\n24 1 30 13 7", "", "2024-01-30 09:00:00=5, 2024-01-30 13:00:00=7"),
        ("elapsed_s,x\n9,5\n2,7\n4,6", "", "2=7, 4=6, 9=5"),
        ("time_h,x\n1,5\n2,7\n3,6", "", "3600=5, 7200=7, 10800=6"),
        ("0.0 5\n0.5 7\n1.0 6", "time_unit=d", "0=5, 43200=7, 86400=6"),
        ("clock,x\n23:59:58,5\n00:00:01,7", "", "86398=5, 86401=7"),
        ("t,x\n0 days 23:00:00,5\n3 days 00:00:01,7\n\"4 days, 0:00:00\",6", "", "82800=5, 259201=7, 345600=6"),
        ("t,x\n2 days 00:00:00,5\n1 days 00:00:00,7\n0 days 00:00:00,6", "", "0=6, 86400=7, 172800=5"),
        ("index,x\n1,5\n2,NA\n3,7", "interval=2s", "0=5, 4=7"),
        ("x\n12,5\n13\n11,25", "interval=1s", "0=12.5, 1=13, 2=11.25"),
        ("12,5\n13,1\n11,25", "interval=1s", "0=12.5, 1=13.1, 2=11.25"),
        ("no,x\n1,5\n2,9\n3,7\nTotal,21", "interval=1s", "0=5, 1=9, 2=7"),
        ("Year,x\n1400,5\n2300,7", "", "1400-01-01=5, 2300-01-01=7"),
        (
            "YearMonth,x\n198011,5\n198012,7\n198101,6\n198102,4\n198103,3",
            "",
            "1980-11-01=5, 1980-12-01=7, 1981-01-01=6, 1981-02-01=4, 1981-03-01=3",
        ),
        (
            "Water year,x\n1998/99,5\n1999/00,7\n2000/01,6\n2001/02,4",
            "",
            "1998-01-01=5, 1999-01-01=7, 2000-01-01=6, 2001-01-01=4",
        ),
        ("Winter,x\n1960-1961,5\n1961-1962,7", "", "1960-01-01=5, 1961-01-01=7"),
        ("Days,Hours,x\n0,23:00:00,5\n1,01:00:00,7", "", "82800=5, 90000=7"),
        (
            "date,hour,x\n2024-01-30,0900 UTC,5\n2024-01-30,2300 UTC,7",
            "",
            "2024-01-30 09:00:00=5, 2024-01-30 23:00:00=7",
        ),
        ("date,time,x\n2024-01-30,9:00 a,5\n2024-01-30,11:00 p,7", "", "2024-01-30 09:00:00=5, 2024-01-30 23:00:00=7"),
        ("年/Year,月/Month,日/Day,x\n2024,1,30,5\n2024,1,31,7", "", "2024-01-30=5, 2024-01-31=7"),
        ("time,x\n2024-01-30 00:00:00,194 kN\n2024-01-31 00:00:00,205 kN", "", "2024-01-30=194, 2024-01-31=205"),
        ("t (s),x\n0,+ 0.5\n1,- 7.25\n2,455.0 (est.)", "", "0=0.5, 1=-7.25, 2=455"),
        ("month,x\n2020-01,5\n2020-02,7", "", "2020-01-01=5, 2020-02-01=7"),
        (
            "2020 1 5 0 4.5\n2020 1 5 1 4.7\n2020 1 5 2 4.1",
            "",
            "2020-01-05=4.5, 2020-01-05 01:00:00=4.7, 2020-01-05 02:00:00=4.1",
        ),
    ];
    for (text, query, expected) in cases {
        assert_eq!(listing(text, query), expected, "{text}");
    }
    let warnings = opened("x\n5\n7\n6", "").import.warnings;
    assert_eq!((codes(&warnings), warnings[0].severity), (vec!["assumed_interval"], Severity::Serious));
}

#[test]
fn columns_of_time_are_known_by_how_they_run() {
    // Half-hours from 30 January into 2 February.
    let layouts = [
        ("", "Y,M,D,H,N,X"),
        ("", "D M Y H N X"),
        ("", "M;D;Y;H;N;X"),
        ("", "quay,Y,M,D,H,N,X"),
        ("year,month,day,CST,load\n", "Y,M,D,C,X"),
        ("year  m  d  h  min  load\n", "Y  M  D  H  N  X"),
        ("", "101,Y,J,C,X"),
        ("periods,1\n", "Y,M,D,H,N,X,0,0"),
    ];
    for (header, layout) in layouts {
        let line = |row: usize| {
            let (day, hour, minute) = (29 + row / 48, row / 2 % 24, row % 2 * 30);
            let numbers = [2024, 1 + day / 31, 1 + day % 31, hour, minute, 100 * hour + minute, 1 + day];
            let fill = |line: String, (mark, number): (char, usize)| line.replace(mark, &number.to_string());
            "YMDHNCJ".chars().zip(numbers).fold(layout.replace('X', &wave(row).to_string()), fill) + "\n"
        };
        let found = listing(header.to_owned() + &String::from_iter((0..190).map(line)), "");
        assert!(found.starts_with("2024-01-30=10, 2024-01-30 00:30:00=19.25"), "{layout}: {found}");
        assert!(found.ends_with(&format!("2024-02-02 22:30:00={}", wave(189))), "{layout}: {found}");
    }
    // The first twelve days of January, or the first of each month.
    let either = String::from_iter((1..=12).map(|day| format!("1,{day},2024,{}\n", wave(day))));
    assert!(codes(&opened(either, "value=4").import.warnings).contains(&"assumed_interval"));
}

#[test]
fn a_time_of_whole_numbers_or_of_an_unknown_unit_is_a_serious_doubt() {
    for (text, query, expected) in [
        ("time,x\n0,5\n20,7\n40,6", "", vec![Severity::Serious]),
        ("time (ticks),x\n0,5\n0.5,7\n1,6", "", vec![Severity::Serious]),
        ("time,x\n0,5\n0.5,7\n1,6", "", vec![Severity::Caution]),
        ("time,x\n0,5\n20,7\n40,6", "time_unit=ms", vec![]),
    ] {
        let warnings = opened(text, query).import.warnings;
        assert_eq!(Vec::from_iter(warnings.iter().map(|warning| warning.severity)), expected, "{text}");
    }
}

#[test]
fn milliseconds_add_to_the_time_and_a_wave_period_does_not() {
    let rows = (0..40).map(|row| format!("2024/01/30 09:05:{:02},{},{}\n", row / 4, row % 4 * 250, wave(row)));
    let readings = series("Date&Time,ms,CH1\n".to_owned() + &String::from_iter(rows), "").unwrap().readings;
    assert_eq!((readings.len(), readings[39].time - readings[0].time), (40, 9.75 * SECOND));
    let import = opened(daily("Hs,Tz", 40, |row| format!("{},{}", wave(row), wave(row * row))), "").import;
    assert_eq!(import.files[0].columns[2].role, Role::Unused);
}

#[test]
fn the_titles_of_blocks_and_a_table_of_events_are_not_the_record() {
    let rows =
        |from: usize| String::from_iter((from..from + 60).map(|row| format!("{row}.5\t{}\t0.{row}\n", wave(row))));
    let title = "Acquisition\t\t\tAt:\t60.5\tSec\t2024-01-30 09:05:00\nTime\tForce\tStroke\nSec\tkN\tmm\n";
    let blocks = [title, &rows(0), title, &rows(60)].concat();
    let events = "Events\nType\tEvent\tTime\tComment\n1\tstarted\t0.0\n2\tstopped\t120.0\n\nData\n";
    let after_events = [events, "Time (s)\tForce (kN)\tStroke (mm)\n", &rows(0), &rows(60)].concat();
    for text in [blocks, after_events] {
        let found = series(&text, "").unwrap();
        assert_eq!(
            (&*found.name, &*found.unit, found.readings.len(), found.readings[119].time.seconds()),
            ("Force", "kN", 120, 119.5)
        );
    }
}

#[test]
fn units_are_found_within_a_name_in_a_comment_or_in_a_column() {
    for (above, header, rest) in [
        ("", "Flow (m3/s) daily mean", ""),
        ("", "Flow [m3/s] (mean)", ""),
        ("# Unit of measure: m3/s\n", "Flow", ""),
        ("#Unit Name,cubic meter per second\n#Unit Symbol,m3/s\n", "Value,Grade", ",10"),
        ("", "Waarde,Eenheid", ",m3/s"),
        ("#ts_unitsymbol;m3/s\n", "Value", ""),
        ("", "m3/s Flow", ""),
        ("", "Flow-Ch1-in-m3/s", ""),
    ] {
        let text = above.to_owned() + &daily(header, 30, |row| format!("{}{rest}", wave(row)));
        assert_eq!(series(text, "").unwrap().unit, "m3/s", "{header}");
    }
    assert_eq!(series(daily("Wind (10 m) max", 30, |row| wave(row).to_string()), "").unwrap().unit, "");
}

#[test]
fn a_row_of_units_may_spell_them_out() {
    let text = daily("lon,Gust,WaveHeight\nUTC,degrees_east,degrees true,meters", 30, |row| {
        format!("-10.5,{},{}", wave(row), wave(row * row))
    });
    let found = series(text.replacen("UTC", "", 1), "").unwrap();
    assert_eq!((&*found.name, &*found.unit), ("WaveHeight", "meters"));
    assert_eq!(series(text.replacen("UTC", "", 1), "value=degrees true").unwrap().name, "Gust");
    assert_eq!(series("Project,North\ntime,strain\n2024-01-30,1\n2024-01-31,2", "").unwrap().name, "strain");
}

#[test]
fn days_of_the_year_and_hyphened_milliseconds_are_read() {
    assert_eq!(listing("year,yday,prcp\n2001,32,1.5\n2001,33,2.5", ""), "2001-02-01=1.5, 2001-02-02=2.5");
    assert_eq!(listing("agno,mes,dia,valor\n2001,2,1,1.5\n2001,2,2,2.5", ""), "2001-02-01=1.5, 2001-02-02=2.5");
    let found = series("Timestamp;GVW\n1970-01-01-00-10-41-250;418.5\n1970-01-01-00-30-32-500;57.4", "").unwrap();
    assert_eq!(Vec::from_iter(found.readings.iter().map(|reading| reading.time.seconds())), [641.25, 1832.5]);
}

#[test]
fn names_and_units_are_parted() {
    let headers =
        ["time,Load (kN)", "time,Load [kN]", "time,\"Load, kN\"", "time,Load\n-,kN", "Site,North\ntime,Load\n,[kN]"];
    for header in headers {
        let series = series(format!("{header}\n2024-01-30,1\n2024-01-31,2"), "value=load").unwrap();
        assert_eq!((&*series.name, &*series.unit), ("Load", "kN"), "{header}");
    }
    for (name, unit) in [
        ("flow_m3_per_s", "m3/s"),
        ("flow in cubic feet per second", "cubic feet/second"),
        ("wind_m_s", "m/s"),
        ("wind m s-1", "m s-1"),
        ("force_kN_per_m", "kN/m"),
        ("load_at_10_m_kN", "kN"),
        ("depth_in_m", "m"),
        ("moment_kN_m", ""),
        ("trucks_per_h", ""),
    ] {
        assert_eq!(series(format!("time,{name}\n2024-01-30,1\n2024-01-31,2"), "").unwrap().unit, unit, "{name}");
    }
    let groups = ",North,,South,\ntime,min,max,min,max\n2024-01-30,1,2,3,4";
    assert_eq!(listing(groups, "value=South max"), "2024-01-30=4");
}

#[test]
fn the_order_of_day_and_month_is_decided_by_the_whole_column() {
    // Far more rows than are studied, before the first that tells.
    let open: String = (0..3000).map(|row| format!("02/03/2024 00:{:02}:{:02},1\n", row / 60, row % 60)).collect();
    for (last, first) in [("02/13/2024", "2024-02-03"), ("13/03/2024", "2024-03-02")] {
        assert!(listing(format!("{open}{last},2"), "").starts_with(first));
    }
    assert_eq!(refusal(&open, ""), "ambiguous_dates");
    assert!(listing(&open, "dates=mdy").starts_with("2024-02-03"));
    assert_eq!(refusal("01/02/2024,1\n01/03/2024,2\n01/04/2024,5", ""), "ambiguous_dates");

    let hourly: String = (0..72).map(|hour| format!("4/{}/2024 {}:00,1\n", 1 + hour / 24, hour % 24)).collect();
    let readings = opened(hourly, "");
    assert!(listed(&readings.series.unwrap()).ends_with("2024-04-03 23:00:00=1"));
    assert_eq!(codes(&readings.import.warnings), ["date_order"]);
}

#[test]
fn a_mark_that_could_part_thousands_is_asked_about() {
    for text in ["t\tx\n1\t1,250\n2\t2,500", "t;x\n1;1.250\n2;980"] {
        assert_eq!(refusal(text, ""), "ambiguous_decimal");
    }
    assert_eq!(listing("t\tx\n1\t1,250", "decimal=point"), "1=1250");
    assert_eq!(listing("t\tx\n1\t1,250", "decimal=comma"), "1=1.25");
    assert_eq!(listing("t\tx\n0,5\t1,250", ""), "0.5=1.25");
    assert!(listing(format!("t;x\n{}2;2,5", "1;0\n".repeat(2500)), "").ends_with("2=2.5"));
}

#[test]
fn codes_are_missing_unless_they_are_ordinary_readings() {
    let values = |loads: &str, query: &str| {
        let rows: String = loads.split(' ').enumerate().map(|(row, load)| format!("{row},{load}\n")).collect();
        series(format!("t,x\n{rows}"), query).unwrap().readings.iter().map(|row| row.value).collect::<Vec<_>>()
    };
    assert_eq!(values("5 -999 NA  NaN MM 99.0 -1000000 #N/A 9999 3.4e38 7", ""), [5.0, 99.0, 7.0]);
    assert_eq!(values("-1500 -999 800 999", ""), [-1500.0, -999.0, 800.0, 999.0]);
    assert_eq!(values("5 -999 0 7", "missing=0"), [5.0, -999.0, 7.0]);
    assert_eq!(values("5 9999 7", "missing=none"), [5.0, 9999.0, 7.0]);
}

#[test]
fn every_line_is_accounted_for() {
    let text = "Title\ntime,load\n2024-01-30,1\n\n# note\n2024-01-31,\n2024-02-01,NA\n2024-02-02,about 5\n\
                2024-02-30,6\n2024-02-04,12,5\n2024-02-05,2\n2024-02-06,3\n";
    let import = opened(text, "").import;
    let skipped: Vec<_> = import.files[0].skipped.iter().map(|skip| (&skip.reason[..5], skip.lines[0])).collect();
    let expected = [
        ("Title", [1, 2]),
        ("Blank", [4, 4]),
        ("Comme", [5, 5]),
        ("Missi", [6, 7]),
        ("Value", [8, 8]),
        ("Time ", [9, 9]),
        ("Cells", [10, 10]),
    ];
    assert_eq!((import.files[0].readings, &skipped[..]), (3, &expected[..]));
    assert_eq!(codes(&import.warnings), ["lost_largest", "unreadable_rows", "unreadable_rows", "unreadable_rows"]);
}

#[test]
fn a_hole_in_aligned_columns_does_not_shift_the_value() {
    let text = "t   load   temp\n0   10.5   21.0\n1          22.0\n2   11.5\n3   12.5   23.0\n4   13.5   23.0";
    assert_eq!(listing(text, ""), "0=10.5, 2=11.5, 3=12.5, 4=13.5");
}
