//! Reads a satellite receiver's reports from an async port, with no `std` and no heap.

use super::reports::{Report, Reports, Stream};
use core::ops::Range;
use embedded_io_async::Read;
use llgen_runtime::Failure;

pub struct Receiver<P> {
    port: P,
    stream: Stream,
    reports: Reports,
    chunk: [u8; 16],
    /// The part of `chunk` that the stream has not taken yet.
    unread: Range<usize>,
    /// How many sentences were whole but had a wrong sum.
    pub wrong_sums: u32,
}

impl<P: Read> Receiver<P> {
    pub fn new(port: P) -> Self {
        Self {
            port,
            stream: Stream::new(),
            reports: Reports::default(),
            chunk: [0; 16],
            unread: 0..0,
            wrong_sums: 0,
        }
    }

    /// Waits for the next report, and passes over noise and broken sentences. Returns `None` when
    /// the port is closed.
    pub async fn next_report(&mut self) -> Result<Option<Report>, P::Error> {
        loop {
            self.feed();
            if let Some(report) = self.reports.latest.take() {
                return Ok(Some(report));
            }
            self.unread = 0..self.port.read(&mut self.chunk).await?;
            if self.unread.is_empty() {
                return Ok(None);
            }
        }
    }

    /// Parses the unread bytes, up to the end of the first report in them.
    fn feed(&mut self) {
        let unread = self.chunk.get(self.unread.clone()).unwrap_or_default();
        let count_wrong_sums = |failure| {
            if matches!(failure, Failure::Action { .. }) {
                self.wrong_sums = self.wrong_sums.saturating_add(1);
            }
        };
        let has_report = |reports: &Reports| reports.latest.is_some();
        let (taken, _) =
            self.stream.feed_until(unread, &mut self.reports, count_wrong_sums, has_report);
        self.unread.start += taken;
    }
}
