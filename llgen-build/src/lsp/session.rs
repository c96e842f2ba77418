//! What is known of the editor: what it can do, and the documents that it has open.

use super::document::{Document, Encoding};
use super::question::Params;
use super::transport::{self, Answer, reply};
use crate::spec::source::{Disk, Store, normalise};
use gen_lsp_types::{
    BaseSymbolInformation, Diagnostic, DocumentSymbol, Location, PositionEncodingKind,
    PublishDiagnosticsNotification, PublishDiagnosticsParams, SemanticTokensRefreshRequest,
    SymbolInformation, TextDocumentContentChangeEvent, Uri, WorkspaceFolder,
};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub struct Open {
    pub document: Document,
    pub path: PathBuf,
    /// As [`Store::identity`] has it.
    pub identity: PathBuf,
    version: Option<i32>,
}

pub struct Session {
    pub encoding: Encoding,
    pub folders: Vec<PathBuf>,
    pub can_prepare_rename: bool,
    can_nest_symbols: bool,
    can_refresh_colours: bool,
    /// It has sent `initialized`.
    pub takes_requests: bool,
    requests_sent: i32,
    /// By URI.
    open: BTreeMap<String, Open>,
}

/// The file that `uri` names. Any other URI serves as a path at which nothing is found.
fn path_of(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.0.strip_prefix("file:") else { return uri.0.clone().into() };
    let rest = rest.strip_prefix("//localhost").unwrap_or(rest);
    let rest = rest.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(rest);
    let path = percent_decode_str(rest).decode_utf8_lossy();
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    path[usize::from(has_drive)..].into()
}

fn uri_of(path: &Path) -> Uri {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let root = if path.starts_with('/') { "" } else { "/" };
    format!("file://{root}{}", percent_encode(path.as_bytes(), ESCAPED_IN_PATHS)).into()
}

impl Session {
    /// From the parameters of `initialize`.
    pub fn new(params: Params<'_>) -> Self {
        let capabilities = params.at("capabilities");
        let text = capabilities.at("textDocument");
        let encodings: Vec<PositionEncodingKind> =
            capabilities.at("general").get("positionEncodings").unwrap_or_default();
        let folders = match params.get::<Vec<WorkspaceFolder>>("workspaceFolders") {
            Ok(folders) => folders.into_iter().map(|folder| folder.uri).collect(),
            Err(_) => Vec::from_iter(params.get::<Uri>("rootUri")),
        };
        let colours = capabilities.at("workspace").at("semanticTokens");
        let symbols = text.at("documentSymbol");
        Self {
            encoding: encodings.iter().find_map(Encoding::of).unwrap_or_default(),
            folders: folders.iter().map(path_of).collect(),
            can_prepare_rename: text.at("rename").get("prepareSupport").unwrap_or(false),
            can_nest_symbols: symbols.get("hierarchicalDocumentSymbolSupport").unwrap_or(true),
            can_refresh_colours: colours.get("refreshSupport").unwrap_or(false),
            takes_requests: false,
            requests_sent: 0,
            open: BTreeMap::new(),
        }
    }

    pub fn open(&mut self, uri: Uri, version: Option<i32>, text: String) {
        let path = path_of(&uri);
        let identity = Disk.identity(&path);
        let document = Document::new(uri.clone(), text, self.encoding);
        self.open.insert(uri.0, Open { document, path, identity, version });
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: Option<i32>,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let Some(open) = self.open.get_mut(&uri.0) else { return };
        open.version = version;
        changes.into_iter().for_each(|change| open.document.change(change));
    }

    pub fn close(&mut self, uri: &Uri) {
        self.open.remove(&uri.0);
    }

    pub fn all_open(&self) -> impl Iterator<Item = &Open> {
        self.open.values()
    }

    pub fn opened(&self, uri: &Uri) -> Option<&Open> {
        self.open.get(&uri.0)
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.opened(uri).map(|open| &open.document)
    }

    pub fn opened_as(&self, identity: &Path) -> Option<&Open> {
        self.all_open().find(|open| open.identity == identity)
    }

    /// The URI by which the editor knows a file, or would.
    pub fn uri_for(&self, path: &Path, identity: &Path) -> Uri {
        if let Some(open) = self.opened_as(identity) {
            return open.document.uri.clone();
        }
        // Links stay as the user has them, unless a `..` leads out through one.
        let plain = normalise(path);
        uri_of(if Disk.identity(&plain) == identity { &plain } else { identity })
    }

    pub fn publish(&self, uri: &Uri, diagnostics: Vec<Diagnostic>) {
        let version = self.opened(uri).and_then(|open| open.version);
        let params = PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics };
        transport::notify::<PublishDiagnosticsNotification>(params);
    }

    /// Has the editor ask for the colours of all its documents again.
    pub fn refresh_colours(&mut self) {
        if self.can_refresh_colours && self.takes_requests && !self.open.is_empty() {
            self.requests_sent += 1;
            transport::request::<SemanticTokensRefreshRequest>(self.requests_sent);
        }
    }

    /// The outline of the document at `uri`, as a tree or as a list.
    pub fn outline(&self, uri: &Uri, symbols: Vec<DocumentSymbol>) -> Answer {
        if self.can_nest_symbols {
            return reply(symbols);
        }
        let mut list = Vec::new();
        let mut work: Vec<_> = symbols.into_iter().rev().map(|symbol| (symbol, None)).collect();
        while let Some((symbol, container_name)) = work.pop() {
            let DocumentSymbol { name, kind, range, children, .. } = symbol;
            let children = children.into_iter().flatten().rev();
            work.extend(children.map(|child| (child, Some(name.clone()))));
            let base = BaseSymbolInformation { name, kind, tags: None, container_name };
            list.push(SymbolInformation::new(None, Location { uri: uri.clone(), range }, base));
        }
        reply(list)
    }
}
