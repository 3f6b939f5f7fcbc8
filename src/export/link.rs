//! Links and saved analyses. Both are `key=value` pairs; `docs/formats.md` describes them.

pub(crate) use super::events::Carrier;
use super::events::{pack, unpack};
use crate::analysis::Analysis;
use crate::analysis::source::{Source, fingerprint};
use crate::finding::Finding;
use crate::ingest::{guess_load_type, without_factor};
use crate::notice::{Error, Result};
use crate::settings::{Key, Settings, Trait, Value};

const VERSION: u32 = 2;
/// The first line of a saved analysis.
pub(crate) const SAVED_MARK: &str = "pulsemax saved analysis";
/// The most characters of a link that is read.
const LONGEST_LINK: usize = 500_000;
const MOST_PAIRS: usize = 2000;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Link {
    /// As written, so that a bad one can be named and removed.
    pub settings: Vec<(String, String)>,
    /// The fingerprint of the files, and their names.
    pub file: Option<String>,
    pub name: Option<String>,
    /// The packed events.
    pub data: Option<String>,
}

impl Link {
    /// Reads the query and then the fragment of an address; or pairs that stand alone.
    pub fn parse(address: &str) -> Result<Self> {
        if address.len() > LONGEST_LINK {
            let message = "This link is over 500,000 characters long, which is more than a link may be. Ask for a saved analysis.";
            return Err(Error::new("oversized_link", message));
        }
        let (page, fragment) = address.trim().split_once('#').unwrap_or((address.trim(), ""));
        let alone = if page.contains("://") || !page.contains('=') { "" } else { page };
        Self::of_pairs(&[page.split_once('?').map_or(alone, |(_, query)| query), fragment])
    }

    pub fn parse_saved(bytes: &[u8]) -> Result<Self> {
        let text = std::str::from_utf8(bytes).ok().and_then(|text| text.strip_prefix(SAVED_MARK));
        let link = Self::of_pairs(&[text.unwrap_or_default().trim()])?;
        if link.is_complete() { Ok(link) } else { Err(Carrier::SavedFile.damaged()) }
    }

    fn of_pairs(parts: &[&str]) -> Result<Self> {
        let (mut link, mut version) = (Self::default(), 1);
        for (index, (key, value)) in parts.iter().flat_map(|part| form_urlencoded::parse(part.as_bytes())).enumerate() {
            match &*key {
                _ if index == MOST_PAIRS => {
                    return Err(Error::new(
                        "oversized_link",
                        "This link holds more settings than exist. Ask for it again.",
                    ));
                }
                "v" => version = read_version(&value)?,
                "file" => link.file = Some(value.into()),
                "name" => link.name = Some(value.chars().take(200).collect()),
                "data" => link.data = Some(value.into()),
                _ => {
                    link.set(&key, "");
                    link.settings.push((key.into(), value.into()));
                }
            }
        }
        // The sender of a link of version 1 saw the paper's method in front.
        if version == 1 && link != Self::default() && link.get("model").is_none() {
            link.set("model", "paper");
        }
        // There, a unit was only a label.
        if version == 1 && link.get("unit").is_some() && link.get("scale").is_none() {
            link.set("scale", "1");
        }
        Ok(link)
    }

    /// The user's settings and the files' fingerprint.
    pub fn to(analysis: &Analysis) -> Self {
        Self { settings: analysis.written.all_pairs().collect(), ..Self::default() }.pointed_at(analysis)
    }

    /// The same settings, for the files of `analysis`.
    pub fn pointed_at(mut self, analysis: &Analysis) -> Self {
        let Some(first) = analysis.files.first().filter(|_| analysis.given.example.is_none()) else { return self };
        // The receiver may have the file under another name, or its events alone.
        let guessed = analysis.automatic.load_type.filter(|&guess| guess != guess_load_type(&analysis.quantity, &[]));
        if let Some(load_type) = guessed.filter(|_| self.get("load_type").is_none() && analysis.gauges.is_none()) {
            self.set("load_type", &load_type.write());
        }
        let others =
            if analysis.files.len() > 1 { format!(" and {} more", analysis.files.len() - 1) } else { String::new() };
        Self {
            file: Some(fingerprint(&analysis.files)),
            name: Some(format!("{}{others}", first.name)),
            data: None,
            ..self
        }
    }

