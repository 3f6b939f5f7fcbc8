//! Links and saved analyses. Both are `key=value` pairs; `docs/formats.md` describes them.

use std::borrow::Cow;

pub(crate) use super::events::Carrier;
use super::events::{pack, unpack};
use crate::analysis::Analysis;
use crate::analysis::source::{FileIdentity, Source, fingerprint};
use crate::finding::Finding;
use crate::ingest::guess_load_type;
use crate::notice::{Error, Misuse, Result};
use crate::record::Record;
use crate::settings::{Ask, Key, LoadType, PeriodBasis, Settings, Trait, Value};
use crate::units::without_factor;

const VERSION: u32 = 2;
/// The first line of a saved analysis.
pub(crate) const SAVED_MARK: &str = "pulsemax saved analysis";
/// The most characters of a link that is read.
const LONGEST_LINK: usize = 500_000;
/// The longest link that is offered. Browsers take more, but little else does.
const LONGEST_OFFERED: usize = 100_000;
const MOST_PAIRS: usize = 2000;
const LONGEST_NAME: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Link {
    /// As written, so that a bad one can be named and removed.
    pub settings: Vec<(String, String)>,
    /// The fingerprint of the files, and their names.
    pub file: Option<String>,
    pub name: Option<String>,
    /// The fingerprint of the bytes that are open, where they are not that file: a saved analysis, or another file.
    pub opened: Option<String>,
    /// The packed events.
    pub data: Option<String>,
}

impl Link {
    /// Reads the query and then the fragment of an address; or pairs that stand alone.
    pub fn parse(address: &str) -> Result<Self> {
        if address.len() > LONGEST_LINK {
            return Err(Misuse::LongLink.into());
        }
        let (page, fragment) = address.trim().split_once('#').unwrap_or((address.trim(), ""));
        let alone = if page.contains("://") || !page.contains('=') { "" } else { page };
        let Some((_, query)) = page.split_once('?') else { return Self::of_pairs(pairs(alone).chain(pairs(fragment))) };
        // Mail programs and social sites add keys of their own to a query.
        let is_ours = |key: &str| Key::of(key).is_some() || matches!(key, "v" | "file" | "name" | "data");
        Self::of_pairs(pairs(query).filter(|(key, _)| is_ours(key)).chain(pairs(fragment)))
    }

    /// The address of a saved analysis with this `fingerprint`: its own settings, and in place of its events its name.
    pub fn of_saved(saved: &Self, fingerprint: String) -> Self {
        Self { opened: saved.data.as_ref().map(|_| fingerprint), data: None, ..saved.clone() }
    }

    pub fn parse_saved(bytes: &[u8]) -> Result<Self> {
        let text = std::str::from_utf8(bytes).ok().and_then(|text| text.strip_prefix(SAVED_MARK));
        let link = Self::of_pairs(pairs(text.unwrap_or_default().trim()))?;
        if link.is_complete() { Ok(link) } else { Err(Carrier::SavedFile.damaged()) }
    }

