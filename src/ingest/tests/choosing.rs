//! Which column and which series hold the loads.

use super::*;

#[test]
fn thin_evidence_is_a_serious_doubt_and_the_columns_are_offered() {
    let import = opened(daily("a,b,id", 200, |row| format!("{},{},{row}", wave(row), wave(row * row))), "").import;
    assert_eq!((&*import.warnings[0].code, import.warnings[0].severity), ("value_column", Severity::Serious));
    let offers = Vec::from_iter(
        import.files[0].offered_columns.iter().map(|offer| (&*offer.value, offer.is_chosen, offer.outline.len())),
    );
    assert_eq!(offers, [("a", true, 50), ("b", false, 50)]);
}

#[test]
fn another_column_is_picked_without_reading_again() {
    let text = daily("strain,tilt", 50, |row| format!("{},{row}.5", wave(row)));
    let channels = opened(&text, "").channels.unwrap();
    let picked = channels.pick(&Settings::of("value=tilt")).unwrap().series.unwrap();
    assert_eq!((picked.summary.max, &picked), (49.5, &series(&text, "value=tilt").unwrap()));
    assert!(channels.pick(&Settings::of("delimiter=tab")).is_none());
}

fn long_table(is_in_blocks: bool) -> String {
    let places = |row: usize| if is_in_blocks { (row % 100, row / 100) } else { (row / 3, row % 3) };
    let row = |(day, place): (usize, usize)| {
        format!("{},{},{}\n", date(day), ["Quay", "Pier", "Reef"][place], 100 * place + day * 37 % 100)
    };
    "when,strand,height\n".to_owned() + &String::from_iter((0..300).map(places).map(row))
}

#[test]
fn a_long_table_is_read_one_series_at_a_time() {
    for text in [long_table(true), long_table(false)] {
        let Readings { import, series: first, .. } = opened(&text, "");
        assert_eq!((first.unwrap().summary.max, codes(&import.warnings)), (99.0, vec!["several_series"]));
        assert_eq!(import.files[0].offered_series.len(), 3);
        let Readings { import, series: reef, .. } = opened(&text, "where=strand:Reef");
        assert_eq!(
            (reef.unwrap().summary.min, skipped(&import, "Another series"), import.warnings.len()),
            (200.0, 200, 0)
        );
        assert_eq!(series(&text, "where=none").unwrap().summary.values, 300);
        assert_eq!(refusal(&text, "where=strand:Cove"), "no_such_series");
        let unlabelled =
            ["strand,", "Quay,", "Pier,", "Reef,"].iter().fold(text, |text, label| text.replace(label, ""));
        assert!(matches!(codes(&opened(unlabelled, "").import.warnings)[..], ["several_series" | "shared_times"]));
    }
}

#[test]
fn rows_that_repeat_count_once() {
    let once = daily("flow", 100, |row| wave(row).to_string());
    let body = once.split_once('\n').unwrap().1;
    for twice in [
        once.clone() + body,
        "date,flow\n".to_owned() + &String::from_iter(body.lines().map(|line| format!("{line}\n{line}\n"))),
    ] {
        let Readings { import, series: found, .. } = opened(twice, "");
        assert_eq!((found.unwrap(), skipped(&import, "Repeats another row")), (series(&once, "").unwrap(), 100));
    }
}

#[test]
fn the_first_rows_and_the_largest_are_those_of_the_series_with_their_lines() {
    let import = opened(long_table(true), "where=strand:Reef").import;
    assert_eq!(import.files[0].preview[0], PreviewRow { line: 202, cells: vec![date(0), "Reef".into(), "200".into()] });
    // 37 × 27 = 999, so the 28th row has the largest.
    let [largest, lowest] =
        import.extremes.map(|extremes| (extremes.len(), extremes[0].value, extremes[0].source.clone().unwrap().1));
    assert_eq!(largest, (10, 299.0, PreviewRow { line: 229, cells: vec![date(27), "Reef".into(), "299".into()] }));
    assert_eq!((lowest.1, lowest.2.line), (200.0, 202));
}

#[test]
fn the_readings_of_a_doubt_have_their_plots() {
    let totals = daily("rain", 120, |row| (row - row % 30..=row).map(wave).sum::<f64>().to_string());
    let warning = opened(totals, "").import.warnings.remove(0);
    let [totals, amounts] = [0, 1].map(|option| &warning.remedies[option].outline);
    assert!(warning.code == "running_total" && totals.len() == 60 && amounts.len() == 60 && totals != amounts);
}

#[test]
fn a_table_of_all_gauges_names_the_columns_that_it_lacks() {
    let text =
        daily("Avon,Long Island,Exe", 50, |row| format!("{},{},{}", wave(row), 3.0 * wave(row), wave(row * row)));
    let Readings { import, others, .. } = opened(&text, "channels=all");
    let [warning] = &import.warnings[..] else { panic!("{:?}", import.warnings) };
    assert!(others.len() == 1 && warning.message.contains("“Long Island”"), "{}", warning.message);
    let changes = warning.remedies[0].action(&import.chosen).unwrap().changes;
    assert_eq!(changes, [("channels".into(), "all,Long Island".into())]);
    let Readings { import, others, .. } = opened(&text, "channels=all,Long Island");
    assert_eq!((others.len(), import.warnings.len()), (2, 0));
}
