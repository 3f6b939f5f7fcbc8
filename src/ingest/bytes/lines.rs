//! Cuts text into lines, whatever their endings and wherever the pieces of the file were cut.

use std::cell::LazyCell;

use memchr::{memchr, memchr2_iter};

use super::quoting::{are_rows, ends_open};
use super::{Sink, Unreadable};
use crate::notice::Result;

const LONGEST_LINE: usize = 250_000;
/// A quotation that stays open for more lines than this is a stray mark.
const LONGEST_QUOTATION: usize = 200;

#[derive(Default)]
pub(super) struct Lines {
    /// The start of a line whose end has not come yet.
    partial: Vec<u8>,
    after_return: bool,
    count: usize,
    /// Lines within a quoted cell that is still open.
    quotation: Vec<Vec<u8>>,
}

impl Lines {
    pub fn push(&mut self, bytes: &[u8], sink: &mut dyn Sink) -> Result<()> {
        let has_quotes = LazyCell::new(|| memchr(b'"', bytes).is_some());
        let mut start = 0;
        for end in memchr2_iter(b'\n', b'\r', bytes) {
            let line = &bytes[start..end];
            start = end + 1;
            let after_return = std::mem::replace(&mut self.after_return, bytes[end] == b'\r');
            if !self.partial.is_empty() {
                self.hold(line)?;
                let whole = std::mem::take(&mut self.partial);
                self.emit(&whole, true, sink)?;
            } else if !(line.is_empty() && after_return && bytes[end] == b'\n') {
                self.emit(line, *has_quotes, sink)?;
            }
        }
        self.hold(&bytes[start..])
    }

    pub fn end(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let last = std::mem::take(&mut self.partial);
        if !last.is_empty() {
            self.emit(&last, true, sink)?;
        }
        self.release(sink)
    }

    fn hold(&mut self, bytes: &[u8]) -> Result<()> {
        self.check_length(self.partial.len() + bytes.len())?;
        self.partial.extend_from_slice(bytes);
        Ok(())
    }

    fn check_length(&self, length: usize) -> Result<()> {
        if length <= LONGEST_LINE {
            return Ok(());
        }
        Err(Unreadable::LongLine { line: self.count + 1, limit: LONGEST_LINE }.into())
    }

    fn emit(&mut self, line: &[u8], may_quote: bool, sink: &mut dyn Sink) -> Result<()> {
        self.check_length(line.len())?;
        // Files that were joined end to end have byte-order marks in the middle too.
        let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line);
        if may_quote || !self.quotation.is_empty() {
            return self.emit_quoted(line, sink);
        }
        self.count += 1;
        sink.line(self.count, line)
    }

    fn emit_quoted(&mut self, line: &[u8], sink: &mut dyn Sink) -> Result<()> {
        if !self.quotation.is_empty() {
            match ends_open(line, true).filter(|_| self.quotation.len() < LONGEST_QUOTATION) {
                None => self.release(sink)?,
                Some(is_open) => {
                    self.count += 1;
                    self.quotation.push(line.into());
                    let first = self.count + 1 - self.quotation.len();
                    return match is_open {
                        true => Ok(()),
                        false if are_rows(&self.quotation) => self.release(sink),
                        false => sink.line(first, &std::mem::take(&mut self.quotation).join(&b' ')),
                    };
                }
            }
        }
        self.count += 1;
        if line.starts_with(b"#") || ends_open(line, false) == Some(false) {
            return sink.line(self.count, line);
        }
        self.quotation.push(line.into());
        Ok(())
    }

    /// Gives up on a quotation, and passes its lines on one by one.
    fn release(&mut self, sink: &mut dyn Sink) -> Result<()> {
        let first = self.count + 1 - self.quotation.len();
        self.quotation.drain(..).zip(first..).try_for_each(|(line, number)| sink.line(number, &line))
    }
}
