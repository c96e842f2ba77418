//! Answers about the names in a spec: what they stand for, and where else they are.

use super::document::Document;
use super::finding::workspace_edit;
use super::session::Session;
use super::transport::{Answer, reply};
use super::workspace::{Mapped, including_specs};
use crate::editor::completion::{Offer, complete, describe};
use crate::editor::index::{Definition, Index, Mention, Space};
use crate::editor::items::{Items, Kind, unquoted};
use crate::editor::rename;
use crate::spec::source::{Disk, Store};
use gen_lsp_types::{
    CompletionItem, CompletionItemKind, DocumentSymbol, Hover, Location, MarkupContent, MarkupKind,
    Position, Range, SymbolKind,
};
use lsp_server::ErrorCode;
use serde_json::Value;
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

const MOST_HOVER_LINES: usize = 12;

/// One file of a spec.
pub struct View<'a> {
    pub spec: &'a Mapped,
    pub index: &'a Index,
    pub file: usize,
}

fn kinds(table: &str) -> (SymbolKind, CompletionItemKind) {
    match table {
        "rules" => (SymbolKind::Function, CompletionItemKind::Function),
        "key" => (SymbolKind::Key, CompletionItemKind::Property),
        "value" | "modes" => (SymbolKind::EnumMember, CompletionItemKind::EnumMember),
        "patterns" => (SymbolKind::Variable, CompletionItemKind::Variable),
        _ => (SymbolKind::Constant, CompletionItemKind::Constant),
    }
}

/// The files of `spec` that have the same name as `mention`.
fn files_with(spec: &Mapped, index: &Index, mention: &Mention) -> BTreeSet<PathBuf> {
    let source = &spec.source;
    let files = index.alike(mention).into_iter().map(|one| source.file_at(one.span.start));
    files.map(|file| source.files[file].identity.clone()).collect()
}

