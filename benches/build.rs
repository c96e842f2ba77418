use llgen_build::{Backend, Builder};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    llgen_build::compile("grammars/lua.toml")?;
    for name in ["json", "arithmetic", "spl"] {
        let spec = format!("grammars/{name}.toml");
        llgen_build::compile(&spec)?;
        Builder::new()
            .backend(Backend::RecursiveDescent)
            .name(format!("{name}_descent"))
            .compile(&spec)?;
        Builder::new()
            .backend(Backend::SmallTables)
            .name(format!("{name}_small"))
            .compile(&spec)?;
    }
    llgen_build::compile("grammars/python.toml")?;
    llgen_build::compile("grammars/javascript.toml")?;
    llgen_build::compile("grammars/c.toml")?;
    println!("cargo:rerun-if-env-changed=LLGEN_SPEC");
    let spec = std::env::var("LLGEN_SPEC").unwrap_or("grammars/lua.toml".into());
    Builder::new().name("chosen").quiet().compile(spec)?;
    llgen_build::compile("../example-spl/examples/scpi/scpi.toml")?;
    lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("src/peers").process()?;
    lelwel::build("src/peers/lelwel/json.llw");
    parol::build::Builder::with_cargo_script_output()
        .grammar_file("src/peers/json.par")
        .parser_output_file("parol_parser.rs")
        .actions_output_file("parol_actions.rs")
        .trim_parse_tree()
        .user_type_name("Json")
        .user_trait_module_name("parol_json")
        .generate_parser()?;
    // An included file cannot have inner attributes.
    let actions = std::path::Path::new(&std::env::var("OUT_DIR")?).join("parol_actions.rs");
    std::fs::write(&actions, std::fs::read_to_string(&actions)?.replace("#![", "#["))?;
    for name in ["json", "spl"] {
        lrlex::CTLexerBuilder::new()
            .lrpar_config(move |parser| {
                let kind = cfgrammar::yacc::YaccKind::Original(
                    cfgrammar::yacc::YaccOriginalActionKind::NoAction,
                );
                parser
                    .yacckind(kind)
                    .grammar_in_src_dir(format!("peers/{name}.y"))
                    .expect("the grammar is in src")
            })
            .lexer_in_src_dir(format!("peers/{name}.l"))?
            .build()?;
    }
    Ok(())
}
