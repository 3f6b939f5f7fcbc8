//! Unpacks the pages of a column. The parquet crate's own codecs need a C compiler, and trust the sizes in the file.

use std::io::Read;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use crate::ingest::formats::scalar::unsigned;

const LARGEST_DICTIONARY: u32 = 8_000_000;

pub(super) struct Pages {
    packed: SerializedPageReader<Bytes>,
    compression: Compression,
    /// What the rest of the pages may unpack to.
    room: usize,
}

fn fault(cause: impl ToString) -> ParquetError {
    ParquetError::General(cause.to_string())
}

impl Pages {
    pub fn new(file: &Bytes, chunk: &ColumnChunkMetaData, rows: usize) -> Result<Self> {
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        if start < 0 || !(0..=(file.len() as i64).saturating_sub(start)).contains(&chunk.compressed_size()) {
            return Err(fault("a column lies outside the file"));
        }
        let as_plain = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
        let packed = SerializedPageReader::new(Arc::new(file.clone()), &as_plain, rows, None)?;
        Ok(Self { packed, compression: chunk.compression(), room: chunk.uncompressed_size().try_into().unwrap_or(0) })
    }

    /// The first `plain` bytes of a page are never compressed.
    fn unpack(&mut self, page: &[u8], plain: usize) -> Result<Bytes> {
        let (levels, packed) = page.split_at_checked(plain).ok_or_else(|| fault("a page is too short"))?;
        let (mut whole, limit) = (levels.to_vec(), self.room as u64 + 1);
        match self.compression {
            _ if packed.is_empty() => {}
            Compression::GZIP(_) => {
                _ = flate2::read::MultiGzDecoder::new(packed).take(limit).read_to_end(&mut whole)?
            }
            Compression::ZSTD(_) => {
                ruzstd::decoding::StreamingDecoder::new(packed).map_err(fault)?.take(limit).read_to_end(&mut whole)?;
            }
            Compression::SNAPPY => {
                whole.resize(plain + snap::raw::decompress_len(packed).map_err(fault)?.min(self.room), 0);
                snap::raw::Decoder::new().decompress(packed, &mut whole[plain..]).map_err(fault)?;
            }
            _ => {
                // Hadoop frames its blocks. fastparquet does not, though it names the same codec.
                let framed = hadoop_blocks(packed).filter(|_| self.compression == Compression::LZ4);
                for block in framed.unwrap_or(vec![packed]) {
                    append_lz4(block, &mut whole, self.room)?;
                }
            }
        }
        self.room = self.room.checked_sub(whole.len()).ok_or_else(|| fault("a column is larger than it claims"))?;
        Ok(whole.into())
    }
}

/// Each block follows its sizes, unpacked and packed. `None` if they do not add up.
fn hadoop_blocks(mut page: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !page.is_empty() {
        let size = unsigned(&page.split_off(..8)?[4..], true);
        blocks.push(page.split_off(..size as usize)?);
    }
    Some(blocks)
}

/// A block does not state its size, so the room for it is doubled until it fits, or `whole` has reached the `limit`.
fn append_lz4(block: &[u8], whole: &mut Vec<u8>, limit: usize) -> Result<()> {
    let (start, mut size) = (whole.len(), 4 * block.len() + 1);
    let room = limit.saturating_sub(start);
    loop {
        whole.resize(start + size.min(room), 0);
        match lz4_flex::block::decompress_into(block, &mut whole[start..]) {
            Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) if size < room => size *= 2,
            outcome => return outcome.map(|length| whole.truncate(start + length)).map_err(fault),
        }
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        match &mut page {
            Page::DictionaryPage { num_values, .. } if *num_values > LARGEST_DICTIONARY => {
                return Err(fault("a dictionary is too large"));
            }
            _ if self.compression == Compression::UNCOMPRESSED => {}
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => *buf = self.unpack(buf, 0)?,
            Page::DataPageV2 { is_compressed: false, .. } => {}
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                *buf = self.unpack(buf, def_levels_byte_len.saturating_add(*rep_levels_byte_len) as usize)?;
            }
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hadoop_frames_are_told_from_a_bare_block() {
        let block = lz4_flex::block::compress(&[7; 900]);
        let page = [&900_u32.to_be_bytes()[..], &(block.len() as u32).to_be_bytes(), &block].concat().repeat(2);
        let mut whole = Vec::new();
        hadoop_blocks(&page).unwrap().into_iter().for_each(|block| append_lz4(block, &mut whole, 1800).unwrap());
        assert_eq!((whole, hadoop_blocks(&block)), (vec![7; 1800], None));
    }
}
