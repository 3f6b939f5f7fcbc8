//! Which of a file's tables holds the record.

use super::omission::Omission;
use super::refusal::Refusal;
use crate::ingest::heading::Heading;
use crate::ingest::names;
use crate::ingest::report::{Account, quoted};
use crate::notice::Result;

/// The figures that make a small table, and a full one.
const A_TABLE: usize = 20;
pub(super) const A_FULL_TABLE: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
}

/// What the top of a sheet shows.
#[derive(Default)]
pub(super) struct Survey {
    /// They are counted up to those of a full table.
    pub figures: usize,
    pub has_times: bool,
    pub names_a_load: bool,
}

/// Whether it says more than `value` does.
pub(super) fn names_a_load(heading: &Heading) -> bool {
    names::merit(heading) > names::merit(&Heading::new("value"))
}

/// The place of the sheet that is `wanted`, or else of the likeliest.
pub(super) fn choose(
    sheets: &[Sheet],
    survey: impl FnMut(usize) -> Survey,
    wanted: Option<&str>,
    account: &mut Account,
) -> Result<usize> {
    account.file.sheets = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    let place = match wanted {
        Some(wanted) => find(&account.file.sheets, wanted)?,
        None => likeliest(sheets, &Vec::from_iter((0..sheets.len()).map(survey)), account)?,
    };
    account.chosen.sheet = Some(sheets[place].name.clone());
    Ok(place)
}

fn find(names: &[String], wanted: &str) -> Result<usize> {
    let exact = names.iter().position(|name| name == wanted);
    let loose = || names.iter().position(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let placed = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|place| *place < names.len());
    let refusal = || Refusal::NoSuchSheet { wanted: wanted.into(), sheets: names.into() }.into();
    exact.or_else(loose).or_else(placed).ok_or_else(refusal)
}

fn likeliest(sheets: &[Sheet], surveys: &[Survey], account: &mut Account) -> Result<usize> {
    let standing = |place: &usize| {
        let Survey { figures, has_times, names_a_load } = surveys[*place];
        let (is_table, signs) = (figures >= A_TABLE, u8::from(has_times) + u8::from(names_a_load));
        (is_table && !sheets[*place].is_hidden, is_table, if is_table { signs } else { 0 }, figures)
    };
    let best = (0..sheets.len()).rev().max_by_key(standing).ok_or(Refusal::NoSeries)?;
    let chosen = sheets[best].name.clone();
    if sheets.len() > 1 {
        let name = quoted(&chosen);
        account.explain(format!("The sheet {name} is the first that looks most like a table of times and loads."));
    }
    let is_rival = |place: &usize| *place != best && surveys[*place].figures > (surveys[best].figures / 2).min(A_TABLE);
    let rivals = Vec::from_iter((0..sheets.len()).filter(is_rival).map(|place| sheets[place].clone()));
    if !rivals.is_empty() {
        account.warnings.push(Omission::OtherSheets { chosen, rivals }.into());
    }
    Ok(best)
}
