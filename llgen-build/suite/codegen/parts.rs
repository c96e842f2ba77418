//! Writes the code through which `tests/loaded/parts.rs` reads a generated module's typed tree and
//! views. It goes only by the public items of the modules `ast` and `view`.

use syn::{Fields, ImplItem, Item, ItemEnum, Type, Visibility};

/// The items of the module `name`, wherever in `generated` it stands.
fn module(generated: &str, name: &str) -> syn::Result<Vec<Item>> {
    fn find(tokens: proc_macro2::TokenStream, name: &str) -> Option<proc_macro2::TokenStream> {
        let all = Vec::from_iter(tokens);
        all.iter().enumerate().find_map(|(index, token)| {
            let proc_macro2::TokenTree::Group(group) = token else { return None };
            let is_it = matches!(&all[..index], [.., keyword, own]
                if keyword.to_string() == "mod" && own.to_string() == name);
            if is_it { Some(group.stream()) } else { find(group.stream(), name) }
        })
    }
    Ok(syn::parse2::<syn::File>(find(generated.parse()?, name).unwrap_or_default())?.items)
}

/// The number of the rule that a type stands for. Those of random grammars are `R0` to `R9`.
fn rule(name: &str) -> Option<usize> {
    name.strip_prefix('R').filter(|digits| digits.len() == 1)?.parse().ok()
}

fn last_name(kind: &Type) -> String {
    let Type::Path(kind) = kind else { return String::new() };
    kind.path.segments.last().map_or(String::new(), |last| last.ident.to_string())
}

/// The name of a struct or an enum, and its path from outside `module`.
fn named(item: &Item, module: &str) -> Option<(String, String)> {
    let (name, generics) = match item {
        Item::Struct(own) => (own.ident.to_string(), &own.generics),
        Item::Enum(own) => (own.ident.to_string(), &own.generics),
        _ => return None,
    };
    let lifetime = if generics.params.is_empty() { "" } else { "<'_>" };
    let path = format!("{module}::{name}{lifetime}");
    Some((name, path))
}

fn implement(path: &str, record: &str, parts: &str) -> String {
    format!(
        "impl Recorded for {path} {{ fn record(&self) -> Record {{ {record} }} }}
        impl Parts for {path} {{ fn parts(&self) -> Vec<Part> {{ {parts} }} }}\n"
    )
}

/// An arm that gives the record of a typed struct or variant.
fn typed_arm(path: &str, variant: &str, fields: &Fields) -> String {
    if let Fields::Unnamed(_) = fields {
        return format!("{path}(inner) => Record::of_symbol({variant:?}, inner.parts()),");
    }
    let names = Vec::from_iter(fields.iter().flat_map(|own| &own.ident).map(ToString::to_string));
    let own = names.iter().filter(|name| !["span", "is_missing"].contains(&name.as_str()));
    let listed = String::from_iter(own.map(|name| format!("({name:?}, {name}.parts()),")));
    let variant = match names.iter().any(|name| name == "is_missing") {
        true => r#"if *is_missing { "Missing" } else { "" }"#.into(),
        false => format!("{variant:?}"),
    };
    let bound = names.join(", ");
    format!("{path} {{ {bound} }} => Record {{ variant: {variant}, fields: vec![{listed}] }},")
}

fn typed(item: &Item) -> Option<String> {
    let (name, path) = named(item, "ast").filter(|own| own.0 != "Span" && own.0 != "Leaf")?;
    let arms = match item {
        Item::Enum(own) => String::from_iter(own.variants.iter().map(|variant| {
            let own = variant.ident.to_string();
            typed_arm(&format!("Self::{own}"), &own, &variant.fields)
        })),
        Item::Struct(own) => typed_arm("Self", "", &own.fields),
        _ => return None,
    };
    let parts = match rule(&name) {
        Some(rule) => format!("vec![Part::node({rule}, self.span().into(), &self.record())]"),
        None => "vec![Part::group(self.record())]".into(),
    };
    Some(implement(&path, &format!("match self {{ {arms} }}"), &parts))
}

/// The methods of the view `name` that give parts.
fn methods(items: &[Item], name: &str) -> Vec<String> {
    let members = items.iter().flat_map(|item| match item {
        Item::Impl(own) if last_name(&own.self_ty) == name => &own.items[..],
        _ => &[],
    });
    let public = members.filter_map(|member| match member {
        ImplItem::Fn(own) if matches!(own.vis, Visibility::Public(_)) => Some(&own.sig.ident),
        _ => None,
    });
    public.map(ToString::to_string).filter(|name| name != "span").collect()
}

fn view_arms(item: &ItemEnum) -> String {
    let arm = |variant: &syn::Variant| {
        let name = variant.ident.to_string();
        let held = String::from_iter(variant.fields.iter().map(|own| last_name(&own.ty)));
        let record = if held == "Node" || held == "Span" {
            format!("Record {{ variant: {name:?}, fields: Vec::new() }}")
        } else if held == "Leaf" || rule(&held).is_some() {
            format!("Record::of_symbol({name:?}, inner.parts())")
        } else {
            format!("Record {{ variant: {name:?}, ..inner.record() }}")
        };
        format!("Self::{name}(inner) => {record},")
    };
    item.variants.iter().map(arm).collect()
}

fn view(item: &Item, items: &[Item]) -> Option<String> {
    let (name, path) = named(item, "view")?;
    let record = if let Item::Enum(own) = item {
        format!("match self {{ {} }}", view_arms(own))
    } else {
        let listed = |own: String| format!("({own:?}, Vec::from_iter(self.{own}()).parts()),");
        let fields = String::from_iter(methods(items, &name).into_iter().map(listed));
        format!("Record {{ variant: \"\", fields: vec![{fields}] }}")
    };
    let parts = match rule(&name) {
        Some(rule) => format!("vec![Kind::Node({rule}, self.node().span()).into()]"),
        None => "vec![Part::group(self.record())]".into(),
    };
    Some(implement(&path, &record, &parts))
}

/// One item with all that the test needs of the module in `generated`.
pub fn readers(generated: &str) -> syn::Result<String> {
    let (types, views) = (module(generated, "ast")?, module(generated, "view")?);
    let mut code = String::from_iter(types.iter().filter_map(typed));
    code.extend(views.iter().filter_map(|item| view(item, &views)));
    let rules = views.iter().filter_map(|item| rule(&named(item, "view")?.0));
    let cast = |rule| format!(".or_else(|| Some(view::R{rule}::cast(node)?.record()))");
    let casts = String::from_iter(rules.map(cast));
    Ok(format!(
        "#[allow(unused, clippy::all)] const _: () = {{ {code}
        impl Viewed for Own {{ fn view(node: Node<'_, Self>) -> Option<Record> {{ None{casts} }} }} }};"
    ))
}
