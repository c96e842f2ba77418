//! Prints the table of speed ratios. `--chart FILE` also draws them; any other argument picks jobs.

use benches::{cases, least_seconds};
use std::hint::black_box;
use std::time::Duration;

/// Bars on a logarithmic scale, from a line at 1.
fn chart(bars: &[(String, f64)]) -> String {
    let bar = |(index, (label, ratio)): (usize, &(String, f64))| {
        let (y, length) = (40 + 22 * index, 45.0 * ratio.log2());
        let (x, colour) =
            (470.0 + length.min(0.0), if *ratio < 1.0 { "#c2571a" } else { "#2a7ab8" });
        format!(
            "<text x=\"10\" y=\"{0}\">{label}</text><rect x=\"{x:.0}\" y=\"{y}\" width=\"{1:.0}\" height=\"16\" fill=\"{colour}\"/><text x=\"{2:.0}\" y=\"{0}\">{ratio:.2}×</text>\n",
            y + 13,
            length.abs().max(1.0),
            476.0 + length.max(0.0)
        )
    };
    let (height, bars) =
        (50 + 22 * bars.len(), bars.iter().enumerate().map(bar).collect::<String>());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"840\" height=\"{height}\" font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"840\" height=\"{height}\" fill=\"white\"/>\
         <text x=\"10\" y=\"22\" font-weight=\"bold\">llgen's speed over each peer's (log scale; right of the line is faster)</text>\n{bars}<path d=\"M470 34V{height}\" stroke=\"black\"/></svg>\n"
    )
}

fn main() -> std::io::Result<()> {
    let (arguments, mut bars): (Vec<_>, _) = (std::env::args().skip(1).collect(), Vec::new());
    let (filter, chart_path) = match &arguments[..] {
        [flag, path] if flag == "--chart" => ("", Some(path)),
        other => (other.first().map_or("", String::as_str), None),
    };
    println!("| Job | Against | Its MB/s | llgen's ratio | Lowest file |\n|---|---|--:|--:|--:|");
    for case in cases::all().iter().filter(|case| case.job.contains(filter)) {
        case.verify();
        let speeds = |(_, text): &(String, String)| {
            let jobs: Vec<_> = case
                .contenders
                .iter()
                .map(|(_, job)| move || drop(black_box(job(black_box(text), false))))
                .collect();
            let seconds = least_seconds(
                &jobs.iter().map(|job| job as &dyn Fn()).collect::<Vec<_>>(),
                Duration::from_secs(1),
            );
            seconds.iter().map(|seconds| text.len() as f64 / seconds / 1e6).collect()
        };
        let speeds: Vec<Vec<_>> = case.inputs.iter().map(speeds).collect();
        let mean = |index: usize| {
            (speeds.iter().map(|input| input[index].ln()).sum::<f64>() / speeds.len() as f64).exp()
        };
        println!("| {} ({:.0} MB/s) | | | | |", case.job, mean(0));
        for (index, (name, _)) in case.contenders.iter().enumerate().skip(1) {
            let (ratio, lowest) = (
                mean(0) / mean(index),
                speeds.iter().map(|input| input[0] / input[index]).fold(f64::MAX, f64::min),
            );
            println!(
                "| | {name} | {:.0} | {ratio:.2} | {} |",
                mean(index),
                if speeds.len() > 1 { format!("{lowest:.2}") } else { String::new() }
            );
            bars.extend(
                (!name.starts_with("llgen")).then(|| (format!("{}: {name}", case.job), ratio)),
            );
        }
    }
    chart_path.map_or(Ok(()), |path| std::fs::write(path, chart(&bars)))
}
