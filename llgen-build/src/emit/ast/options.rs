//! What a build script adds to a typed tree.

use super::model::Model;
use crate::diagnostic::{Diagnostics, nearest};
use crate::pipeline::Checked;
use proc_macro2::{Ident, TokenStream};
use syn::parse::Parser;

#[derive(Clone, Debug, Default)]
pub struct AstOptions {
    /// Each is a name, and attributes as Rust text.
    pub on_types: Vec<(String, String)>,
    pub on_fields: Vec<(String, String)>,
    pub depth: Option<usize>,
}

fn attributes(all: &[(String, String)], names: &[String]) -> TokenStream {
    all.iter()
        .filter(|(name, _)| names.contains(name))
        .filter_map(|(_, text)| text.parse::<TokenStream>().ok())
        .collect()
}

impl AstOptions {
    pub(super) fn of_type(&self, name: &Ident) -> TokenStream {
        attributes(&self.on_types, &[".".into(), name.to_string()])
    }

    /// Whether the user's macros make code for the type `name`.
    pub(super) fn derives(&self, name: &Ident) -> bool {
        self.on_types
            .iter()
            .any(|(own, text)| (own == "." || name == own) && text.contains("derive"))
    }

    pub(super) fn of_field(&self, owner: &Ident, name: &Ident) -> TokenStream {
        attributes(&self.on_fields, &[name.to_string(), format!("{owner}.{name}")])
    }

    /// Reports attributes that are not Rust, or that name nothing.
    pub fn check(&self, Checked { grammar, facts, .. }: &Checked, diagnostics: &mut Diagnostics) {
        if self.on_types.is_empty() && self.on_fields.is_empty() {
            return;
        }
        if !grammar.settings.has_ast {
            diagnostics
                .error(
                    "builder",
                    &(0..0),
                    "build.rs has attributes for a typed tree, and the spec has none",
                )
                .setting("", "ast", "true".into());
            return;
        }
        let mut types: Vec<_> = [".", "Span", "Leaf"].map(String::from).into();
        let mut fields: Vec<_> =
            ["Span.start", "Span.end", "Leaf.text", "Leaf.span", "Leaf.is_missing"]
                .map(String::from)
                .into();
        for kind in Model::new(grammar, facts).types {
            let names = kind
                .fields()
                .map(|field| field.name.to_string())
                .chain(["span".into(), "is_missing".into()]);
            fields.extend(names.map(|name| format!("{}.{name}", kind.name)));
            types.push(kind.name.to_string());
        }
        fields
            .extend(fields.clone().iter().filter_map(|path| Some(path.split_once('.')?.1.into())));
        for (all, known) in [(&self.on_types, types), (&self.on_fields, fields)] {
            for (name, text) in all {
                if let Err(error) = syn::Attribute::parse_outer.parse_str(text) {
                    diagnostics
                        .error(
                            "builder",
                            &(0..0),
                            format!("`{text}` in build.rs is not an attribute: {error}"),
                        )
                        .fix("write it as in Rust, such as `#[derive(Hash)]`");
                } else if !known.contains(name) {
                    let fix = nearest(name, known.iter().map(String::as_str))
                        .map_or("use the names of the generated module `ast`".into(), |near| {
                            format!("did you mean `{near}`?")
                        });
                    diagnostics
                        .error(
                            "builder",
                            &(0..0),
                            format!(
                                "build.rs has an attribute for `{name}`, which the typed tree lacks"
                            ),
                        )
                        .fix(fix);
                }
            }
        }
    }
}
