//! The JSON Schema of the spec format, from the types that the reader uses.

use crate::spec::format::Document;
use crate::spec::values::{Count, Integer, Key, Number, Strings, Table};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Value, json};
use std::borrow::Cow;

macro_rules! schemas {
    ($([$($parameters:tt)*] $kind:ty => |$generator:pat_param| $schema:expr;)*) => {$(
        impl<$($parameters)*> JsonSchema for $kind {
            fn schema_name() -> Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                $schema
            }
        }
    )*};
}

schemas! {
    [T: JsonSchema] Key<T> => |generator| T::json_schema(generator);
    [T: JsonSchema] Table<T> => |generator| T::json_schema(generator);
    [const LOW: i64, const HIGH: i64] Integer<LOW, HIGH> =>
        |_| json_schema!({ "type": "integer", "minimum": LOW, "maximum": HIGH });
    [] Count => |_| json_schema!({ "type": ["boolean", "integer"], "minimum": 0, "maximum": 32 });
    [] Number => |_| json_schema!({ "type": "number" });
    [] Strings =>
        |_| json_schema!({ "type": ["string", "array"], "items": { "type": "string" }, "minItems": 1 });
}

/// The schema, in draft 7. The types know only the long form of each entry; the short ones are added.
pub fn schema() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = settings.into_generator().into_root_schema_for::<Document>().to_value();
    let (names, or_string) = (
        json!({ "pattern": "^[A-Za-z_][A-Za-z0-9_-]*$" }),
        |table| json!({ "anyOf": [{ "type": "string" }, table] }),
    );
    for section in ["tokens", "skip", "values", "rules", "hints"] {
        let with_macros = json!({ "pattern": "^[A-Za-z_][A-Za-z0-9_-]*( *<.*>)?$" });
        schema["properties"][section]["propertyNames"] =
            if section == "rules" { with_macros } else { names.clone() };
        let entry = &mut schema["properties"][section]["additionalProperties"];
        if section == "rules" {
            entry["required"] = json!(["syntax"]);
            let one = or_string(entry.take());
            let named =
                json!({ "type": "object", "propertyNames": names, "additionalProperties": one });
            *entry =
                json!({ "anyOf": [one, { "type": "array", "items": one, "minItems": 1 }, named] });
        } else if section == "values" {
            entry["required"] = json!(["token", "type"]);
        } else if section != "hints" {
            *entry = or_string(entry.take());
        }
    }
    schema["title"] = "llgen grammar spec".into();
    // The rules may all be included.
    let includes = json!({ "required": ["grammar"], "properties": { "grammar": { "required": ["include"] } } });
    schema["if"] = json!({ "not": includes });
    schema["then"] = json!({ "required": ["rules"] });
    schema
}
