//! The W3C's classes of characters.

use super::tokens::is_code;
use crate::import::cursor::Cursor;
use crate::import::regular::Ranges;

/// The character with these hexadecimal digits.
pub fn code(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into())
}

fn member(cursor: &mut Cursor<'_>) -> Option<u32> {
    if is_code(cursor.rest()) {
        cursor.eat("#x");
        return code(cursor.take_while(|letter| letter.is_ascii_hexdigit()));
    }
    let letter = cursor.peek()?;
    cursor.at += letter.len_utf8();
    Some(letter.into())
}

/// The lowest and the highest character of each member. `None` if one is no range.
fn members(text: &str) -> Option<Vec<(u32, u32)>> {
    let mut cursor = Cursor::new(text, 0);
    let mut members = Vec::new();
    while cursor.peek().is_some() {
        let low = member(&mut cursor)?;
        let is_range = cursor.rest() != "-" && cursor.eat("-");
        let high = if is_range { member(&mut cursor)? } else { low };
        members.push((low <= high).then_some((low, high))?);
    }
    Some(members)
}

/// The characters that `[inside]` stands for.
pub fn characters(inside: &str) -> Option<Ranges> {
    let negated = inside.strip_prefix('^').filter(|rest| !rest.is_empty());
    let listed: Ranges = members(negated.unwrap_or(inside))?.into_iter().collect();
    let set = match negated {
        Some(_) => Ranges::characters().without(&listed),
        None => Ranges::characters().intersection(&listed),
    };
    (!set.is_empty()).then_some(set)
}

/// Whether `[inside]` can hardly be an optional part: `[a-z]` cannot, but `[else-part]` can.
pub fn is_surely_class(inside: &str) -> bool {
    let Some(members) = members(inside) else { return false };
    let is_word = |code: u32| char::from_u32(code).is_some_and(char::is_alphanumeric);
    let has_range = members.iter().any(|&(low, high)| low < high && is_word(low) && is_word(high));
    let has_word =
        members.windows(2).any(|pair| pair.iter().all(|&(low, high)| low == high && is_word(low)));
    let has_quoted = ['"', '\''].into_iter().any(|quote| inside.matches(quote).count() > 1);
    !has_quoted && (inside.starts_with('^') || inside.contains("#x") || has_range && !has_word)
}