impl View<'_> {
    fn document(&self) -> &Document {
        &self.spec.documents[self.file]
    }

    /// The mention at `position` and its definition, if it has one.
    fn name_at(&self, position: Position) -> Option<(&Mention, &Definition)> {
        let start = self.spec.source.files[self.file].span.start;
        let mention = self.index.at(start + self.document().offset(position))?;
        Some((mention, self.index.definition(mention.space, &mention.name)?))
    }

    /// `sets` has the text about each rule.
    pub fn hover(&self, position: Position, sets: &HashMap<String, String>) -> Option<Hover> {
        let (range, value) = match self.name_at(position) {
            Some((mention, definition)) => {
                let sets = sets.get(&mention.name).filter(|_| mention.space == Space::Symbol);
                let text = self.quote(definition) + "\n" + sets.map_or("", String::as_str);
                (self.spec.locate(&mention.span).range, text)
            }
            None => {
                let document = self.document();
                let offset = document.offset(position);
                let key = Items::new(&document.text).all.into_iter().find(|item| {
                    matches!(item.kind, Kind::Key | Kind::Header) && item.span.contains(&offset)
                })?;
                (document.range(&key.span), describe(&key.path)?.into())
            }
        };
        let contents = MarkupContent { kind: MarkupKind::Markdown, value };
        Some(Hover { contents: contents.into(), range: Some(range) })
    }

    /// The lines of `definition`, as a block of code.
    fn quote(&self, definition: &Definition) -> String {
        let (document, extent) = self.spec.place(&definition.extent);
        let start = document.line(document.line_of(extent.start)).start;
        let end = document.line(document.line_of(extent.end)).end;
        let lines = document.text[start..end].lines().take(MOST_HOVER_LINES);
        lines.flat_map(|line| ["    ", line, "\n"]).collect()
    }

    pub fn definition(&self, position: Position) -> Option<Location> {
        match self.name_at(position) {
            Some((_, definition)) => {
                Some(self.spec.locate(&self.index.mentions[definition.mention].span))
            }
            None => self.included_file(position),
        }
    }

    /// The start of the file that the entry of `include` at `position` names.
    fn included_file(&self, position: Position) -> Option<Location> {
        let document = self.document();
        let offset = document.offset(position);
        let entry = Items::new(&document.text).all.into_iter().find(|item| {
            item.kind == Kind::String
                && item.path == ["grammar", "include"]
                && item.span.contains(&offset)
        })?;
        let files = &self.spec.source.files;
        let path = files[self.file].path.parent()?.join(unquoted(&document.text[entry.span]));
        let identity = Disk.identity(&path);
        let file = files.iter().position(|file| file.identity == identity)?;
        Some(self.spec.documents[file].location(&(0..0)))
    }

    pub fn prepare_rename(&self, position: Position) -> Option<Range> {
        self.name_at(position).map(|(mention, _)| self.spec.locate(&mention.span).range)
    }

    /// The other specs in which `mention` is the same thing, since they share a file that has it.
    fn related_specs(&self, mention: &Mention, session: &Session) -> Vec<(Mapped, Index)> {
        let mut related = Vec::new();
        if let Space::Parameter(_) = mention.space {
            return related;
        }
        let mut files = files_with(self.spec, self.index, mention);
        let mut others = including_specs(session, &self.spec.source.files[self.file].path);
        while let Some(found) = others
            .iter()
            .position(|other| other.files.iter().any(|file| files.contains(&file.identity)))
        {
            let spec = Mapped::new(others.swap_remove(found), session);
            let index = Index::new(&spec.source);
            files.extend(files_with(&spec, &index, mention));
            related.push((spec, index));
        }
        related
    }

    /// Where `mention` is, in this spec and in the `related` ones.
    fn places(&self, mention: &Mention, related: &[(Mapped, Index)]) -> Vec<Location> {
        let related = related.iter().map(|(spec, index)| (spec, index));
        let mut places = Vec::new();
        for (spec, index) in related.chain([(self.spec, self.index)]) {
            places.extend(index.alike(mention).iter().map(|one| spec.locate(&one.span)));
        }
        places.sort_by(|a, b| (&a.uri.0, a.range).cmp(&(&b.uri.0, b.range)));
        places.dedup();
        places
    }

    pub fn references(
        &self,
        position: Position,
        with_declaration: bool,
        session: &Session,
    ) -> Option<Vec<Location>> {
        let (mention, _) = self.name_at(position)?;
        let declaration = self.definition(position)?;
        let mut places = self.places(mention, &self.related_specs(mention, session));
        places.retain(|place| with_declaration || *place != declaration);
        Some(places)
    }

    pub fn rename(&self, position: Position, name: &str, session: &Session) -> Answer {
        let Some((mention, _)) = self.name_at(position) else { return Ok(Value::Null) };
        if let Some(why) = rename::objection(&self.spec.source.text, self.index, mention, name) {
            return Err((ErrorCode::RequestFailed, why));
        }
        let related = self.related_specs(mention, session);
        for (spec, index) in &related {
            if let Some(why) = rename::objection(&spec.source.text, index, mention, name) {
                let path = spec.source.files[0].path.display();
                return Err((ErrorCode::RequestFailed, format!("in {path}, {why}")));
            }
        }
        reply(workspace_edit(self.places(mention, &related).into_iter().map(|place| (place, name))))
    }

    pub fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let document = self.document();
        let (word, offers) = complete(&document.text, self.index, document.offset(position));
        let item = |offer: Offer| CompletionItem {
            detail: Some(offer.about),
            ..document.completion(&word, &offer.text, kinds(&offer.kind).1)
        };
        offers.into_iter().map(item).collect()
    }

    /// What this file defines, even if another replaces it.
    pub fn outline(&self) -> Vec<DocumentSymbol> {
        let symbol = |definition: &Definition| {
            let mention = &self.index.mentions[definition.mention];
            let (document, extent) = self.spec.place(&definition.extent);
            let name_span = self.spec.place(&mention.span).1;
            DocumentSymbol {
                detail: Some(definition.table.clone()),
                ..document.symbol(&mention.name, kinds(&definition.table).0, &extent, &name_span)
            }
        };
        let is_listed = |definition: &&Definition| {
            definition.is_entry() && self.spec.source.file_at(definition.extent.start) == self.file
        };
        self.index.definitions.iter().filter(is_listed).map(symbol).collect()
    }
}
