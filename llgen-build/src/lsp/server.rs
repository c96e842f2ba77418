//! A server's life, from `initialize` to `exit`, and what the two servers each have to do.

use super::document::Document;
use super::question::{Params, Question};
use super::session::Session;
use super::transport::{self, Answer, reply};
use gen_lsp_types::{
    InitializeResult, ServerCapabilities, ServerInfo, TextDocumentContentChangeEvent,
    TextDocumentIdentifier, TextDocumentSyncKind, TextDocumentSyncOptions, Uri,
};
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::Value;
use std::sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError};
use std::time::Duration;

/// How often to look for files that have changed, and for the end of work that is under way.
const IDLE: Duration = Duration::from_millis(250);
const BUSY: Duration = Duration::from_millis(2);

pub trait Service {
    /// Those beside the ones that both have.
    fn capabilities(&self, session: &Session) -> ServerCapabilities;
    /// The document has been opened, changed or closed.
    fn invalidate(&mut self, uri: &Uri);
    /// Starts on all that has changed, in the editor or on disk.
    fn catch_up(&mut self, session: &mut Session);
    /// Publishes the work that has been finished meanwhile. Returns whether more is under way.
    fn collect(&mut self, _session: &Session) -> bool {
        false
    }
    /// `None` for a question that it does not offer to answer.
    fn answer(
        &mut self,
        question: Question,
        document: &Document,
        session: &Session,
    ) -> Option<Answer>;
}

pub enum Ending {
    /// The editor asked for `shutdown` first.
    Orderly,
    Abrupt,
}

enum Phase {
    Starting,
    Running(Session),
    ShutDown,
}

pub struct Server<'a> {
    service: &'a mut dyn Service,
    phase: Phase,
}

impl<'a> Server<'a> {
    pub fn run(service: &'a mut dyn Service, messages: &Receiver<Message>) -> Ending {
        let mut server = Self { service, phase: Phase::Starting };
        while let Some(message) = server.next_message(messages) {
            match message {
                Message::Request(request) => {
                    let answer = server.answer(&request);
                    transport::respond(request.id, answer);
                }
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(notification) => _ = server.note(&notification),
                Message::Response(_) => {}
            }
        }
        match server.phase {
            Phase::ShutDown => Ending::Orderly,
            _ => Ending::Abrupt,
        }
    }

    /// Works until there is a message. `None` at the end of input.
    fn next_message(&mut self, messages: &Receiver<Message>) -> Option<Message> {
        let Phase::Running(session) = &mut self.phase else { return messages.recv().ok() };
        // Edits that are waiting are all made before the text is looked at.
        match messages.try_recv() {
            Err(TryRecvError::Empty) => self.service.catch_up(session),
            outcome => return outcome.ok(),
        }
        loop {
            let is_busy = self.service.collect(session);
            match messages.recv_timeout(if is_busy { BUSY } else { IDLE }) {
                Err(RecvTimeoutError::Timeout) if is_busy => {}
                Err(RecvTimeoutError::Timeout) => self.service.catch_up(session),
                outcome => return outcome.ok(),
            }
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let params = Params(&request.params);
        let refuse = |code, why: &str| Err((code, why.into()));
        match (&mut self.phase, request.method.as_str()) {
            (Phase::Starting, "initialize") => self.initialize(params),
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (Phase::Running(_), "initialize") => {
                refuse(ErrorCode::InvalidRequest, "`initialize` may come only once")
            }
            (Phase::Running(_), "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running(session), method) => ask(self.service, session, method, params),
        }
    }

    fn initialize(&mut self, params: Params<'_>) -> Answer {
        let session = Session::new(params);
        let synchronisation = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::Incremental),
            save: Some(true.into()),
            ..Default::default()
        };
        let capabilities = ServerCapabilities {
            position_encoding: Some(session.encoding.kind()),
            text_document_sync: Some(synchronisation.into()),
            code_action_provider: Some(true.into()),
            document_symbol_provider: Some(true.into()),
            ..self.service.capabilities(&session)
        };
        self.phase = Phase::Running(session);
        let info =
            ServerInfo { name: "llgen".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        reply(InitializeResult { capabilities, server_info: Some(info) })
    }

    /// A notification has no answer, so one that is broken or comes out of turn is dropped.
    fn note(&mut self, notification: &Notification) -> Option<()> {
        let Phase::Running(session) = &mut self.phase else { return None };
        if notification.method == "initialized" {
            session.takes_requests = true;
            return Some(());
        }
        let params = Params(&notification.params);
        let item = params.at("textDocument");
        let uri: Uri = item.get("uri").ok()?;
        let version = item.get("version").ok();
        match notification.method.as_str() {
            "textDocument/didOpen" => session.open(uri.clone(), version, item.get("text").ok()?),
            "textDocument/didChange" => {
                let changes: Vec<TextDocumentContentChangeEvent> =
                    params.get("contentChanges").ok()?;
                session.change(&uri, version, changes);
            }
            "textDocument/didClose" => session.close(&uri),
            _ => return None,
        }
        self.service.invalidate(&uri);
        Some(())
    }
}

fn ask(
    service: &mut dyn Service,
    session: &mut Session,
    method: &str,
    params: Params<'_>,
) -> Answer {
    let unknown = || (ErrorCode::MethodNotFound, format!("llgen has no method `{method}`"));
    let question = Question::read(method, params)?.ok_or_else(unknown)?;
    let TextDocumentIdentifier { uri } = params.get("textDocument")?;
    service.catch_up(session);
    let Some(document) = session.document(&uri) else { return Ok(Value::Null) };
    service.answer(question, document, session).unwrap_or_else(|| Err(unknown()))
}
