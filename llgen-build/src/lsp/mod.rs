//! The language servers: the protocol, over what `editor` knows.

mod document;
mod language;
mod service;
mod specs;
mod transport;

use document::{Document, Encoding};
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};
use service::Service;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use transport::Answer;

/// How often to look for news, and for the end of work that is under way.
const IDLE: Duration = Duration::from_millis(250);
const BUSY: Duration = Duration::from_millis(2);

struct File<T> {
    document: Document,
    state: T,
    is_analysed: bool,
}

struct Server<S: Service> {
    service: S,
    files: BTreeMap<String, File<S::State>>,
    /// `None` until the editor has said what it can do.
    client: Option<Value>,
    encoding: Encoding,
    is_shut_down: bool,
    requests: i32,
}

impl<S: Service> Server<S> {
    fn initialize(&mut self, params: &Value) -> Value {
        let offered =
            params["capabilities"]["general"]["positionEncodings"].as_array().into_iter().flatten();
        let (name, encoding) = offered
            .filter_map(|name| Some((name.as_str()?, Encoding::named(name.as_str()?)?)))
            .next()
            .unwrap_or(("utf-16", Encoding::Utf16));
        (self.client, self.encoding) = (Some(params["capabilities"].clone()), encoding);
        let mut capabilities = self.service.capabilities();
        capabilities["positionEncoding"] = name.into();
        capabilities["textDocumentSync"] = json!({ "openClose": true, "change": 2, "save": true });
        capabilities["codeActionProvider"] = true.into();
        json!({ "capabilities": capabilities, "serverInfo": { "name": "llgen", "version": env!("CARGO_PKG_VERSION") } })
    }

    /// Brings all files up to date. Returns whether work is still under way.
    fn catch_up(&mut self) -> bool {
        let Some(client) = &self.client else { return false };
        let (has_news, mut is_busy) = (self.service.has_news(), false);
        for file in self.files.values_mut() {
            if !std::mem::replace(&mut file.is_analysed, true) || has_news {
                self.service.analyse(&file.document, &mut file.state);
            }
            is_busy |= self.service.collect(&file.document, &mut file.state);
        }
        if has_news
            && !self.files.is_empty()
            && client["workspace"]["semanticTokens"]["refreshSupport"] == true
        {
            self.requests += 1;
            transport::request(self.requests, "workspace/semanticTokens/refresh");
        }
        is_busy
    }

    fn answer(&mut self, Request { method, params, .. }: &Request) -> Answer {
        let unknown =
            || Err((ErrorCode::MethodNotFound, format!("llgen has no method `{method}`")));
        match method.as_str() {
            "initialize" => return Ok(self.initialize(params)),
            _ if self.client.is_none() => {
                return Err((
                    ErrorCode::ServerNotInitialized,
                    "`initialize` must come first".into(),
                ));
            }
            _ if self.is_shut_down => {
                return Err((ErrorCode::InvalidRequest, "the server has shut down".into()));
            }
            "shutdown" => self.is_shut_down = true,
            _ => {}
        }
        self.catch_up();
        let file = params["textDocument"]["uri"].as_str().and_then(|uri| self.files.get_mut(uri));
        match (method.strip_prefix("textDocument/"), file) {
            (Some(method), Some(file)) => self
                .service
                .answer(method, params, &file.document, &mut file.state)
                .unwrap_or_else(unknown),
            (None, _) if !self.is_shut_down => unknown(),
            _ => Ok(Value::Null),
        }
    }

    fn note(&mut self, Notification { method, params }: &Notification) {
        let Some(uri) = params["textDocument"]["uri"].as_str() else { return };
        match (method.as_str(), self.files.get_mut(uri)) {
            ("textDocument/didOpen", _) => {
                let document = Document::new(
                    uri,
                    params["textDocument"]["text"].as_str().unwrap_or_default().into(),
                    self.encoding,
                );
                self.files.insert(
                    uri.into(),
                    File { document, state: S::State::default(), is_analysed: false },
                );
            }
            ("textDocument/didChange", Some(file)) => {
                params["contentChanges"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .for_each(|change| file.document.change(change));
                file.is_analysed = false;
            }
            ("textDocument/didClose", Some(file)) => {
                service::publish(&file.document, &[]);
                self.files.remove(uri);
            }
            _ => {}
        }
    }

    fn run(service: S, messages: &Receiver<Message>) -> bool {
        let mut server = Self {
            service,
            files: BTreeMap::new(),
            client: None,
            encoding: Encoding::default(),
            is_shut_down: false,
            requests: 0,
        };
        loop {
            // Edits that are waiting are all made before the text is looked at.
            let next = messages
                .try_recv()
                .or_else(|_| messages.recv_timeout(if server.catch_up() { BUSY } else { IDLE }));
            match next {
                Ok(Message::Request(request)) => {
                    transport::respond(request.id.clone(), server.answer(&request))
                }
                Ok(Message::Notification(notification)) if notification.method != "exit" => {
                    server.note(&notification)
                }
                Ok(Message::Response(_)) | Err(RecvTimeoutError::Timeout) => {}
                _ => return server.is_shut_down,
            }
        }
    }
}

/// Serves specs, or the language of `grammar`, until the editor is done. Returns whether it said so first.
pub fn serve(grammar: Option<PathBuf>) -> std::io::Result<bool> {
    let (sender, messages) = mpsc::channel();
    let listen = move || {
        let mut input = std::io::stdin().lock();
        std::iter::from_fn(|| transport::receive(&mut input))
            .try_for_each(|message| sender.send(message).ok())
    };
    std::thread::Builder::new().spawn(listen)?;
    Ok(match grammar {
        Some(path) => Server::run(language::Language::new(path), &messages),
        None => Server::run(specs::Specs, &messages),
    })
}
