//! The JSON Schema of the spec format, from the reader's own lists of keys.

use crate::spec::keys::{self, Key, Kind};
use serde_json::{Value, json};

fn object(keys: &[Key]) -> Value {
    let property = |Key(name, kind, purpose): &Key| {
        let mut schema = match *kind {
            Kind::Flag => json!({ "type": "boolean" }),
            Kind::Text => json!({ "type": "string" }),
            Kind::Texts => {
                json!({ "type": ["string", "array"], "items": { "type": "string" }, "minItems": 1 })
            }
            Kind::Integer(low, high) => {
                json!({ "type": "integer", "minimum": low, "maximum": high })
            }
            Kind::OneOf(words) => json!({ "enum": words }),
            Kind::Table => table(name),
        };
        schema["description"] = (*purpose).into();
        (*name, schema)
    };
    json!({ "type": "object", "properties": Value::from_iter(keys.iter().map(property)), "additionalProperties": false })
}

fn named(value: Value) -> Value {
    json!({ "type": "object", "propertyNames": { "pattern": "^[A-Za-z_][A-Za-z0-9_-]*$" }, "additionalProperties": value })
}

fn table(name: &str) -> Value {
    let mut with_options = object(keys::ALTERNATIVE);
    with_options["required"] = json!(["syntax"]);
    let alternative = json!({ "anyOf": [{ "type": "string" }, with_options] });
    match name {
        "grammar" => object(keys::GRAMMAR),
        "hints" => named(object(keys::HINT)),
        "rules" => named(
            json!({ "anyOf": [alternative, { "type": "array", "items": alternative, "minItems": 1 }, named(alternative.clone())] }),
        ),
        _ => named(json!({ "anyOf": [{ "type": "string" }, object(keys::TOKEN)] })),
    }
}

/// The schema, in draft 7.
pub fn schema() -> Value {
    let mut schema = object(keys::TOP);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "llgen grammar spec".into();
    schema["required"] = json!(["rules"]);
    schema
}
