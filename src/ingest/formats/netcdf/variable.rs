//! One variable of a NetCDF file: what it is, and its values once unpacked.

use hdf5_reader::error::Error as HdfError;
use netcdf_reader::{NcAttrValue, NcDimension, NcFile, NcGroup, NcType, NcVariable};

use super::valid_range::{Outside, is_fill_code};
use crate::ingest::bytes::damaged;
use crate::ingest::entry::Entry;
use crate::ingest::formats::columns::{self, Cells};
use crate::ingest::formats::refusal::Refusal;
use crate::ingest::formats::scalar::widened;
use crate::ingest::heading::Heading;
use crate::notice::{Error, Result};

/// The numbers under which HDF5 registers the usual codecs that are not read.
const CODECS: [(&str, &str); 6] =
    [("307", "bzip2"), ("32001", "Blosc"), ("32004", "LZ4"), ("32013", "ZFP"), ("32015", "zstd"), ("32026", "Blosc2")];

pub(super) struct Variable<'a> {
    /// Its name, after those of its groups.
    pub path: String,
    inner: &'a NcVariable,
    file: &'a NcFile,
}

impl<'a> Variable<'a> {
    pub fn all(file: &'a NcFile) -> Result<Vec<Self>> {
        let mut groups: Vec<(String, &NcGroup)> = vec![(String::new(), file.root_group().map_err(damaged)?)];
        let mut all = Vec::new();
        while let Some((prefix, group)) = groups.pop() {
            all.extend(group.variables.iter().map(|inner| Self {
                path: format!("{prefix}{}", inner.name),
                inner,
                file,
            }));
            groups.extend(group.groups.iter().rev().map(|inner| (format!("{prefix}{}/", inner.name), inner)));
        }
        columns::check_size(0, all.len()).map(|()| all)
    }

