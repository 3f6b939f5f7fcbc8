//! Small files, with invented readings, in the layouts of known loggers and agencies.

use super::*;
use crate::time::YEAR;

#[track_caller]
fn check(text: &str, query: &str, [family, name, unit]: [&str; 3], expected: &str) {
    let Readings { import, series, .. } = opened(text, query);
    let series = series.unwrap();
    assert!(import.files[0].format.starts_with(family), "{}", import.files[0].format);
    assert_eq!((&*series.name, &*series.unit, &*listed(&series)), (name, unit, expected));
    assert!(!codes(&import.warnings).contains(&"unreadable_rows"));
}

#[test]
fn ndbc_of_each_generation() {
    let old = "YY MM DD hh WD   WSPD GST  WVHT  BAR\n85 01 01 00 099 06.2 07.0 04.10  999.0\n85 01 01 03 999 06.7 99.0 99.00 9999.0";
    check(old, "", ["NOAA NDBC", "WVHT", "m"], "1985-01-01=4.1");
    check(old, "value=BAR", ["NOAA NDBC", "BAR", "hPa"], "1985-01-01=999");
    check(old, "value=WD", ["NOAA NDBC", "WD", ""], "1985-01-01=99");
    let realtime = "#YY  MM DD hh mm WDIR WSPD GST  WVHT PTDY\n#yr  mo dy hr mn degT m/s  m/s     m  hPa\n\
                    2024 05 02 10 50 200  5.0  6.0   1.2 +0.4\n2024 05 02 10 40 210  5.0  7.0    MM   MM\n\
                    2024 05 02 10 20  MM   MM   MM   1.4   MM";
    check(realtime, "", ["NOAA NDBC", "WVHT", "m"], "2024-05-02 10:20:00=1.4, 2024-05-02 10:50:00=1.2");
    let no_waves = "YYYY MM DD hh WD WSPD GST WVHT\n1999 01 01 00 10 5.0 6.5 99.00\n1999 01 01 01 20 6.0 7.5 99.00";
    check(no_waves, "", ["NOAA NDBC", "GST", "m/s"], "1999-01-01=6.5, 1999-01-01 01:00:00=7.5");
}

#[test]
fn dwd_and_knmi() {
    let dwd = "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n   44;2020123123;   10;   4.2; 250;eor\n\
               44;2021010100;   10;-999;-999;eor\n   44;2021010101;    3;   5.0;  90;eor";
    check(dwd, "", ["DWD", "F", "m/s"], "2020-12-31 23:00:00=4.2, 2021-01-01 01:00:00=5");
    let knmi = "BRON: KNMI\n\nHH = tijd (HH=uur)\nFX = Hoogste windstoot (in 0.1 m/s), per uur\n\n\
                # STN,YYYYMMDD,   HH,   DD,   FX\n\n  260,20200101,   23,  240,   90\n  260,20200101,   24,  250,  110\n\
                260,20200102,    1,  250,     \n";
    check(knmi, "", ["KNMI", "FX", "0.1 m/s"], "2020-01-01 23:00:00=90, 2020-01-02=110");
    let two_stations = format!("{knmi}  270,20200101,    1,  250,   80");
    assert!(codes(&opened(two_stations, "").import.warnings).contains(&"several_stations"));
}

#[test]
fn hobo_with_row_numbers_and_half_days() {
    let text = "\"Plot Title: Weir\"\n\"#\",\"Date Time, GMT-05:00\",\"Temp, °F (LGR S/N: 1, SEN S/N: 1)\",\"Stopped (LGR S/N: 1)\"\n\
                1,07/19/18 11:30:00 AM,68.828,\n2,07/19/18 12:00:00 PM,67.413,\n3,07/19/18 12:10:07 PM,,Logged";
    let expected = "2018-07-19 11:30:00=68.828, 2018-07-19 12:00:00=67.413";
    check(text, "", ["HOBO", "Temp", "°F"], expected);
    check(&text.replace("\"#\"", "#"), "", ["HOBO", "Temp", "°F"], expected);
}

#[test]
fn toa5_as_logged_and_as_saved_by_a_spreadsheet() {
    let logged = "\"TOA5\",\"Pier\",\"CR6\",\"1\",\"OS\",\"CPU:a.CR6\",\"2\",\"Fast\"\n\"TIMESTAMP\",\"RECORD\",\"BattV\",\"Strain(1)\"\n\
                  \"TS\",\"RN\",\"Volts\",\"microstrain\"\n\"\",\"\",\"Smp\",\"Max\"\n\"2024-04-16 13:30:00\",0,12.1,99\n\
                  \"2024-04-16 13:45:00\",1,12.2,\"NAN\"\n\"2024-04-16 14:00:00\",2,12.1,-7999\n\"2024-04-16 14:15:00\",3,12.1,8.5";
    let expected = "2024-04-16 13:30:00=99, 2024-04-16 14:15:00=8.5";
    check(logged, "", ["Campbell TOA5", "Strain(1)", "microstrain"], expected);
    let saved = logged.replace('"', "").replace(',', ";").replace('.', ",").replace("2024-04-16", "16.04.2024");
    check(&saved.replace('\n', ";;;;\r\n"), "", ["Campbell TOA5", "Strain(1)", "microstrain"], expected);
}

