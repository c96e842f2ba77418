//! Files that hold many examples.
//!
//! ```text
//! Whatever stands before the first example is a comment.
//!
//! === a sum [start = expr]
//! 1 + 2
//! ---
//! what is kept
//! ```
//!
//! As with a fence in Markdown, a longer marker lets the input hold shorter ones.

use crate::encoding::BYTE_ORDER_MARK;

const SHORTEST_MARKER: usize = 3;

/// A line's number, and what is wrong there.
pub type Mistake = (usize, String);

pub struct Example {
    pub name: String,
    /// The line of its heading.
    pub line: usize,
    pub start: Option<String>,
    pub input: Vec<u8>,
    /// It is empty for a new example.
    pub kept: String,
    /// Its heading, its input and the line of dashes, as they are written.
    head: String,
}

pub struct Collection {
    comment: String,
    pub examples: Vec<Example>,
    has_byte_order_mark: bool,
    has_crlf: bool,
}

/// The length of the marker, if `line` is a heading.
fn marker(line: &str) -> Option<usize> {
    let rest = line.trim_start_matches('=');
    let length = line.len() - rest.len();
    let stands_alone = rest.is_empty() || rest.starts_with([' ', '\t']);
    (length >= SHORTEST_MARKER && stands_alone).then_some(length)
}

fn is_divider(line: &str, marker: usize) -> bool {
    let line = line.trim_end();
    line.len() == marker && line.bytes().all(|byte| byte == b'-')
}

/// The lines of one example.
struct Block<'a> {
    line: usize,
    marker: usize,
    heading: &'a str,
    input: Vec<&'a str>,
    /// `None` until the line of dashes.
    kept: Option<Vec<&'a str>>,
}

impl<'a> Block<'a> {
    fn is_ended_by(&self, marker: usize) -> bool {
        self.kept.is_some() || marker >= self.marker
    }

    fn add(&mut self, number: usize, line: &'a str) -> Result<(), Mistake> {
        match (&mut self.kept, is_divider(line, self.marker)) {
            (None, false) => self.input.push(line),
            (None, true) => self.kept = Some(Vec::new()),
            (Some(kept), false) => kept.push(line),
            (Some(_), true) => {
                let message = format!("this example has a second line of dashes; {LONGER_MARKERS}");
                return Err((number, message));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Example, Mistake> {
        // Without dashes, blank lines only set it apart from the next example.
        while self.kept.is_none() && self.input.last().is_some_and(|line| line.trim().is_empty()) {
            self.input.pop();
        }
        let heading =
            Heading::read(&self.heading[self.marker..]).map_err(|why| (self.line, why))?;
        let written = self.input.join("\n");
        let input = match heading.is_escaped {
            true => unescape(&written).map_err(|why| (self.line, why))?,
            false => written.into_bytes(),
        };
        let divider = "-".repeat(self.marker);
        let head = [&[self.heading], &self.input[..], &[&divider, ""]].concat().join("\n");
        Ok(Example {
            name: heading.name.into(),
            line: self.line,
            start: heading.start.map(Into::into),
            input,
            kept: self.kept.unwrap_or_default().join("\n"),
            head,
        })
    }
}

pub const LONGER_MARKERS: &str =
    "if the input has a line of dashes, mark the example with more `=` and as many `-`";

/// What follows the marker.
struct Heading<'a> {
    name: &'a str,
    start: Option<&'a str>,
    is_escaped: bool,
}

impl<'a> Heading<'a> {
    fn read(text: &'a str) -> Result<Self, String> {
        let mut heading = Self { name: text.trim(), start: None, is_escaped: false };
        while let Some((name, option)) =
            heading.name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['))
        {
            match option.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
                Some(("start", rule)) => heading.start = Some(rule),
                Some((key, _)) if crate::spec::notation::is_name(key) => {
                    return Err(format!(
                        "there is no option `{key}`; write `[start = rule]` or `[escaped]`"
                    ));
                }
                None if option.trim() == "escaped" => heading.is_escaped = true,
                // Other brackets belong to the name.
                _ => break,
            }
            heading.name = name.trim_end();
        }
        Ok(heading)
    }
}

fn unescape(text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or_default() as u8;
        let (byte, length) = match *escape.as_bytes() {
            [b'n', ..] => (Some(b'\n'), 1),
            [b'r', ..] => (Some(b'\r'), 1),
            [b't', ..] => (Some(b'\t'), 1),
            [b'\\', ..] => (Some(b'\\'), 1),
            [b'\n', ..] => (None, 1),
            [b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                (Some(digit(high) << 4 | digit(low)), 3)
            }
            _ => {
                let known = r"`\n`, `\r`, `\t`, `\\`, `\xFF`, and `\` at the end of a line";
                return Err(format!("this example has an unknown escape; there are {known}"));
            }
        };
        bytes.extend(byte);
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

impl Collection {
    pub fn read(text: &str) -> Result<Self, Mistake> {
        let mut collection = Self {
            comment: String::new(),
            examples: Vec::new(),
            has_byte_order_mark: text.starts_with(BYTE_ORDER_MARK),
            has_crlf: text.contains("\r\n"),
        };
        let mut blocks = Vec::<Block<'_>>::new();
        for (number, line) in (1..).zip(text.trim_start_matches(BYTE_ORDER_MARK).lines()) {
            let open = blocks.last_mut();
            let marker = marker(line)
                .filter(|&marker| open.as_ref().is_none_or(|open| open.is_ended_by(marker)));
            match (marker, open) {
                (Some(marker), _) => blocks.push(Block {
                    line: number,
                    marker,
                    heading: line,
                    input: Vec::new(),
                    kept: None,
                }),
                (None, Some(open)) => open.add(number, line)?,
                (None, None) => collection.comment.extend([line, "\n"]),
            }
        }
        if blocks.is_empty() {
            return Err((1, "there is no example; begin each with a line `=== its name`".into()));
        }
        collection.examples = blocks.into_iter().map(Block::finish).collect::<Result<_, _>>()?;
        Ok(collection)
    }

    /// The file's text, with the line ends that it had.
    pub fn write(&self) -> String {
        let example = |example: &Example| {
            let text = format!("{}{}", example.head, example.kept);
            text.trim_end().to_owned() + "\n"
        };
        let examples: Vec<_> = self.examples.iter().map(example).collect();
        let mark = if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" };
        let text = format!("{mark}{}{}", self.comment, examples.join("\n"));
        if self.has_crlf { text.replace('\n', "\r\n") } else { text }
    }
}
