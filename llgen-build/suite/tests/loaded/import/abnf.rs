//! ABNF, as RFCs print it.

use super::{accepts, assert_has, assert_language, assert_refused, imported};
use crate::shape::assert_parses;
use llgen_build::cli::{Built, import_with};

#[test]
fn strings_values_counts_and_core_rules() {
    let grammar = r#"
order = VERB SP 1*3DIGIT *("," tag) ["!"] 0<never> CRLF
verb  = "on" / %s"Off" / %i"up"
verb  =/ %x44.49.4D / %d48-49 %b1111000
tag   = ALPHA *(ALPHA / DIGIT) ALPHA
"#;
    let (spec, report) = imported(&[("g.abnf", grammar)]);
    assert_eq!(report, "");
    assert_language(
        &spec,
        &["ON 7\r\n", "Off 123,ab,a1b!\r\n", "uP 1\r\n", "DIM 1\r\n", "1x 1\r\n"],
        &["off 1\r\n", "on 1234\r\n", "on  1\r\n", "on 1,a1\r\n", "dim 1\r\n", "on 1\n"],
    );
}

#[test]
fn text_pasted_from_an_rfc() {
    let lines = [
        "   reading = name \"=\"   ; what was measured",
        "             value",
        "",
        "Doe & Roe                    Informational                      [Page 7]",
        "\x0C",
        "RFC 9999                     Lamp Protocol                      May 2031",
        "",
        "             [unit]",
        "   name    = 1*ALPHA",
        "      value = 1*DIGIT /",
        "   \"off\"",
        "   unit    = \";\" \"mV\"",
    ];
    for name in ["lamp.abnf", "pasted.txt"] {
        let spec = imported(&[(name, &lines.join("\r\n"))]).0;
        assert_language(&spec, &["a=12;mv", "b=OFF"], &["a=", "a =1", "a=1;"]);
    }
}

#[test]
fn runs_become_tokens_and_rules_keep_their_nodes() {
    let grammar = "pair = key \":\" 2DIGIT 1*DIGIT\nkey = ALPHA *(ALPHA / \"-\")\n";
    let spec = imported(&[("g.abnf", grammar)]).0;
    assert_parses(&spec, &[("a-bc:1234", "(a-bc : 1234)"), ("a:12", "1:3")]);
}

#[test]
fn a_value_is_a_byte_unless_one_is_wider() {
    let bytes = Built::new(imported(&[("g.abnf", "a = 1*%x80-FF")]).0.as_bytes()).unwrap();
    assert!(accepts(&bytes, b"\xFF\x80") && !accepts(&bytes, b"\x7F"));
    let (spec, report) = imported(&[("g.abnf", "a = %xE9 %x20AC")]);
    assert_has(&report, &["g.abnf:1:10", "UTF-8"]);
    assert_language(&spec, &["é€"], &["é"]);
}

#[test]
fn files_use_each_others_rules() {
    let files = [
        ("main.abnf", "link = place \"#\" tag\nplace = <host, see [NET], Section 2>\n"),
        ("net.abnf", "host = 1*tag\ntag = ALPHA\n"),
        ("other.abnf", "tag = DIGIT\n"),
    ];
    let (spec, report) = imported(&files);
    assert_has(&report, &["`tag` is taken from net.abnf, but other.abnf defines it too"]);
    assert_language(&spec, &["ab#c"], &["ab#1"]);
}

#[test]
fn the_start_and_tokens_can_be_named() {
    let grammar = b"list = date *(\",\" date)\ndate = 2DIGIT \"-\" 2DIGIT\nspare = <anything>\n";
    let (spec, report) = import_with(&[("g.abnf", grammar)], Some("list"), &["date"]);
    assert_eq!(report, "");
    assert_parses(&spec.unwrap(), &[("01-02,03-04", "(01-02 , 03-04)")]);

    let grammar = b"line = word \"s\"\nword = 1*ALPHA\n";
    let report = import_with(&[("g.abnf", grammar)], None, &["word"]).1;
    assert_has(&report, &["as one token, `word` may make the spec refuse sentences"]);
    let report = import_with(&[("g.abnf", grammar)], None, &["wrd"]).1;
    assert_has(&report, &["try `--token word`"]);
}

#[test]
fn errors_name_the_rule_and_the_place() {
    let deep = format!("a = {}\"x\"{}", "(".repeat(5_000), ")".repeat(5_000));
    let cases: [(&str, &[&str]); 9] = [
        ("a = b\nb = <any text>", &["g.abnf:2:5", "`b` has prose"]),
        ("a = nmae\nname = \"x\"", &["g.abnf:1:5", "`nmae` is not defined, and `a` uses it"]),
        ("a = \"x\"\nA = \"y\"", &["g.abnf:2:1", "defined twice"]),
        ("a = \"x\"\nb =/ \"y\"", &["g.abnf:2:1", "no rule to add to"]),
        ("a = 1#DIGIT", &["HTTP's notation for lists"]),
        ("a = 3*2DIGIT", &["backwards"]),
        ("a = DIGIT* ALPHA", &["nothing follows this count"]),
        ("a = %x5A-41", &["no character has this value"]),
        (&deep, &["nested too deeply"]),
    ];
    for (grammar, parts) in cases {
        assert_refused("g.abnf", grammar, parts);
    }
}
