//! Typed actions that build serde_json's values. `$grammar` is a module made from `json.toml`.

/// A string token's text. A lone surrogate is an error.
pub fn unescape(token: &str) -> Result<String, serde_json::Error> {
    if token.contains('\\') {
        serde_json::from_str(token)
    } else {
        Ok(token[1..token.len() - 1].into())
    }
}

#[macro_export]
macro_rules! json_values {
    ($builder:ty, $grammar:ident) => {
        const _: () = {
            use serde_json::{Error, Map, Value};
            use $grammar::Lexeme;

            impl $grammar::Actions<'_> for $builder {
                type Error = Error;
                type Value = Value;
                type Member = (String, Value);
                type Members = Map<String, Value>;
                type Items = Vec<Value>;

                fn push_members(
                    &mut self,
                    map: &mut Self::Members,
                    (key, value): Self::Member,
                ) -> Result<(), Error> {
                    map.insert(key, value);
                    Ok(())
                }
                fn push_items(&mut self, items: &mut Vec<Value>, item: Value) -> Result<(), Error> {
                    items.push(item);
                    Ok(())
                }
                fn value_object(&mut self, members: Self::Members) -> Result<Value, Error> {
                    Ok(members.into())
                }
                fn value_array(&mut self, items: Vec<Value>) -> Result<Value, Error> {
                    Ok(Value::Array(items))
                }
                fn value_string(&mut self, text: Lexeme) -> Result<Value, Error> {
                    $crate::json::unescape(&text).map(Value::String)
                }
                fn value_number(&mut self, text: Lexeme) -> Result<Value, Error> {
                    text.parse().map(Value::Number)
                }
                fn value_true(&mut self) -> Result<Value, Error> {
                    Ok(true.into())
                }
                fn value_false(&mut self) -> Result<Value, Error> {
                    Ok(false.into())
                }
                fn value_null(&mut self) -> Result<Value, Error> {
                    Ok(Value::Null)
                }
                fn member(&mut self, key: Lexeme, value: Value) -> Result<Self::Member, Error> {
                    Ok(($crate::json::unescape(&key)?, value))
                }
            }
        };
    };
}