    /// [`Self::to`], with the events too unless they are an example's.
    pub fn with_events(analysis: &Analysis, carrier: Carrier) -> Self {
        let link = Self::to(analysis);
        Self { data: link.file.as_ref().and_then(|_| pack(analysis, carrier)), ..link }
    }

    /// The same in m/s, if the file is in a unit such as 0.1 m/s and no setting is written in that.
    pub fn with_plain_unit(&self, analysis: &Analysis) -> Option<Self> {
        let unit = without_factor(&analysis.quantity.unit)
            .filter(|_| analysis.import.is_some() && analysis.gauges.is_none())?;
        let is_in_loads = |key: &Key| key.is(Trait::InLoads) || matches!(key.name, "scale" | "unit");
        (analysis.given.filter(is_in_loads) == Settings::default()).then(|| {
            let mut link = self.clone();
            link.set("unit", unit);
            link
        })
    }

    /// The pairs, without a leading `#`. The events come last, so that a cut link damages them and not a setting.
    pub fn fragment(&self) -> String {
        let mut pairs = form_urlencoded::Serializer::new(String::new());
        pairs.append_pair("v", &VERSION.to_string()).extend_pairs(&self.settings);
        for (key, value) in [("file", &self.file), ("name", &self.name), ("data", &self.data)] {
            pairs.extend_pairs(value.iter().map(|value| (key, value)));
        }
        pairs.finish().replace("%2C", ",").replace("%3A", ":").replace("%40", "@")
    }

    /// The text of a saved analysis, or `None` if there is neither a record nor an example to save.
    pub fn saved(analysis: &Analysis) -> Option<String> {
        let link = Self::with_events(analysis, Carrier::SavedFile);
        link.is_complete().then(|| format!("{SAVED_MARK}\n{}\n", link.fragment()))
    }

    pub fn saved_among_others() -> Error {
        Error::new("two_inputs", "A saved analysis cannot be joined with other files. Open it on its own.")
    }

    /// Whether it opens without a file.
    pub fn is_complete(&self) -> bool {
        self.data.is_some() || self.get("example").is_some()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    /// An empty value removes the key.
    pub fn set(&mut self, key: &str, value: &str) {
        self.settings.retain(|(name, _)| name != key);
        self.settings.extend((!value.is_empty()).then(|| (key.into(), value.into())));
    }

    /// The settings that are valid, and the first complaint about the rest.
    pub fn settings(&self) -> (Settings, Option<Error>) {
        let mut settings = Settings::default();
        let errors: Vec<Error> =
            self.settings.iter().filter_map(|(key, value)| settings.set(key, value).err()).collect();
        (settings, errors.into_iter().next())
    }

    /// The events carried, if any.
    pub fn source(&self, carrier: Carrier) -> Result<Option<Source>> {
        self.data.as_deref().map(|data| unpack(data, carrier)).transpose()
    }

    pub fn is_for_other_files(&self, analysis: &Analysis) -> bool {
        !analysis.files.is_empty()
            && self.file.as_ref().is_some_and(|expected| *expected != fingerprint(&analysis.files))
    }

    /// `analysis`, with a finding if its files are not those that the link was made from.
    pub fn checked(&self, analysis: Analysis) -> Analysis {
        let finding = self.is_for_other_files(&analysis).then(|| Finding::DifferentFile {
            actual: fingerprint(&analysis.files),
            expected: self.file.iter().flat_map(|expected| expected.chars().take(16)).collect(),
        });
        analysis.with(finding)
    }
}

fn read_version(text: &str) -> Result<u32> {
    match text.parse() {
        Ok(known @ 1..=VERSION) => Ok(known),
        Ok(newer) if newer > VERSION => {
            let message = format!(
                "This was made by a newer pulsemax (format {newer}; this one reads {VERSION}). Reload the page while online, or update the program."
            );
            Err(Error::new("newer_version", message))
        }
        _ => Err(Error::new("damaged_link", "The format version in this link is damaged. Copy the whole link again.")),
    }
}
