//! The `pulsemax` command.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc;

use clap::Parser;
use sha2::{Digest, Sha256};

use crate::analysis::source::{FileIdentity, Source, hexadecimal};
use crate::analysis::{Analysis, Engine};
use crate::export::link::{Carrier, Link, SAVED_MARK};
use crate::export::{csv, report::report, summary::summary};
use crate::ingest::{CATCHES_PANICS, Reader};
use crate::notice::{Error, Misuse, Result};
use crate::settings::{KEYS, Settings};
use crate::time::Instant;

/// The bytes that are read at a time, and how many such pieces are in hand at once.
const PIECE: u64 = 1 << 18;
const PIECES: usize = 4;

/// The lifetime maximum of a record of load events, allowing for dependence between them.
#[derive(Parser)]
#[command(name = "pulsemax", version, arg_required_else_help = true, after_long_help = settings_help())]
struct Arguments {
    /// Files that together make one record, or one saved analysis
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A setting; --help lists them
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Take the settings, and any events, from a link; --set overrides them
    #[arg(long, value_name = "URL")]
    link: Option<String>,
    /// Print the whole result as JSON
    #[arg(long)]
    json: bool,
    /// Write the HTML report
    #[arg(long, value_name = "PATH")]
    report: Option<PathBuf>,
    /// Write the extracted events as CSV
    #[arg(long, value_name = "PATH")]
    events: Option<PathBuf>,
    /// Write a saved analysis, which the page and this command reopen
    #[arg(long, value_name = "PATH")]
    save: Option<PathBuf>,
}

fn settings_help() -> String {
    KEYS.iter().fold("Settings:".into(), |text, key| format!("{text}\n  {:16}{}", key.name, key.expected))
}

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    reuse_freed_memory();
    let print_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !CATCHES_PANICS.get() {
            print_panic(panic);
        }
    }));
    let analysis = analyse(&arguments).unwrap_or_else(|error| Engine::default().refuse(&Settings::default(), error));
    let text = match arguments.json {
        true => analysis.to_json() + "\n",
        false if analysis.files.is_empty() && analysis.given.example.is_none() => String::new(),
        false => summary(&analysis),
    };
    let printed = match std::io::stdout().write_all(text.as_bytes()) {
        // A reader that stops early, such as `head`, is no failure.
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Misuse::Unprintable(&cause.to_string()).into()),
        _ => Ok(()),
    };
    let errors = [analysis.error().cloned(), printed.err(), write_outputs(&arguments, &analysis).err()];
    for error in errors.iter().flatten() {
        let remedies = error.remedies.iter().map(|remedy| format!("  {}", remedy.for_the_command(&analysis.settings)));
        let lines = [format!("error: {}", error.message)].into_iter().chain(remedies);
        lines.for_each(|line| eprintln!("{}", line.replace(char::is_control, " ")));
    }
    if errors.iter().any(Option::is_some) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

/// glibc returns to the system each freed block that is larger than any it has freed before, up to 32 MB, and the next
/// stage then waits for new pages. Freeing one such block at the start, untouched, lets the stages share theirs.
fn reuse_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

fn analyse(arguments: &Arguments) -> Result<Analysis> {
    let saved = saved_analysis(&arguments.files)?;
    let mut link = saved.as_ref().map(|saved| Link { data: None, ..saved.clone() }).unwrap_or_default();
    if let Some(address) = &arguments.link {
        let mut given = Link::parse(address)?;
        // A link that names a file is a whole analysis. Any other only asks new questions of the saved events.
        let mut made_with = link.settings().0.making_events();
        made_with.retain(|(key, _)| given.file.is_none() && given.get(key).is_none());
        given.settings.extend(made_with);
        link = given;
    }
    for pair in &arguments.set {
        let (key, value) = pair.split_once('=').ok_or(Misuse::NotAPair(pair))?;
        link.set(key.trim(), "");
        link.settings.push((key.trim().into(), value.into()));
    }
    let (settings, complaint) = link.settings();
    let source = match &saved {
        Some(saved) => saved.source(Carrier::SavedFile)?,
        None if arguments.files.is_empty() => link.source(Carrier::Link)?,
        None => Some(read(&arguments.files, &settings)?),
    };
    if source.is_none() && link.file.is_some() {
        let name = link.name.as_deref().unwrap_or("its file");
        return Err(Misuse::LinkWithoutEvents(name).into());
    }
    let mut engine = Engine::new(source);
    let analysis = match complaint {
        Some(error) => engine.refuse(&settings, error),
        None => engine.analyse_fully(&settings),
    };
    Ok(link.checked(analysis))
}

