%%
"([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*" "STRING"
-?(0|[1-9][0-9]*)(\.[0-9]+)?([Ee][+-]?[0-9]+)? "NUMBER"
true "TRUE"
false "FALSE"
null "NULL"
\{ "{"
\} "}"
\[ "["
\] "]"
: ":"
, ","
[ \t\r\n]+ ;
. "JUNK"