#[test]
fn usgs_values_through_the_end_of_summer_time_and_peaks_of_unknown_day() {
    let values = "#  TS_ID  Parameter Description\n#  77  00060  Discharge, cubic feet per second\n\
                  agency_cd\tsite_no\tdatetime\ttz_cd\t77_00060\t77_00060_cd\n5s\t15s\t20d\t6s\t14n\t10s\n\
                  USGS\t0100\t2020-11-01 01:30\tEDT\t10\tA\nUSGS\t0100\t2020-11-01 01:00\tEST\t12\tA\n\
                  USGS\t0100\t2020-11-01 01:30\tEST\t11\tA";
    let expected = "2020-11-01 01:30:00=10, 2020-11-01 02:00:00=12, 2020-11-01 02:30:00=11";
    check(values, "value=discharge", ["USGS RDB", "77_00060", "cfs"], expected);
    let peaks = "agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tgage_ht\n5s\t15s\t10d\t6s\t8s\t8s\n\
                 USGS\t0100\t1889-00-00\t\t9000\t21.5\nUSGS\t0100\t1936-03-00\t\t7000\t19.0\nUSGS\t0100\t1936-10-05\t06:30\t800\t7.1";
    check(peaks, "", ["USGS RDB", "peak_va", "cfs"], "1889-01-01=9000, 1936-03-01=7000, 1936-10-05 06:30:00=800");
    assert_eq!(record(peaks, "").exposure, 3.0 * YEAR);
}

#[test]
fn labview_segments_and_x_columns() {
    let start = "LabVIEW Measurement\t\nSeparator\tTab\nDate\t2020/08/07\nTime\t09:00:00\n***End_of_Header***\t\n\t\n";
    let segment = |time: &str, rows: &str| {
        format!(
            "Channels\t1\t\nSamples\t2\t\nDate\t2020/08/07\t\nTime\t{time}\t\nY_Unit_Label\tkN\t\nX0\t0,0E+0\t\n\
             Delta_X\t2,000\t\n***End_of_Header***\t\t\nX_Value\tForce\tComment\n{rows}\n\t\n"
        )
    };
    let expected = "2020-08-07 10:00:00=1.5, 2020-08-07 10:00:02=2.125, 2020-08-07 11:00:00=3, 2020-08-07 11:00:02=4";
    for [first, second] in
        [["\t1,500\n\t2,125", "\t3,000\n\t4,000"], ["0,0\t1,500\n2,0\t2,125", "0,0\t3,000\n2,0\t4,000"]]
    {
        let text = format!("{start}{}{}", segment("10:00:00,000", first), segment("11:00:00,000", second));
        check(&text, "", ["LabVIEW", "Force", "kN"], expected);
    }
    let own_x = format!(
        "{start}Y_Unit_Label\tg\t\tV\t\n***End_of_Header***\nX_Value\tax\tX_Value\tay\tComment\n0.0\t1.5\t0.0\t7.5\n0.5\t2.5\t2.0\t8.5"
    );
    check(&own_x, "value=ay", ["LabVIEW", "ay", "V"], "0=7.5, 2=8.5");
}

#[test]
fn catman_channels_follow_their_own_time_column() {
    let text = "HBM_CATMAN_DATAFILE_40\n\n06.05.2025\n12:05\nCHANNELS: 4\n\nZeit 1\tWeg\tZeit 2\tDMS\ns\tmm\ts\tµm/m\n\
                T0 =06.05.2025 11:30:30\tT0 =06.05.2025 11:30:30\tT0 =06.05.2025 11:30:30\tT0 =06.05.2025 11:30:30\n\
                dt =1000 ms\tdt =1000 ms\tdt =2000 ms\tdt =2000 ms\n\n0\t0,1\t0\t5,5\t\n1\t0,2\t2\t-1000000\t\n2\t0,3\t4\t6,5\t\n3\t0,4\t\t\t";
    check(text, "", ["HBM catman", "DMS", "µm/m"], "2025-05-06 11:30:30=5.5, 2025-05-06 11:30:34=6.5");
}

#[test]
fn daily_files_of_the_nrfa_and_of_knmi_rain_gauges_have_their_units() {
    let rows = String::from_iter((0..30).map(|row| format!("{},{}\n", date(row), wave(row))));
    let above = "database,id,nrfa-1\ndataType,parameter,Flow\ndataType,units,m3/s\ndata,last,2000-01-30\n";
    let found = series(above.to_owned() + &rows, "").unwrap();
    assert_eq!((&*found.name, &*found.unit, found.summary.values), ("Flow", "m3/s", 30));
    assert_eq!(series(above.to_owned() + &rows, "value=last&time=data").unwrap().name, "Flow");

    let rows = (0..30).map(|row| format!("1,{},{},{}\n", date(row).replace('-', ""), row % 3, 4.0 * wave(row)));
    let found = series("STN,YYYYMMDD,SX,RD\n".to_owned() + &String::from_iter(rows), "").unwrap();
    assert_eq!((&*found.name, &*found.unit), ("RD", "0.1 mm"));
}
