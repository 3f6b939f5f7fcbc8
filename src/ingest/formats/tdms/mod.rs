//! National Instruments' TDMS, read as it comes.
//!
//! The tdms-rs crate opens only paths, and reads neither interleaved, big-endian nor DAQmx data.

mod channels;
mod scaling;
mod segment;

use super::omission::Omission;
use super::refusal::{Bulk, Refusal};
use crate::ingest::bytes::{MEGABYTE, Sink, damaged};
use crate::ingest::report::Account;
use crate::notice::Result;
use crate::settings::Settings;
use channels::Channels;
use segment::{Block, LEAD_IN, LeadIn, Objects};

const LONGEST_DESCRIPTION: u64 = 50 * MEGABYTE;

pub(super) struct Tdms {
    /// Bytes that do not yet make a whole part.
    pending: Vec<u8>,
    stage: Stage,
    objects: Objects,
    channels: Channels,
    /// The segments whose last chunk could not be read.
    uneven: usize,
}

enum Stage {
    LeadIn,
    Description(LeadIn),
    /// The blocks come round again until the segment ends. `block` is the one in hand, of which `done` rows are read.
    Values {
        lead: LeadIn,
        blocks: Vec<Block>,
        block: usize,
        done: u64,
    },
}

impl Tdms {
    pub fn new(settings: &Settings) -> Self {
        Self {
            pending: Vec::new(),
            stage: Stage::LeadIn,
            objects: Objects::default(),
            channels: Channels::new(settings),
            uneven: 0,
        }
    }

    pub fn push(&mut self, bytes: &[u8], sink: &mut dyn Sink) -> Result<()> {
        for piece in bytes.chunks(1 << 16) {
            let (mut pending, mut at) = (std::mem::take(&mut self.pending), 0);
            pending.extend_from_slice(piece);
            while let Some(taken) = self.step(&pending[at..])? {
                at += taken;
            }
            pending.drain(..at);
            self.pending = pending;
            self.channels.pass_on(&self.objects.all, false, sink)?;
        }
        Ok(())
    }

    /// Reads the next part, and returns its length; `None` if it has not all come.
    fn step(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        match &mut self.stage {
            Stage::LeadIn => {
                let Some(bytes) = bytes.get(..LEAD_IN) else { return Ok(None) };
                // A logger that reserves room leaves zeros after its last segment.
                if bytes != [0; LEAD_IN] {
                    self.stage = Stage::Description(LeadIn::parse(bytes)?);
                }
                Ok(Some(LEAD_IN))
            }
            &mut Stage::Description(lead) => {
                if lead.described > LONGEST_DESCRIPTION {
                    return Err(Refusal::TooManyBytes(Bulk::TdmsDescription, LONGEST_DESCRIPTION).into());
                }
                let Some(bytes) = bytes.get(..lead.described as usize) else { return Ok(None) };
                let changed = self.objects.describe(lead, bytes)?;
                self.channels.note(&self.objects.all, &changed);
                let blocks =
                    if lead.has_values() && lead.raw != Some(0) { self.objects.layout(lead)? } else { Vec::new() };
                if blocks.is_empty() && lead.has_values() && lead.raw > Some(0) {
                    return Err(damaged("there are values of no channel"));
                }
                self.stage = Stage::Values { lead, blocks, block: 0, done: 0 };
                Ok(Some(bytes.len()))
            }
            Stage::Values { lead: LeadIn { raw: Some(0), .. }, .. } => {
                self.stage = Stage::LeadIn;
                Ok(Some(0))
            }
            Stage::Values { lead, blocks, block, done } => {
                if (*block, *done) == (0, 0) && !lead.fit_chunk(blocks) {
                    blocks.clear();
                    self.uneven += 1;
                }
                let left = lead.raw.unwrap_or(u64::MAX);
                let bytes = &bytes[..left.min(bytes.len() as u64) as usize];
                let taken = match blocks.get(*block).filter(|own| own.width as u64 <= left) {
                    None => bytes.len(),
                    Some(own) => {
                        let rows = (own.rows - *done).min((bytes.len() / own.width) as u64);
                        let whole = &bytes[..rows as usize * own.width];
                        for &(object, offset, kind) in &own.fields {
                            let values = whole
                                .chunks_exact(own.width)
                                .map(|row| kind.read(&row[offset..], lead.is_big_endian()));
                            self.channels.extend(object, values);
                        }
                        *done += rows;
                        if *done == own.rows {
                            (*block, *done) = ((*block + 1) % blocks.len(), 0);
                        }
                        whole.len()
                    }
                };
                lead.raw = lead.raw.map(|left| left - taken as u64);
                Ok(Some(taken).filter(|taken| *taken > 0))
            }
        }
    }

    pub fn end(&mut self, sink: &mut dyn Sink, account: &mut Account) -> Result<()> {
        account.add_format("TDMS");
        if !matches!(self.stage, Stage::LeadIn) || self.pending.iter().any(|byte| *byte != 0) {
            account.warnings.push(Omission::CutShort.into());
        }
        if self.uneven > 0 {
            account.warnings.push(Omission::UnevenChunks(self.uneven).into());
        }
        self.channels.pass_on(&self.objects.all, true, sink)?;
        self.channels.describe(&self.objects.all, account);
        Ok(())
    }
}
