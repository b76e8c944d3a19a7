//! Turns rustdoc's types, bounds and generics back into Rust.

use anyhow::{Result, bail};
use serde_json::Value;

use super::rustdoc::{Api, Item, variant};
use crate::shell::{items, text};

#[derive(Clone, Copy)]
pub(super) struct Syntax<'a> {
    api: &'a Api,
    item: Item<'a>,
    /// What to write for `Self`.
    pub(super) own_type: &'a str,
    /// What to write for a lifetime that was left out.
    pub(super) elided: Option<&'a str>,
}

impl<'a> Syntax<'a> {
    pub(super) fn new(api: &'a Api, item: Item<'a>) -> Self {
        Self { api, item, own_type: "Self", elided: None }
    }

    pub(super) fn for_self(self, own_type: &'a str) -> Self {
        Self { own_type, ..self }
    }

    pub(super) fn eliding_to(self, lifetime: &'a str) -> Self {
        Self { elided: Some(lifetime), ..self }
    }

    pub(super) fn ty(self, ty: &Value) -> Result<String> {
        Ok(match variant(ty) {
            ("generic", name) if name == "Self" => self.own_type.to_owned(),
            ("primitive", name) if name == "never" => "!".to_owned(),
            ("generic" | "primitive", name) => text(name).to_owned(),
            ("resolved_path", path) => self.path(path)?,
            ("slice", of) => format!("[{}]", self.ty(of)?),
            ("array", array) => format!("[{}; {}]", self.ty(&array["type"])?, text(&array["len"])),
            ("tuple", parts) => {
                let comma = if items(parts).count() == 1 { "," } else { "" };
                format!("({}{comma})", join(items(parts).map(|part| self.ty(part)), ", ")?)
            }
            ("borrowed_ref", to) => {
                let lifetime = to["lifetime"].as_str().or(self.elided);
                let lifetime = lifetime.map(|name| format!("{name} ")).unwrap_or_default();
                let mutable = if to["is_mutable"] == true { "mut " } else { "" };
                match self.ty(&to["type"])? {
                    sum if sum.contains(" + ") => format!("&{lifetime}{mutable}({sum})"),
                    plain => format!("&{lifetime}{mutable}{plain}"),
                }
            }
            ("impl_trait", bounds) => format!("impl {}", self.bounds(bounds)?),
            ("dyn_trait", object) => {
                let traits = items(&object["traits"]).map(|one| self.path(&one["trait"]));
                let lifetime = object["lifetime"].as_str().map(|name| Ok(name.to_owned()));
                format!("dyn {}", join(traits.chain(lifetime), " + ")?)
            }
            ("qualified_path", path) => {
                let (of, name) = (self.ty(&path["self_type"])?, text(&path["name"]));
                // Where the source says `D::Error`, rustdoc leaves out the trait's arguments.
                if path["trait"]["path"] == "" && path["self_type"]["generic"] == *of {
                    return Ok(format!("{of}::{name}"));
                }
                format!("<{of} as {}>::{name}", self.path(&path["trait"])?)
            }
            _ => bail!("xtask/src/semver/syntax.rs cannot write this type yet: {ty}"),
        })
    }

    /// A type or trait, with its arguments.
    pub(super) fn path(self, path: &Value) -> Result<String> {
        self.path_with(path, Vec::new())
    }

    /// As [`Self::path`], with `bindings` such as `Item = usize` too.
    pub(super) fn path_with(self, path: &Value, bindings: Vec<String>) -> Result<String> {
        let name = self.api.path_of(self.item, &path["id"])?;
        let (style, arguments) = variant(&path["args"]);
        if style == "parenthesized" {
            let inner = Self { elided: None, ..self };
            let inputs = join(items(&arguments["inputs"]).map(|ty| inner.ty(ty)), ", ")?;
            return Ok(format!("{name}({inputs}){}", inner.output(&arguments["output"])?));
        }
        let given = items(&arguments["args"]).map(|argument| match variant(argument) {
            ("lifetime", name) => Ok(self.lifetime(name).to_owned()),
            ("const", value) => Ok(text(&value["expr"]).to_owned()),
            (_, ty) => self.ty(ty),
        });
        let bound = items(&arguments["constraints"]).map(|constraint| {
            let name = text(&constraint["name"]);
            Ok(match variant(&constraint["binding"]) {
                ("equality", term) => format!("{name} = {}", self.ty(&term["type"])?),
                (_, bounds) => format!("{name}: {}", self.bounds(bounds)?),
            })
        });
        Ok(name + &angled(&join(given.chain(bound).chain(bindings.into_iter().map(Ok)), ", ")?))
    }

    /// ` -> Type`, or nothing.
    pub(super) fn output(self, ty: &Value) -> Result<String> {
        Ok(if ty.is_null() { String::new() } else { format!(" -> {}", self.ty(ty)?) })
    }

    pub(super) fn bounds(self, bounds: &Value) -> Result<String> {
        let one = |bound| match variant(bound) {
            ("trait_bound", bound) => {
                let maybe = if bound["modifier"] == "maybe" { "?" } else { "" };
                Ok(format!("{maybe}{}", self.path(&bound["trait"])?))
            }
            ("use", captured) => {
                let names: Vec<_> = items(captured).map(|one| text(variant(one).1)).collect();
                Ok(format!("use<{}>", names.join(", ")))
            }
            (_, lifetime) => Ok(self.lifetime(lifetime).to_owned()),
        };
        join(items(bounds).map(one), " + ")
    }

    /// The parameters and `where` clause of several lists of generics together, such as an
    /// impl's and a method's. The `elided` lifetime is declared too.
    pub(super) fn generics(self, lists: &[&Value]) -> Result<(String, String)> {
        let inner = Self { elided: None, ..self };
        let mut lifetimes = Vec::from_iter(self.elided.map(str::to_owned));
        let (mut types, mut conditions) = (Vec::new(), Vec::new());
        for parameter in lists.iter().flat_map(|list| items(&list["params"])) {
            let name = text(&parameter["name"]).to_owned();
            match variant(&parameter["kind"]) {
                ("lifetime", _) => lifetimes.push(name),
                ("const", of) => types.push(format!("const {name}: {}", inner.ty(&of["type"])?)),
                // These stand in the argument list, as `impl Trait`.
                (_, of) if of["is_synthetic"] == true => {}
                (_, of) => types.push(match inner.bounds(&of["bounds"])? {
                    none if none.is_empty() => name,
                    bounds => format!("{name}: {bounds}"),
                }),
            }
        }
        for predicate in lists.iter().flat_map(|list| items(&list["where_predicates"])) {
            let ("bound_predicate", on) = variant(predicate) else {
                bail!("xtask/src/semver/syntax.rs cannot write this bound yet: {predicate}")
            };
            conditions.push(format!(
                "{}: {}",
                inner.ty(&on["type"])?,
                inner.bounds(&on["bounds"])?
            ));
        }
        let keyword = if conditions.is_empty() { "" } else { " where " };
        let parameters = angled(&[lifetimes, types].concat().join(", "));
        Ok((parameters, format!("{keyword}{}", conditions.join(", "))))
    }

    fn lifetime<'b>(self, name: &'b Value) -> &'b str
    where
        'a: 'b,
    {
        self.elided.filter(|_| name == "'_").unwrap_or(text(name))
    }
}

pub(super) fn join(parts: impl Iterator<Item = Result<String>>, between: &str) -> Result<String> {
    Ok(parts.collect::<Result<Vec<_>>>()?.join(between))
}

pub(super) fn angled(list: &str) -> String {
    if list.is_empty() { String::new() } else { format!("<{list}>") }
}
