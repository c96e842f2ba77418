//! Turns NMEA sentences into reports, and checks their sums.

use gps::{Lexeme, Token};

llgen_runtime::include_parser!(pub gps);

const STEPS_IN_A_DEGREE: i32 = 60 * 100_000;

/// A place, in steps of 0.00001 minutes of arc to the north and to the east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub latitude: i32,
    pub longitude: i32,
}

/// What the receiver has said. Times are milliseconds since midnight UTC. Until it has a fix, it
/// leaves fields empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    /// A GGA sentence.
    Fix {
        time: Option<u32>,
        place: Option<Place>,
        satellites: Option<u8>,
        millimetres: Option<i32>,
    },
    /// An RMC sentence.
    Motion { time: Option<u32>, valid: bool, place: Option<Place>, milliknots: Option<i32> },
}

#[derive(Debug)]
pub struct WrongSum;

/// The actions. They leave each report in `latest`, for the caller to take.
#[derive(Default)]
pub struct Reports {
    pub latest: Option<Report>,
    sum: u8,
}

/// The buffer holds the longest field.
pub type Stream = gps::ActionStream<Reports, 32>;

fn angle(degrees: u8, minutes: i32, is_negative: bool) -> i32 {
    let steps = i32::from(degrees) * STEPS_IN_A_DEGREE + minutes;
    if is_negative { -steps } else { steps }
}

type Action<T> = Result<T, WrongSum>;

impl gps::Actions<'_> for Reports {
    type Error = WrongSum;
    type Report = Option<Report>;
    type Time = u32;
    type Place = Option<Place>;
    type Latitude = i32;
    type Longitude = i32;

    /// The sum covers all between `$` and `*`.
    fn on_token(&mut self, token: Token, bytes: &[u8]) {
        match token {
            Token::Dollar => self.sum = 0,
            Token::Star | Token::Hex | Token::Eol => {}
            _ => self.sum = bytes.iter().fold(self.sum, |sum, byte| sum ^ byte),
        }
    }

    fn sentence(&mut self, report: Option<Report>, sum: u8) -> Action<()> {
        if sum != self.sum {
            return Err(WrongSum);
        }
        self.latest = report;
        Ok(())
    }

    fn report_gga(
        &mut self,
        time: Option<u32>,
        place: Option<Place>,
        satellites: Option<u8>,
        millimetres: Option<i32>,
    ) -> Action<Option<Report>> {
        Ok(Some(Report::Fix { time, place, satellites, millimetres }))
    }

    fn report_rmc(
        &mut self,
        time: Option<u32>,
        valid: Option<Lexeme>,
        place: Option<Place>,
        milliknots: Option<i32>,
    ) -> Action<Option<Report>> {
        Ok(Some(Report::Motion { time, valid: valid.is_some(), place, milliknots }))
    }

    fn report_other(&mut self) -> Action<Option<Report>> {
        Ok(None)
    }

    fn time(&mut self, hour: u8, minute: u8, milliseconds: u16) -> Action<u32> {
        Ok((u32::from(hour) * 60 + u32::from(minute)) * 60_000 + u32::from(milliseconds))
    }

    fn place_known(&mut self, latitude: i32, longitude: i32) -> Action<Option<Place>> {
        Ok(Some(Place { latitude, longitude }))
    }

    fn place_unknown(&mut self) -> Action<Option<Place>> {
        Ok(None)
    }

    fn latitude(&mut self, degrees: u8, minutes: i32, south: Option<Lexeme>) -> Action<i32> {
        Ok(angle(degrees, minutes, south.is_some()))
    }

    fn longitude(&mut self, degrees: u8, minutes: i32, west: Option<Lexeme>) -> Action<i32> {
        Ok(angle(degrees, minutes, west.is_some()))
    }
}
