//! The requests about a document that either server answers.

use super::transport::Refusal;
use gen_lsp_types::{Position, Range};
use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The parameters of a message. They are read one by one, so that a client which leaves out or
/// garbles one that llgen has no use for is still served.
#[derive(Clone, Copy)]
pub struct Params<'a>(pub &'a Value);

impl Params<'_> {
    pub fn at(self, key: &str) -> Self {
        Self(&self.0[key])
    }

    pub fn get<T: DeserializeOwned>(self, key: &str) -> Result<T, Refusal> {
        T::deserialize(&self.0[key])
            .map_err(|error| (ErrorCode::InvalidParams, format!("bad parameter `{key}`: {error}")))
    }
}

pub enum Question {
    CodeActions(Range),
    Completion(Position),
    Definition(Position),
    FoldingRanges,
    Hover(Position),
    Outline,
    PrepareRename(Position),
    References { position: Position, with_declaration: bool },
    Rename { position: Position, name: String },
    SelectionRanges(Vec<Position>),
    SemanticTokens,
}

impl Question {
    /// `None` for any other method.
    pub fn read(method: &str, params: Params<'_>) -> Result<Option<Self>, Refusal> {
        let position = || params.get("position");
        Ok(Some(match method {
            "textDocument/codeAction" => Self::CodeActions(params.get("range")?),
            "textDocument/completion" => Self::Completion(position()?),
            "textDocument/definition" => Self::Definition(position()?),
            "textDocument/documentSymbol" => Self::Outline,
            "textDocument/foldingRange" => Self::FoldingRanges,
            "textDocument/hover" => Self::Hover(position()?),
            "textDocument/prepareRename" => Self::PrepareRename(position()?),
            "textDocument/references" => Self::References {
                position: position()?,
                with_declaration: params.at("context").get("includeDeclaration").unwrap_or(true),
            },
            "textDocument/rename" => {
                Self::Rename { position: position()?, name: params.get("newName")? }
            }
            "textDocument/selectionRange" => Self::SelectionRanges(params.get("positions")?),
            "textDocument/semanticTokens/full" => Self::SemanticTokens,
            _ => return Ok(None),
        }))
    }
}
