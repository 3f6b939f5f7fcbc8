//! Gathers the vehicles of each file's rows.

use std::collections::HashMap;

use super::columns::Columns;
use super::lanes::numbered;
use super::notice::{Misweighed, Unweighed};
use super::units::Factors;
use super::{Axle, Traffic, Vehicle};
use crate::ingest::dataset::{Dataset, Timing};
use crate::ingest::date_order::{self, Order};
use crate::ingest::heading::reference;
use crate::ingest::report::{Account, Import};
use crate::ingest::select::Subset;
use crate::ingest::series::Reading;
use crate::ingest::skips::{Skip, Skips};
use crate::ingest::stamp;
use crate::notice::Result;
use crate::record::Clock;
use crate::settings::Settings;
use crate::time::{DAY, HOUR, Instant, MINUTE, SECOND};

/// In metres. A column beyond the stated count of axles that has a longer spacing holds a code for no axle.
const LONGEST_SPACING: f64 = 25.0;

/// The bits of SiWIM's flags that speak of the weighing.
const SIWIM_FLAGS: [(u32, &str); 7] = [
    (0x1, "weighed with another truck"),
    (0x80, "negative load"),
    (0x200, "reclassified"),
    (0x8000, "reconstructed"),
    (0x40_0000, "axle overloaded"),
    (0x80_0000, "vehicle overloaded"),
    (0x100_0000, "incomplete signals"),
];

#[derive(Default)]
pub(in crate::ingest) struct Fleet {
    traffic: Traffic,
    /// The direction and the lane as the files write them, for each place in the traffic's lanes.
    lanes: Vec<[String; 2]>,
    /// For each file: where its vehicles start, and its times.
    files: Vec<(usize, Timing)>,
    open: Option<Open>,
    /// The units and the station of the files so far. A quiet day has too few trucks to tell them.
    chosen: Settings,
}

/// The file in hand.
struct Open {
    columns: Columns,
    factors: Factors,
    subset: Subset,
    others: Skips,
    start: usize,
    /// From the cells to the places of their lanes and their flags.
    lanes: Vec<([u64; 2], u16)>,
    flags: HashMap<u64, u16>,
}

impl Fleet {
    /// Takes the next rows of a file, and returns the columns that the rest of it must have.
    pub fn take(&mut self, dataset: &Dataset, settings: &Settings, account: &mut Account) -> Result<Vec<usize>> {
        let mut open = match self.open.take() {
            Some(open) => open,
            None => self.begin(dataset, settings, account)?,
        };
        for correction in &dataset.corrections {
            let retime =
                |vehicle: &mut Vehicle| vehicle.time = Instant::from_seconds(correction(vehicle.time.seconds()));
            self.traffic.vehicles[open.start..].iter_mut().for_each(retime);
        }
        (0..dataset.times.len()).try_for_each(|row| self.push(dataset, row, &mut open)).ok_or(Unweighed::TooMany)?;
        let open = self.open.insert(open);
        Ok(open.columns.all().into_iter().chain(open.subset.columns()).collect())
    }

