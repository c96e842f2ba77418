//! Text files as people save them.

/// The text of a UTF-8 file, byte-order mark and all; or where and why it is not UTF-8.
pub fn decode(bytes: &[u8]) -> Result<&str, (usize, String)> {
    let is_wide = |zero: usize| {
        bytes.len() >= 4
            && bytes.len().is_multiple_of(2)
            && bytes.chunks(2).take(4).all(|pair| pair[zero] == 0 && pair[1 - zero] != 0)
    };
    if bytes.starts_with(&[0xFF, 0xFE])
        || bytes.starts_with(&[0xFE, 0xFF])
        || is_wide(0)
        || is_wide(1)
    {
        return Err((0, "the file is UTF-16; save it as UTF-8".into()));
    }
    std::str::from_utf8(bytes).map_err(|error| {
        let (offset, byte) = (error.valid_up_to(), bytes[error.valid_up_to()]);
        (offset, format!("byte 0x{byte:02X} is not UTF-8; the file may be Latin-1 or Windows-1252, so save it as UTF-8"))
    })
}

pub const BYTE_ORDER_MARK: &str = "\u{feff}";
