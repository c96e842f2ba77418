use crate::driver::Receiver;
use crate::reports::{Place, Report};
use crate::{RECORDING, block_on};
use embedded_io_async::{ErrorType, Read};
use std::convert::Infallible;
use std::future::poll_fn;
use std::mem;
use std::task::Poll;

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// A field and its value, or now and then the field as it is with no fix.
    fn field<T>(&mut self, empty: &str, make: fn(&mut Self) -> (String, T)) -> (String, Option<T>) {
        if self.below(6) == 0 {
            return (empty.into(), None);
        }
        let (text, value) = make(self);
        (text, Some(value))
    }

    fn time(&mut self) -> (String, u32) {
        let [hour, minute, second, hundredths] = [24, 60, 60, 100].map(|bound| self.below(bound));
        let milliseconds = (hour * 3600 + minute * 60 + second) * 1000 + hundredths * 10;
        (format!("{hour:02}{minute:02}{second:02}.{hundredths:02}"), milliseconds as u32)
    }

    fn angle(&mut self, limit: usize, width: usize, sides: [char; 2]) -> (String, i32) {
        let [degrees, minutes, fraction, side] = [limit, 60, 10_000, 2].map(|end| self.below(end));
        let steps = ((degrees * 60 + minutes) * 100_000 + fraction * 10) as i32;
        let text = format!("{degrees:0width$}{minutes:02}.{fraction:04},{}", sides[side]);
        (text, [steps, -steps][side])
    }

    fn place(&mut self) -> (String, Place) {
        let (north, latitude) = self.angle(90, 2, ['N', 'S']);
        let (east, longitude) = self.angle(180, 3, ['E', 'W']);
        (format!("{north},{east}"), Place { latitude, longitude })
    }

    fn count(&mut self) -> (String, u8) {
        let count = self.below(40) as u8;
        (format!("{count:02}"), count)
    }

    fn thousandths(&mut self) -> (String, i32) {
        let tenths = self.below(3000) as i32 - 500;
        (format!("{:.1}", f64::from(tenths) / 10.0), tenths * 100)
    }

    /// What stands between `$` and `*`, and the report that it makes.
    fn body(&mut self) -> (String, Option<Report>) {
        let talker = ["GP", "GN", "GA"][self.below(3)];
        let (clock, time) = self.field("", Self::time);
        let (angles, place) = self.field(",,,", Self::place);
        let (digits, satellites) = self.field("", Self::count);
        let (number, amount) = self.field("", Self::thousandths);
        let valid = place.is_some();
        let status = if valid { 'A' } else { 'V' };
        match self.below(5) {
            0 | 1 => (
                format!("{talker}GGA,{clock},{angles},1,{digits},1.2,{number},M,-3.5,M,,"),
                Some(Report::Fix { time, place, satellites, millimetres: amount }),
            ),
            2 | 3 => (
                format!("{talker}RMC,{clock},{status},{angles},{number},,010127,,,D"),
                Some(Report::Motion { time, valid, place, milliknots: amount }),
            ),
            _ => (format!("{talker}TXT,01,01,02,ANTENNA OK"), None),
        }
    }

    /// Any bytes, and many that mean something in a sentence.
    fn noise(&mut self) -> Vec<u8> {
        const LIKELY: &[u8] = b"$$*,,.-\r\n0179AGNP";
        let length = self.below(60);
        let byte = |_| match self.below(2) {
            0 => self.below(256) as u8,
            _ => LIKELY[self.below(LIKELY.len())],
        };
        (0..length).map(byte).collect()
    }
}

/// Makes the reader wait, and then gives it a few bytes.
struct Trickle<'a> {
    bytes: &'a [u8],
    random: Random,
}

impl ErrorType for Trickle<'_> {
    type Error = Infallible;
}

impl Read for Trickle<'_> {
    async fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let mut has_waited = false;
        poll_fn(|context| {
            context.waker().wake_by_ref();
            if mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
        let count = 1 + self.random.below(buffer.len());
        self.bytes.read(&mut buffer[..count]).await
    }
}

/// All the reports from a port, and the number of wrong sums.
fn receive(port: impl Read) -> (Vec<Report>, u32) {
    let mut receiver = Receiver::new(port);
    let reports = std::iter::from_fn(|| block_on(receiver.next_report()).unwrap()).collect();
    (reports, receiver.wrong_sums)
}

#[test]
fn the_recording_has_three_reports() {
    let time = Some(23_412_500);
    let place = Some(Place { latitude: -203_141_220, longitude: 907_289_170 });
    let reports = vec![
        Report::Motion { time: None, valid: false, place: None, milliknots: None },
        Report::Fix { time, place, satellites: Some(11), millimetres: Some(4250) },
        Report::Motion { time, valid: true, place, milliknots: Some(2750) },
    ];
    assert_eq!(receive(RECORDING), (reports, 1));
}

#[test]
fn no_good_sentence_is_lost_on_a_noisy_line() {
    for seed in 0..200 {
        let mut random = Random(seed);
        let mut line = Vec::new();
        let mut reports = Vec::new();
        let mut wrong_sums = 0;
        for _ in 0..50 {
            let (body, report) = random.body();
            let sum = body.bytes().fold(0, |sum, byte| sum ^ byte);
            let sentence = |sum: u8| format!("${body}*{sum:02X}\r\n").into_bytes();
            match random.below(8) {
                0 | 1 => {
                    // The whole line end is cut off, since noise would often supply its last byte.
                    let whole = sentence(sum);
                    line.extend(&whole[..random.below(whole.len() - 1)]);
                }
                2 | 3 => line.extend(random.noise()),
                4 => {
                    line.extend(sentence(sum ^ (1 << random.below(8))));
                    wrong_sums += 1;
                }
                _ => {
                    line.extend(sentence(sum));
                    reports.extend(report);
                }
            }
        }
        let received = receive(Trickle { bytes: &line, random });
        assert_eq!(received, (reports, wrong_sums), "seed {seed}: {}", line.escape_ascii());
    }
}
