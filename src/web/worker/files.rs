//! Streams the user's files through the reader.

use js_sys::{Object, Promise, Reflect, Uint8Array};
use sha2::{Digest, Sha256};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, ReadableStreamByobReader, SubtleCrypto};

use super::{pool, scope, send};
use crate::analysis::source::{FileIdentity, fingerprint_of, hexadecimal};
use crate::export::link::{Link, SAVED_MARK};
use crate::ingest::{Reader, Readings};
use crate::notice::{Misuse, Result};
use crate::settings::Settings;
use crate::web::protocol::Reply;

/// A larger file is hashed by another worker, while this one goes on.
const LARGEST_HASHED_HERE: f64 = 5e6;
/// The browser hashes faster, but only a file held whole. Up to this size it does so once the rows are read, since two
/// readers of one file slow each other. A larger file is hashed piece by piece, from the start.
const LARGEST_HASHED_WHOLE: f64 = 48e6;
const REPORTED_EVERY: f64 = 16e6;
/// Small enough to stay in the processor's cache while it is parsed.
const PIECE: u32 = 1 << 18;
const CHUNK: u32 = 1 << 21;
const LARGEST_SAVED_ANALYSIS: f64 = 200e6;

fn start_of(file: &File, length: f64) -> Promise {
    file.slice_with_f64_and_f64(0.0, length).map_or_else(|cause| Promise::reject(&cause), |slice| slice.array_buffer())
}

async fn outcome(file: &File, promise: Promise) -> Result<JsValue> {
    JsFuture::from(promise).await.map_err(|_| Misuse::UnreadableInBrowser(&file.name()).into())
}

async fn bytes(file: &File, promise: Promise) -> Result<Uint8Array> {
    outcome(file, promise).await.map(|buffer| Uint8Array::new(&buffer))
}

/// With the fingerprint of its own bytes.
pub(super) async fn saved_analysis(files: &[File]) -> Result<Option<(Link, String)>> {
    for file in files {
        if bytes(file, start_of(file, SAVED_MARK.len() as f64)).await?.to_vec() != SAVED_MARK.as_bytes() {
            continue;
        }
        if files.len() > 1 {
            return Err(Misuse::SavedAmongOthers.into());
        }
        let contents = bytes(file, start_of(file, LARGEST_SAVED_ANALYSIS)).await?.to_vec();
        return Ok(Some((Link::parse_saved(&contents)?, fingerprint_of(&contents))));
    }
    Ok(None)
}

/// `None` outside a secure context.
fn subtle() -> Option<SubtleCrypto> {
    Some(scope().crypto().ok()?.subtle()).filter(|subtle| !JsValue::is_undefined(subtle))
}

/// Hands a file to `take` piece by piece, for as long as it returns true. Says whether it did to the end.
/// `copy` gets as much of the file as it can hold.
async fn stream(file: &File, copy: Option<&Uint8Array>, take: &mut dyn FnMut(&[u8]) -> bool) -> Result<bool> {
    let (stream, mut buffer, mut copied) = (file.stream(), vec![0; PIECE as usize], 0);
    // Two buffers take turns, or hundreds of megabytes would wait to be collected. A browser that cannot fill ours
    // has the plain reader, which ignores them.
    let source = ReadableStreamByobReader::new(&stream).unwrap_or_else(|_| stream.get_reader().unchecked_into());
    let [first, mut spare] = [0; 2].map(|_| Uint8Array::new_with_length(CHUNK));
    let mut next = source.read_with_array_buffer_view(&first);
    loop {
        let chunk = Reflect::get(&outcome(file, next).await?, &"value".into()).unwrap_or_default();
        let Some(slice) = chunk.dyn_into::<Uint8Array>().ok().filter(|slice| slice.length() > 0) else {
            return Ok(true);
        };
        next = source.read_with_array_buffer_view(&spare);
        spare = Uint8Array::new(&slice.buffer());
        if let Some(copy) = copy.filter(|copy| copied + slice.length() <= copy.length()) {
            copy.set(&slice, copied);
            copied += slice.length();
        }
        for offset in (0..slice.length()).step_by(PIECE as usize) {
            let piece = slice.subarray(offset, offset + PIECE);
            let buffer = &mut buffer[..piece.length() as usize];
            piece.copy_to(buffer);
            if !take(buffer) {
                _ = source.cancel();
                return Ok(false);
            }
        }
    }
}

/// Empty if the file could not be read.
pub(super) async fn sha256(file: &File) -> String {
    if file.size() <= LARGEST_HASHED_WHOLE && subtle().is_some() {
        let Ok(whole) = bytes(file, file.array_buffer()).await else { return String::new() };
        return browser_digest(&whole).await.unwrap_or_default();
    }
    let mut digest = Sha256::new();
    let mut take = |piece: &[u8]| {
        digest.update(piece);
        true
    };
    stream(file, None, &mut take).await.map(|_| hexadecimal(&digest.finalize())).unwrap_or_default()
}

async fn browser_digest(contents: &Object) -> Option<String> {
    let digest = subtle()?.digest_with_str_and_buffer_source("SHA-256", contents).ok()?;
    Some(hexadecimal(&Uint8Array::new(&JsFuture::from(digest).await.ok()?).to_vec()))
}

/// Files whose digests another worker may still be working out.
pub(super) struct Hashing {
    pub files: Vec<FileIdentity>,
    /// With the place of each one's file.
    digests: Vec<(usize, Promise)>,
}

impl Hashing {
    pub fn is_done(&self) -> bool {
        self.digests.is_empty()
    }

    pub async fn done(mut self) -> Vec<FileIdentity> {
        for (place, digest) in self.digests {
            let digest = JsFuture::from(digest).await.ok().and_then(|digest| digest.as_string());
            self.files[place].sha256 = digest.unwrap_or_default();
        }
        self.files
    }
}

pub(super) async fn read(files: &[File], settings: &Settings) -> Result<(Hashing, Readings)> {
    let total: f64 = files.iter().map(|file| file.size()).sum();
    let (mut reader, mut done, mut reported, mut later) = (Reader::new(settings), 0.0, 0.0, Vec::new());
    let mut hashing = Hashing { files: Vec::new(), digests: Vec::new() };
    for (place, file) in files.iter().enumerate() {
        let is_small = file.size() <= LARGEST_HASHED_HERE && subtle().is_some();
        let copy = is_small.then(|| Uint8Array::new_with_length(file.size() as u32));
        let alongside = (file.size() > LARGEST_HASHED_WHOLE).then(|| pool::sha256(file));
        reader.start_file(&file.name());
        reader.expect(file.size() as u64);
        let mut take = |piece: &[u8]| {
            done += piece.len() as f64;
            if done > reported + REPORTED_EVERY {
                reported = done;
                send(&Reply::Reading(done / total));
            }
            reader.push(piece) || is_small
        };
        let is_whole = stream(file, copy.as_ref(), &mut take).await?;
        reader.end_file();
        let mut identity = FileIdentity { name: file.name(), bytes: file.size() as u64, sha256: String::new() };
        match (copy, alongside) {
            (Some(copy), _) => identity.sha256 = browser_digest(&copy).await.unwrap_or_default(),
            // A refusal need not wait for the rest of a large file.
            (_, Some(digest)) => hashing.digests.extend(is_whole.then_some((place, digest))),
            _ => later.push(place),
        }
        hashing.files.push(identity);
    }
    send(&Reply::Reading(1.0));
    let readings = reader.finish();
    hashing.digests.extend(later.into_iter().map(|place| (place, pool::sha256(&files[place]))));
    Ok((hashing, readings))
}
