%start Program
%expect-unused Junk "JUNK"
%%
Program: "BEGIN" Statements "END";
Statements: | Statements Statement ";";
Statement: "READ" "ID" | "WRITE" Item | "ID" ":=" "ADD" "(" Items ")";
Items: Item | Items "," Item;
Item: "INT" | "ID";
Junk: "JUNK";