fn now() -> Instant {
    Instant::from_seconds(std::time::UNIX_EPOCH.elapsed().map_or(0.0, |elapsed| elapsed.as_secs_f64()))
}

fn unreadable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Misuse::Unreadable { path: &path.to_string_lossy(), cause: &cause.to_string() }.into()
}

fn saved_analysis(paths: &[PathBuf]) -> Result<Option<Link>> {
    // A pipe can be read only once, so it is never peeked into.
    for path in paths.iter().filter(|path| path.is_file()) {
        let mut start = Vec::new();
        File::open(path)
            .and_then(|file| file.take(SAVED_MARK.len() as u64).read_to_end(&mut start))
            .map_err(unreadable(path))?;
        match start == SAVED_MARK.as_bytes() {
            true if paths.len() > 1 => return Err(Misuse::SavedAmongOthers.into()),
            true => return Link::parse_saved(&std::fs::read(path).map_err(unreadable(path))?).map(Some),
            false => {}
        }
    }
    Ok(None)
}

fn read(paths: &[PathBuf], settings: &Settings) -> Result<Source> {
    let mut reader = Reader::new(settings);
    let identities = paths.iter().map(|path| feed(path, &mut reader)).collect::<Result<_>>()?;
    Ok(Source::of_readings(identities, reader.finish()))
}

/// Another thread fetches and hashes each piece, since SHA-256 can cost as much as the parsing.
fn feed(path: &Path, reader: &mut Reader) -> Result<FileIdentity> {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
    let mut file = File::open(path).map_err(unreadable(path))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let ((to_parse, filled), (to_fill, empty)) = (mpsc::channel(), mpsc::channel::<Vec<u8>>());
    let fetch = move || {
        let (mut digest, mut bytes) = (Sha256::new(), 0);
        for mut piece in std::iter::repeat_n(Vec::new(), PIECES).chain(empty) {
            piece.clear();
            if (&mut file).take(PIECE).read_to_end(&mut piece)? == 0 {
                return Ok((bytes, hexadecimal(&digest.finalize())));
            }
            digest.update(&piece);
            bytes += piece.len() as u64;
            to_parse.send(piece).ok();
        }
        // The file was refused part-way through.
        Ok((bytes, String::new()))
    };
    let fetcher = std::thread::spawn(fetch);
    reader.start_file(&name);
    reader.expect(size);
    for piece in filled {
        if !reader.push(&piece) {
            break;
        }
        to_fill.send(piece).ok();
    }
    drop(to_fill);
    reader.end_file();
    let (bytes, sha256) = fetcher.join().expect("reading a file does not panic").map_err(unreadable(path))?;
    Ok(FileIdentity { name, bytes, sha256 })
}

fn write_outputs(arguments: &Arguments, analysis: &Analysis) -> Result<()> {
    let write = |path: &PathBuf, bytes: Option<Vec<u8>>| {
        let refusal = |cause: &str| Error::from(Misuse::Unwritable { path: &path.to_string_lossy(), cause });
        if path.exists() && arguments.files.iter().any(|input| input.canonicalize().ok() == path.canonicalize().ok()) {
            return Err(refusal("it is one of the inputs. Choose another name"));
        }
        std::fs::write(path, bytes.ok_or_else(|| refusal("there are no events"))?)
            .map_err(|cause| refusal(&cause.to_string()))
    };
    arguments.report.iter().try_for_each(|path| write(path, Some(report(analysis, now()).into())))?;
    arguments.events.iter().try_for_each(|path| write(path, analysis.events().map(csv::events)))?;
    arguments.save.iter().try_for_each(|path| write(path, Link::saved(analysis).map(String::into)))
}
