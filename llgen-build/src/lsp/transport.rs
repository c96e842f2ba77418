//! Messages on stdio. One that is broken is answered and passed over, and does not end the server.

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

const LARGEST_MESSAGE: u64 = 256 << 20;
const LONGEST_HEADER: u64 = 1 << 12;

/// The next body, or `None` at the end of input.
fn body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        // What is left of a body with a wrong length may stand before the next header.
        match (
            String::from_utf8_lossy(&line).to_ascii_lowercase().rsplit_once("content-length:"),
            length,
        ) {
            (Some((_, value)), _) => {
                length = value.trim().parse().ok().filter(|&length| length <= LARGEST_MESSAGE)
            }
            (None, Some(length)) if line.trim_ascii().is_empty() => {
                line.clear();
                return input.take(length).read_to_end(&mut line).ok().map(|_| line);
            }
            _ => {}
        }
    }
}

/// JSON with U+FFFD for half a surrogate pair, which editors can hold and Rust cannot.
fn without_surrogates(json: &str) -> String {
    let half = |text: &str| {
        u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok().map(|unit| unit >> 10)
    };
    let (mut mended, mut rest) = (String::new(), json);
    while let Some((before, escape)) = rest.find('\\').map(|index| rest.split_at(index)) {
        let (text, length) = match (half(escape), escape.get(6..).and_then(half)) {
            (Some(0x36), Some(0x37)) => (&escape[..12], 12),
            (Some(0x36 | 0x37), _) => ("\u{fffd}", 6),
            _ if escape.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended.extend([before, text]);
        rest = &escape[length..];
    }
    mended + rest
}

/// The next sound message, or `None` at the end of input.
pub fn receive(input: &mut impl BufRead) -> Option<Message> {
    loop {
        let text = String::from_utf8_lossy(&body(input)?).into_owned();
        let value = serde_json::from_str::<Value>(&text)
            .or_else(|_| serde_json::from_str(&without_surrogates(&text)));
        let (id, code) = value.as_ref().map_or((Value::Null, ErrorCode::ParseError), |value| {
            (value["id"].clone(), ErrorCode::InvalidRequest)
        });
        match value.and_then(serde_json::from_value) {
            Ok(message) => return Some(message),
            Err(error) => {
                let answer = json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": error.to_string() } }).to_string();
                let mut out = io::stdout().lock();
                let _ = write!(out, "Content-Length: {}\r\n\r\n{answer}", answer.len())
                    .and_then(|()| out.flush());
            }
        }
    }
}

fn send(message: Message) {
    // If the editor has gone, the end of input follows.
    let _ = message.write(&mut io::stdout().lock());
}

pub type Refusal = (ErrorCode, String);
pub type Answer = Result<Value, Refusal>;

pub fn reply(result: impl Serialize) -> Answer {
    serde_json::to_value(result).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}

pub fn respond(id: RequestId, answer: Answer) {
    send(Message::Response(match answer {
        Ok(result) => Response { id, response_result: Ok(result) },
        Err((code, message)) => Response::new_err(id, code as i32, message),
    }));
}

pub fn notify<N: gen_lsp_types::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.to_string(), params).into());
}

/// A request that has no parameters, and whose answer is of no interest.
pub fn request<R: gen_lsp_types::Request>(id: i32) {
    send(lsp_server::Request::new(id.into(), R::METHOD.to_string(), Value::Null).into());
}
