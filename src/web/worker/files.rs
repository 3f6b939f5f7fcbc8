//! Streams the user's files through the reader.

use js_sys::{Object, Promise, Reflect, Uint8Array};
use sha2::{Digest, Sha256};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, ReadableStreamByobReader, SubtleCrypto};

use super::{pool, scope, send};
use crate::analysis::source::{FileIdentity, hexadecimal};
use crate::export::link::{Link, SAVED_MARK};
use crate::ingest::{Reader, Readings};
use crate::notice::{Error, Result};
use crate::settings::Settings;
use crate::web::protocol::Reply;

/// A larger file is hashed by another worker, while this one goes on.
const LARGEST_HASHED_HERE: f64 = 5e6;
/// A file up to this size is kept whole for the browser to hash, which is faster, and spares reading it twice.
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
    let unreadable = |_| {
        let message = format!(
            "“{}” could not be read. If it is a folder, drop the files in it; if it has moved or changed, drop it again.",
            file.name()
        );
        Error::new("unreadable_file", message)
    };
    JsFuture::from(promise).await.map_err(unreadable)
}

async fn bytes(file: &File, promise: Promise) -> Result<Uint8Array> {
    outcome(file, promise).await.map(|buffer| Uint8Array::new(&buffer))
}

pub(super) async fn saved_analysis(files: &[File]) -> Result<Option<Link>> {
    for file in files {
        if bytes(file, start_of(file, SAVED_MARK.len() as f64)).await?.to_vec() != SAVED_MARK.as_bytes() {
            continue;
        }
        if files.len() > 1 {
            return Err(Link::saved_among_others());
        }
        return Link::parse_saved(&bytes(file, start_of(file, LARGEST_SAVED_ANALYSIS)).await?.to_vec()).map(Some);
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

/// Of a file, or of a buffer that holds one. Empty if it could not be read.
pub(super) async fn sha256(contents: JsValue) -> String {
    let digest = match contents.dyn_into::<File>() {
        Ok(file) => {
            let mut digest = Sha256::new();
            let mut take = |piece: &[u8]| {
                digest.update(piece);
                true
            };
            stream(&file, None, &mut take).await.ok().map(|_| digest.finalize().to_vec())
        }
        Err(buffer) => browser_digest(&buffer.into()).await,
    };
    hexadecimal(&digest.unwrap_or_default())
}

async fn browser_digest(buffer: &Object) -> Option<Vec<u8>> {
    let digest = subtle()?.digest_with_str_and_buffer_source("SHA-256", buffer).ok()?;
    Some(Uint8Array::new(&JsFuture::from(digest).await.ok()?).to_vec())
}

pub(super) async fn read(files: &[File], settings: &Settings) -> Result<(Vec<FileIdentity>, Readings)> {
    let total: f64 = files.iter().map(|file| file.size()).sum();
    let (mut reader, mut digests, mut done, mut reported) = (Reader::new(settings), Vec::new(), 0.0, 0.0);
    for file in files {
        let is_modest = file.size() <= LARGEST_HASHED_WHOLE;
        let copy = (is_modest && subtle().is_some()).then(|| Uint8Array::new_with_length(file.size() as u32));
        let elsewhere = copy.is_none().then(|| pool::sha256(file));
        reader.start_file(&file.name());
        reader.expect(file.size() as u64);
        let mut take = |piece: &[u8]| {
            done += piece.len() as f64;
            if done > reported + REPORTED_EVERY {
                reported = done;
                send(&Reply::Reading(done / total));
            }
            reader.push(piece) || is_modest
        };
        let is_whole = stream(file, copy.as_ref(), &mut take).await?;
        reader.end_file();
        digests.push(match copy {
            Some(copy) if file.size() > LARGEST_HASHED_HERE => pool::sha256(&copy.buffer()),
            Some(copy) => Promise::resolve(&JsValue::from(sha256(copy.buffer().into()).await)),
            // A refusal need not wait for the rest of a large file.
            None => elsewhere.filter(|_| is_whole).unwrap_or_else(|| Promise::resolve(&JsValue::from(""))),
        });
    }
    send(&Reply::Reading(1.0));
    let (readings, mut identities) = (reader.finish(), Vec::new());
    for (file, digest) in files.iter().zip(digests) {
        let sha256 = JsFuture::from(digest).await.ok().and_then(|digest| digest.as_string()).unwrap_or_default();
        identities.push(FileIdentity { name: file.name(), bytes: file.size() as u64, sha256 });
    }
    Ok((identities, readings))
}
