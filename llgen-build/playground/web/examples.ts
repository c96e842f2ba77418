// The examples to start from.

import json from "../../../benches/grammars/json.toml";
import python from "../../../benches/grammars/python.toml";

const calculator = `[tokens]
number = '\\d+'

[skip]
space = '\\s+'

[rules.expr]
add = { syntax = "expr '+' expr", prec = 1 }
mul = { syntax = "expr '*' expr", prec = 2 }
group = "'(' expr ')'"
number = "number"
`;

const danglingElse = `[tokens]
name = '[a-z]+'

[skip]
space = '\\s+'

[rules]
statement = [
    "'if' name 'then' statement ('else' statement)?",
    "name",
]
`;

const textbook = `E  -> T E'
E' -> + T E' | ε
T  -> F T'
T' -> * F T' | ε
F  -> ( E ) | id
`;

const antlr = `grammar List;

list : '[' (item (',' item)*)? ']' EOF ;
item : NAME | INT ;

NAME : [a-z]+ ;
INT  : [0-9]+ ;
WS   : [ \\t\\r\\n]+ -> skip ;
`;

export const EXAMPLES: Record<string, [spec: string, input: string]> = {
  Calculator: [calculator, "1 + 2 * (3 + 4)"],
  "A conflict": [danglingElse, "if a then if b then c else d"],
  JSON: [json, '{"on": true, "tags": ["a" "b"]}'],
  Python: [python, "def area(r):\n    return 3.14 * r ** 2  # roughly\n"],
  "From a textbook": [textbook, "id + id * id"],
  "From ANTLR": [antlr, "[a, 1, b]"],
};
