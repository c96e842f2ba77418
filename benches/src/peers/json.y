%start Value
%expect-unused Junk "JUNK"
%%
Value: "{" "}" | "{" Members "}" | "[" "]" | "[" Items "]" | "STRING" | "NUMBER" | "TRUE" | "FALSE" | "NULL";
Members: "STRING" ":" Value | Members "," "STRING" ":" Value;
Items: Value | Items "," Value;
Junk: "JUNK";
