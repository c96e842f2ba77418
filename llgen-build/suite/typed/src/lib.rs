//! A generated module with a typed tree and views, for the listing of the public API.

llgen_runtime::include_parser!(pub typed);
