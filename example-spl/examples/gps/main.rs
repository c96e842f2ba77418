//! Prints the reports in a recording of a satellite receiver. `driver.rs` and `reports.rs` are the
//! parts that run in firmware.

mod driver;
mod reports;
#[cfg(test)]
mod tests;

use driver::Receiver;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

/// The third sentence breaks off, and the last has a wrong sum.
const RECORDING: &[u8] = b"\xFF\0$GNRMC,,V,,,,,,,,,,N*4D\r\n\
    $GPGSV,1,1,01,07,62,118,41*46\r\n\
    $GNGGA,063011.00,3351.4\
    $GNGGA,063012.50,3351.41220,S,15112.89170,E,1,11,0.8,4.25,M,22.1,M,,*56\r\n\
    $GNRMC,063012.50,A,3351.41220,S,15112.89170,E,2.75,310.2,140326,,,A*6C\r\n\
    $GNRMC,063013.50,A,3351.41170,S,15112.89100,E,9.75,310.2,140326,,,A*00\r\n";

/// Stands for the firmware's executor.
fn block_on<T>(task: impl Future<Output = T>) -> T {
    let mut task = pin!(task);
    loop {
        if let Poll::Ready(output) = task.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return output;
        }
    }
}

fn main() {
    // A slice of bytes is an `embedded-io-async` port too.
    let mut receiver = Receiver::new(RECORDING);
    block_on(async {
        // The parser is paused in the loop's body, which may await whatever it likes.
        while let Ok(Some(report)) = receiver.next_report().await {
            println!("{report:?}");
        }
    });
    println!("wrong sums: {}", receiver.wrong_sums);
}