    /// Characters have one more, along which each text runs.
    pub fn dimensions(&self) -> &'a [NcDimension] {
        let all = &self.inner.dimensions[..];
        &all[..all.len().saturating_sub(usize::from(self.inner.dtype == NcType::Char))]
    }

    pub fn length(&self) -> u64 {
        self.dimensions().iter().fold(1, |length, dimension| length.saturating_mul(dimension.size))
    }

    pub fn text(&self, key: &str) -> String {
        let text = self.inner.attribute(key).and_then(|attribute| attribute.value.as_string());
        text.unwrap_or_default().trim_matches([' ', '\0']).into()
    }

    fn attribute(&self, key: &str) -> Vec<f64> {
        match self.inner.attribute(key).map(|attribute| &attribute.value) {
            Some(NcAttrValue::Floats(singles)) => singles.iter().copied().map(widened).collect(),
            Some(value) => value.as_f64_vec().unwrap_or_else(|| Vec::from_iter(self.text(key).parse())),
            None => Vec::new(),
        }
    }

    pub fn refers_to(&self, key: &str, other: &Variable) -> bool {
        self.inner.attribute(key).is_some() && self.text(key).split([' ', ',']).any(|name| name == other.inner.name)
    }

    pub fn is_numeric(&self) -> bool {
        self.inner.dtype.is_primitive() && !matches!(self.inner.dtype, NcType::Char | NcType::String)
    }

    pub fn is_coordinate(&self) -> bool {
        matches!(self.dimensions(), [only] if only.name == self.inner.name)
    }

    pub fn is_time(&self) -> bool {
        self.is_numeric() && self.text("units").to_lowercase().contains(" since ")
    }

    /// Whether it is a series of its own, and not an axis of others.
    pub fn is_data(&self, all: &[Self]) -> bool {
        let is_axis = self.is_coordinate() && !self.heading(&[]).mentions(crate::ingest::names::TIMES)
            || ["cf_role", "sample_dimension", "instance_dimension"]
                .iter()
                .any(|key| self.inner.attribute(key).is_some());
        self.length() > 1 && !self.is_time() && !is_axis && !all.iter().any(|other| other.refers_to("bounds", self))
    }

    pub fn heading(&self, all: &[Self]) -> Heading {
        let [standard, long, unit] = ["standard_name", "long_name", "units"].map(|key| self.text(key));
        let is_flag = self.inner.attribute("flag_meanings").is_some();
        let owners = all.iter().filter(|other| is_flag && other.refers_to("ancillary_variables", self));
        let is_position = all.iter().any(|other| other.refers_to("coordinates", self));
        Heading {
            name: self.path.clone(),
            written: self.path.clone(),
            meaning: if standard.is_empty() { long.clone() } else { standard.replace('_', " ") },
            aliases: vec![long, self.inner.name.clone()],
            flag_of: owners.map(|owner| owner.path.clone()).collect(),
            is_no_load: is_position || !self.is_numeric() || !self.text("axis").is_empty(),
            ..Heading::default()
        }
        .with_unit(if unit == "1" { "" } else { &unit })
    }

    /// A flag is given by its meanings.
    pub fn cells(&self) -> Result<(Cells<'static>, Option<Outside>)> {
        if !self.is_numeric() {
            columns::check_size(self.inner.num_elements().map_err(damaged)?.max(self.length().saturating_mul(8)), 1)?;
            let texts = self.file.read_variable_as_strings(&self.path).map_err(|error| self.failure(error))?;
            let cell =
                move |place| texts.get(place).map_or(Entry::Empty, |text: &String| Entry::Text(text.trim().into()));
            return Ok((Box::new(cell), None));
        }
        let (mut numbers, mut outside) = self.unpacked()?;
        let [values, masks] = ["flag_values", "flag_masks"].map(|key| self.attribute(key));
        let words = Vec::from_iter(self.text("flag_meanings").split_whitespace().take(256).map(String::from));
        outside.values.retain(|_| words.is_empty());
        outside.values.iter().for_each(|&(place, value)| numbers[place] = value);
        let holds = move |flag: usize, number: f64| match (masks.get(flag), values.get(flag)) {
            (Some(&mask), Some(&value)) => number as i64 & mask as i64 == value as i64,
            (Some(&mask), None) => number as i64 & mask as i64 != 0,
            (None, value) => value == Some(&number),
        };
        let cell = move |place: usize| {
            let number = numbers[place];
            match &Vec::from_iter((0..words.len()).filter(|flag| holds(*flag, number)).map(|flag| &*words[flag]))[..] {
                _ if number.is_nan() => Entry::Empty,
                [] => Entry::Number(number),
                meanings => Entry::Text(meanings.join(" ")),
            }
        };
        Ok((Box::new(cell), Some(outside).filter(|outside| !outside.values.is_empty())))
    }

    fn failure(&self, error: netcdf_reader::Error) -> Error {
        let netcdf_reader::Error::Hdf5(mut cause) = error else { return damaged(error) };
        while let HdfError::Context { source, .. } = cause {
            cause = *source;
        }
        let HdfError::UnsupportedFilter(filter) = cause else { return damaged(cause) };
        let known = CODECS.iter().find(|(id, _)| filter.rsplit(' ').next() == Some(id));
        let codec = known.map_or(format!("the HDF5 {filter}"), |(_, name)| name.to_string());
        Refusal::NetCdfCodec { variable: self.path.clone(), codec }.into()
    }

    /// Unpacked, with NaN for each fill value and each value outside the valid range.
    pub fn numbers(&self) -> Result<Vec<f64>> {
        self.unpacked().map(|(numbers, _)| numbers)
    }

    fn unpacked(&self) -> Result<(Vec<f64>, Outside)> {
        columns::check_size(self.length(), 1)?;
        let array = self.file.read_variable_as_f64(&self.path).map_err(|error| self.failure(error))?;
        if array.len() as u64 != self.length() {
            return Err(damaged("a variable is not of its stated size"));
        }
        let is_single = self.inner.dtype == NcType::Float;
        let wrap = if self.text("_Unsigned").eq_ignore_ascii_case("true") {
            256f64.powi(self.inner.dtype.size().unwrap_or(0) as i32)
        } else {
            0.0
        };
        let stored = |number: f64| {
            if is_single {
                widened(number as f32)
            } else if number < 0.0 {
                number + wrap
            } else {
                number
            }
        };
        let raw = |key| Vec::from_iter(self.attribute(key).into_iter().take(16).map(stored));
        let mut nulls = raw("_FillValue");
        if nulls.is_empty() {
            nulls.extend(default_fill(&self.inner.dtype).map(stored));
        }
        nulls.extend(raw("missing_value"));
        let range = raw("valid_range");
        let low = range.first().or(raw("valid_min").first()).copied().unwrap_or(f64::NEG_INFINITY);
        let high = range.get(1).or(raw("valid_max").first()).copied().unwrap_or(f64::INFINITY);
        let [scale, offset] = [("scale_factor", 1.0), ("add_offset", 0.0)]
            .map(|(key, default)| *self.attribute(key).first().unwrap_or(&default));
        // Dividing by 1000 gives 0.27, where multiplying by 0.001 would not.
        let divisor = Some((1.0 / scale).round()).filter(|divisor| 1.0 / divisor == scale);
        let unpacked = |number: f64| divisor.map_or(number * scale, |divisor| number / divisor) + offset;
        // A range in decimals, for values that are stored as whole numbers, is that of the unpacked values.
        let is_decimal = |key| {
            matches!(
                self.inner.attribute(key).map(|found| &found.value),
                Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_))
            )
        };
        let limits_unpacked = !matches!(self.inner.dtype, NcType::Float | NcType::Double)
            && ["valid_range", "valid_min", "valid_max"].into_iter().any(is_decimal);
        let mut range = if limits_unpacked { [low, high] } else { [low, high].map(unpacked) };
        range.sort_by(f64::total_cmp);
        let mut values = Vec::new();
        let value = |(place, number): (usize, &f64)| {
            let number = stored(*number);
            let limited = if limits_unpacked { unpacked(number) } else { number };
            let (is_null, is_outside) = (nulls.contains(&number), limited < low || limited > high);
            if is_outside && !is_null && !is_fill_code(unpacked(number), range) && !is_fill_code(limited, [low, high]) {
                values.push((place, unpacked(number)));
            }
            if is_null || is_outside { f64::NAN } else { unpacked(number) }
        };
        let numbers = array.iter().enumerate().map(value).collect();
        Ok((numbers, Outside { range, values }))
    }
}

/// What the library writes where nothing else was written. Bytes have no such value.
fn default_fill(kind: &NcType) -> Option<f64> {
    Some(match kind {
        NcType::Short => -32_767.0,
        NcType::UShort => 65_535.0,
        NcType::Int => -2_147_483_647.0,
        NcType::UInt => 4_294_967_295.0,
        NcType::Int64 => i64::MIN as f64,
        NcType::UInt64 => u64::MAX as f64,
        NcType::Float | NcType::Double => 9.969_209_968_386_869e36,
        _ => return None,
    })
}