    fn of_pairs<'a>(pairs: impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)>) -> Result<Self> {
        let (mut link, mut version) = (Self::default(), 1);
        for (index, (key, value)) in pairs.enumerate() {
            match &*key {
                _ if index == MOST_PAIRS => return Err(Misuse::TooManySettings.into()),
                "v" => version = read_version(&value)?,
                "file" => link.file = Some(value.into()),
                "name" => link.name = Some(value.chars().take(LONGEST_NAME).collect()),
                "opened" => link.opened = Some(value.into()),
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
        // A link that does not speak of it is from a release that joined files even where they disagreed.
        match link.get("join") {
            None if link.is_of_several_files() => link.set("join", "yes"),
            Some("auto") => link.set("join", ""),
            _ => {}
        }
        Ok(link)
    }

    /// The user's settings and the files' fingerprint.
    pub fn to(analysis: &Analysis) -> Self {
        Self { settings: analysis.written.all_pairs().collect(), ..Self::default() }.pointed_at(analysis)
    }

    /// The same settings, for the files of `analysis`.
    pub fn pointed_at(mut self, analysis: &Analysis) -> Self {
        let Some(name) = Self::name_of(&analysis.files).filter(|_| analysis.given.example.is_none()) else {
            return self;
        };
        // The receiver may have the file under another name, or its events alone.
        let guessed = analysis.automatic.load_type.filter(|&guess| guess != guess_load_type(&analysis.quantity, &[]));
        if let Some(load_type) = guessed.filter(|_| self.get("load_type").is_none() && analysis.study.is_none()) {
            self.set("load_type", &load_type.write());
        }
        Self { file: Some(fingerprint(&analysis.files)), name: Some(name), data: None, ..self }
    }

    /// What a link calls these files.
    pub fn name_of(files: &[FileIdentity]) -> Option<String> {
        let (first, others) = files.split_first()?;
        let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        Some(first.name.chars().take(LONGEST_NAME - more.len()).chain(more.chars()).collect())
    }

    fn is_of_several_files(&self) -> bool {
        self.name.as_ref().is_some_and(|name| name.ends_with(" more"))
    }

    /// Whether both are for one file, and make the same events of it.
    pub fn makes_events_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|link| link.settings().0.making_events());
        self.file == other.file && own.len() == others.len() && own.iter().all(|pair| others.contains(pair))
    }

    /// The settings that a user would miss: all but the view and the zoom.
    pub fn work(&self) -> Vec<(String, String)> {
        self.settings.iter().filter(|(key, _)| !matches!(&**key, "view" | "zoom")).cloned().collect()
    }

    /// The fingerprint of the bytes that it needs.
    pub fn bytes(&self) -> Option<&str> {
        self.opened.as_ref().or(self.file.as_ref()).filter(|_| !self.is_complete()).map(String::as_str)
    }

    /// The same, with the bytes of this `fingerprint` open.
    pub fn opening(&self, fingerprint: &str) -> Self {
        let opened = self.file.as_ref().filter(|file| *file != fingerprint).map(|_| fingerprint.into());
        Self { opened, data: None, ..self.clone() }
    }

    /// [`Self::to`], with the events too unless they are an example's.
    pub fn with_events(analysis: &Analysis, carrier: Carrier) -> Self {
        let link = Self::to(analysis);
        Self { data: link.file.as_ref().and_then(|_| pack(analysis, carrier)), ..link }
    }

    /// The fragment of a link that opens with no file. `None` if there are no events, or too many.
    pub fn complete_fragment(analysis: &Analysis) -> Option<String> {
        let is_short = |record: &Record| record.len() <= LONGEST_OFFERED;
        let link = analysis.events().is_none_or(is_short).then(|| Self::with_events(analysis, Carrier::Link))?;
        link.is_complete().then(|| link.fragment()).filter(|fragment| fragment.len() <= LONGEST_OFFERED)
    }

    /// The same in m/s, if the file is in a unit such as 0.1 m/s and no setting is written in that.
    pub fn with_plain_unit(&self, analysis: &Analysis) -> Option<Self> {
        let unit = without_factor(&analysis.quantity.unit)
            .filter(|_| analysis.import.is_some() && analysis.study.is_none())?;
        let is_in_loads = |key: &Key| key.is(Trait::InLoads) || matches!(key.name, "scale" | "unit");
        (analysis.given.filter(is_in_loads) == Settings::default()).then(|| {
            let mut link = self.clone();
            link.set("unit", unit);
            link
        })
    }

    /// The same with the question that its kind of brief asks: a return level for weather and water, and on the annual basis
    /// for floods and rain. `None` for any other record.
    pub fn with_the_usual_question(&self, analysis: &Analysis) -> Option<Self> {
        let load_type = analysis.settings.load_type.filter(|_| analysis.import.is_some())?;
        (!matches!(load_type, LoadType::Traffic | LoadType::Other)).then(|| {
            let mut link = self.clone();
            link.set("ask", &Ask::Level.write());
            if matches!(load_type, LoadType::Flow | LoadType::Rain) {
                link.set("period_basis", &PeriodBasis::Annual.write());
            }
            link
        })
    }

    /// The pairs, without a leading `#`. The events come last, so that a cut link damages them and not a setting.
    pub fn fragment(&self) -> String {
        let mut pairs = form_urlencoded::Serializer::new(String::new());
        pairs.append_pair("v", &VERSION.to_string()).extend_pairs(&self.settings);
        pairs.extend_pairs((self.is_of_several_files() && self.get("join").is_none()).then_some(("join", "auto")));
        for (key, value) in [("file", &self.file), ("name", &self.name), ("opened", &self.opened), ("data", &self.data)]
        {
            pairs.extend_pairs(value.iter().map(|value| (key, value)));
        }
        pairs.finish().replace("%2C", ",").replace("%3A", ":").replace("%40", "@")
    }

    /// The text of a saved analysis, or `None` if there is neither a record nor an example to save.
    pub fn saved(analysis: &Analysis) -> Option<String> {
        let link = Self::with_events(analysis, Carrier::SavedFile);
        link.is_complete().then(|| format!("{SAVED_MARK}\n{}\n", link.fragment()))
    }

    /// Whether it opens without a file.
    pub fn is_complete(&self) -> bool {
        self.data.is_some() || self.get("example").is_some()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    /// An empty value removes the key. Without its `file`, a link is for whichever file is open.
    pub fn set(&mut self, key: &str, value: &str) {
        if (key, value) == ("file", "") {
            (self.file, self.name, self.opened) = (None, None, None);
        }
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
        self.data.as_deref().map(|data| unpack(data, carrier, &self.settings().0)).transpose()
    }

    /// `analysis`, with a finding if its files are not those that the link was made from.
    pub fn checked(&self, analysis: Analysis) -> Analysis {
        let actual = fingerprint(&analysis.files);
        let expected = self.file.as_ref().filter(|expected| !analysis.files.is_empty() && **expected != actual);
        let finding =
            expected.map(|expected| Finding::DifferentFile { actual, expected: expected.chars().take(16).collect() });
        analysis.with(finding)
    }
}

fn pairs(text: &str) -> form_urlencoded::Parse<'_> {
    form_urlencoded::parse(text.as_bytes())
}

fn read_version(text: &str) -> Result<u32> {
    match text.parse() {
        Ok(known @ 1..=VERSION) => Ok(known),
        Ok(found) if found > VERSION => Err(Misuse::NewerVersion { found, known: VERSION }.into()),
        _ => Err(Misuse::DamagedVersion.into()),
    }
}