    fn begin(&mut self, dataset: &Dataset, settings: &Settings, account: &mut Account) -> Result<Open> {
        let (columns, headings) = (Columns::find(dataset, settings)?, dataset.headings());
        let ends =
            |family: &[usize]| format!("{} to {}", dataset.title(family[0]), dataset.title(family[family.len() - 1]));
        let measured = if columns.are_positions { ", each measured from the first axle" } else { "" };
        let (loads, spacings) = (ends(&columns.loads), ends(&columns.spacings));
        account.explain(format!(
            "Each row is a vehicle, with its axle loads in {loads} and its spacings in {spacings}{measured}."
        ));
        let wheels = columns.other_wheels.first().map(|first| reference(&headings, *first));
        if wheels.is_some() {
            account.explain(format!(
                "Those are the loads of single wheels, so {} are added.",
                ends(&columns.other_wheels)
            ));
        }
        match columns.may_be_wheels {
            Some(first) => account.warn(Misweighed::MayBeWheels(dataset.title(first), reference(&headings, first))),
            None => account.chosen.other_wheels = wheels.or(Some("none".into())),
        }
        let roles = [
            ("axle_loads", Some(columns.loads[0]), ""),
            ("axle_spacings", Some(columns.spacings[0]), ""),
            ("lane", columns.lane, "all are taken to be in lane 1"),
            ("direction", columns.direction, "all are taken to cross from left to right"),
            ("speed", columns.speed, "each is taken to cross alone"),
        ];
        for (key, column, otherwise) in roles {
            account.chosen.set(key, &column.map_or("none".into(), |column| reference(&headings, column)))?;
            if column.is_none() {
                account.explain(format!("No column gives the vehicles’ {key}, so {otherwise}."));
            }
        }
        let factors = Factors::find(dataset, &columns, settings, &self.chosen, account)?;
        let subset = Subset::of_vehicles(dataset, columns.loads[0], settings, self.chosen.r#where.as_deref(), account)?;
        self.chosen.fill_from(&account.chosen);
        self.traffic.flags.resize(self.traffic.flags.len().max(1), String::new());
        Ok(Open {
            columns,
            factors,
            subset,
            others: Skips::default(),
            start: self.traffic.vehicles.len(),
            lanes: Vec::new(),
            flags: HashMap::new(),
        })
    }

    /// `None` if there is no room for it.
    fn push(&mut self, dataset: &Dataset, row: usize, open: &mut Open) -> Option<()> {
        if !open.subset.holds(dataset, row) {
            open.others.add(Skip::OtherSeries, dataset.line(row), String::new);
            return Some(());
        }
        let (columns, factors) = (&open.columns, open.factors);
        let cell = |column: Option<usize>| column.map_or(f64::NAN, |column| dataset.channels[column].values[row]);
        let written =
            |column: Option<usize>| column.map_or(String::new(), |own| dataset.channels[own].written(cell(column)));
        let of = |family: &[usize], place: usize| cell(family.get(place).copied());
        let spacing = |place: usize| match place {
            0 => 0.0,
            2.. if columns.are_positions => of(&columns.spacings, place - 1) - of(&columns.spacings, place - 2),
            _ => of(&columns.spacings, place - 1),
        };
        let other_wheel = |place| if columns.other_wheels.is_empty() { 0.0 } else { of(&columns.other_wheels, place) };
        let axle = |place| Axle {
            load: factors.load * (of(&columns.loads, place) + other_wheel(place)),
            spacing: factors.spacing * spacing(place),
        };
        // Tables are padded with blanks, zeros or codes. A count that is too small must lose no load.
        let stated = usize::from(cell(columns.count) as u8);
        let further = (stated..columns.loads.len())
            .take_while(|place| stated == 0 || axle(*place).load > 0.0 && axle(*place).spacing < LONGEST_SPACING);
        let exists = |place: &usize| axle(*place).load > 0.0 || axle(*place).load < 0.0 && axle(*place).spacing > 0.0;
        let count = further.filter(exists).last().map_or(stated, |last| last + 1);
        let first_axle = self.traffic.axles.len().try_into().ok()?;
        self.traffic.axles.extend((0..count).map(axle));

        let cells = [columns.direction, columns.lane].map(|column| cell(column).to_bits());
        let lane = open.lanes.iter().find(|(own, _)| *own == cells).map(|(_, place)| *place).or_else(|| {
            let place = place_in(&mut self.lanes, [columns.direction, columns.lane].map(written));
            open.lanes.push((cells, place.try_into().ok().filter(|place| *place < 200)?));
            Some(place as u16)
        })?;
        let flags = *open.flags.entry(cell(columns.flags).to_bits()).or_insert_with(|| {
            let is_siwim = columns.flags.is_some_and(|column| dataset.channels[column].heading.mentions("wim"));
            place_in(&mut self.traffic.flags, in_words(written(columns.flags), is_siwim)).try_into().unwrap_or(0)
        });
        self.traffic.vehicles.push(Vehicle {
            time: Instant::from_seconds(dataset.times[row]),
            speed: factors.speed * cell(columns.speed),
            stated_weight: (factors.gross * cell(columns.gross)) as f32,
            file: self.files.len().try_into().ok()?,
            line: dataset.line(row) as u32,
            first_axle,
            axle_count: count as u8,
            lane,
            flags,
        });
        Some(())
    }

    /// After its last rows have been taken.
    pub fn end_file(&mut self, dataset: &Dataset, account: &mut Account) {
        let (start, others) = self.open.take().map(|open| (open.start, open.others)).unwrap_or_default();
        let mut skips = dataset.skips.clone();
        skips.absorb(&others);
        self.files.push((start, dataset.timing));
        account.file.readings = self.traffic.vehicles.len() - start;
        skips.describe(&dataset.account.file.name, account.file.readings, account);
    }

    pub fn finish(mut self, import: &mut Import) -> Result<Traffic> {
        self.align(import)?;
        let (mut traffic, timing) = (self.traffic, self.files[0].1);
        let mut counts = vec![0; self.lanes.len()];
        traffic.vehicles.iter().for_each(|vehicle| counts[usize::from(vehicle.lane)] += 1);
        traffic.lanes = numbered(&self.lanes, &counts, import);
        traffic.vehicles.sort_by(|one, other| one.time.total_cmp(&other.time));
        traffic.vehicles.shrink_to_fit();
        traffic.axles.shrink_to_fit();
        let vehicles = &traffic.vehicles;
        import.ends = vehicles.first().zip(vehicles.last()).map(|(first, last)| [first.time, last.time]);
        let divides_all = |unit: &_| vehicles.iter().all(|vehicle| vehicle.time.in_units_of(*unit).fract() == 0.0);
        traffic.resolution = [DAY, HOUR, MINUTE, SECOND].into_iter().find(divides_all);
        traffic.has_speeds = !timing.untimed && vehicles.iter().any(|vehicle| vehicle.speed > 0.0);
        traffic.clock = timing.clock;
        Ok(traffic)
    }

    /// Brings the files to one order of day and month, and to one zone.
    fn align(&mut self, import: &mut Import) -> Result<()> {
        let timings = || self.files.iter().map(|(_, timing)| timing);
        if self.traffic.vehicles.is_empty() {
            return Err(Unweighed::NoVehicles.into());
        } else if self.files.len() > 1 && timings().any(|timing| timing.clock != Clock::Calendar) {
            return Err(Unweighed::NoSharedClock.into());
        }
        let agreed = date_order::agreed(timings().map(|timing| timing.order));
        let first_offset = timings().find_map(|timing| timing.offset);
        for (file, (start, timing)) in self.files.iter().enumerate() {
            let end = self.files.get(file + 1).map_or(self.traffic.vehicles.len(), |(next, _)| *next);
            let vehicles = &mut self.traffic.vehicles[*start..end];
            if timing.order == Order::Open {
                let mut readings =
                    Vec::from_iter(vehicles.iter().map(|vehicle| Reading { time: vehicle.time, value: 0.0 }));
                date_order::settle(&mut readings, agreed, file, import)?;
                vehicles.iter_mut().zip(readings).for_each(|(vehicle, reading)| vehicle.time = reading.time);
            }
            let shift = first_offset.zip(timing.offset).map_or(0.0, |(first, own)| stamp::to_seconds(first - own));
            vehicles.iter_mut().for_each(|vehicle| vehicle.time += shift * SECOND);
        }
        Ok(())
    }
}

fn place_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|own| *own == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}

fn in_words(flags: String, is_siwim: bool) -> String {
    let Some(bits) = u32::from_str_radix(flags.trim_start_matches("0x"), 16).ok().filter(|bits| is_siwim || *bits == 0)
    else {
        return flags;
    };
    let rest = SIWIM_FLAGS.iter().fold(bits, |rest, (bit, _)| rest & !bit);
    let named = SIWIM_FLAGS.iter().filter(|(bit, _)| bits & bit != 0).map(|(_, words)| (*words).into());
    Vec::from_iter(named.chain((rest != 0).then(|| format!("{rest:#x}")))).join(", ")
}
