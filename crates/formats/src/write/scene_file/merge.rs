//! Changing a TOML document as little as possible, and dropping none of its comments.

use toml_edit::{Array, DocumentMut, Item, Table, TableLike, Value};

use super::resize::{number, resize, text};
use super::value::Keys;

/// Sets a key. The parts of its old value that stay the same keep their text.
pub(super) fn set(table: &mut dyn TableLike, key: &str, text: &str) -> Result<(), String> {
    let new: Value = text.parse().map_err(|error| format!("{error}"))?;
    let mut comments = String::new();
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => merge(old, new, &mut comments),
        None => drop(table.insert(key, Item::Value(new))),
    }
    comment_above(table, key, &comments);
    Ok(())
}

pub(super) fn set_all(table: &mut dyn TableLike, keys: &Keys) -> Result<(), String> {
    keys.iter().try_for_each(|(key, value)| set(table, key, value))
}

/// The text of a key, or none.
pub(super) fn string<'t>(table: &'t dyn TableLike, key: &str) -> &'t str {
    table.get(key).and_then(Item::as_str).unwrap_or_default()
}

/// Whether `word` is anywhere within a value.
pub(super) fn mentions(value: &Value, word: &str) -> bool {
    match value {
        Value::Array(items) => items.iter().any(|item| mentions(item, word)),
        Value::InlineTable(table) => table.iter().any(|(_, item)| mentions(item, word)),
        _ => value.as_str() == Some(word),
    }
}

/// Makes a name, or the names in its lists and `of` keys, say `new` for `old`. Tells whether any did.
pub(super) fn rename(item: &mut Item, old: &str, new: &str) -> bool {
    fn within(value: &mut Value, old: &str, new: &str) -> bool {
        match value {
            Value::Array(items) => {
                items.iter_mut().fold(false, |any, item| within(item, old, new) | any)
            }
            Value::InlineTable(table) => table.get_mut("of").is_some_and(|of| within(of, old, new)),
            _ if value.as_str() == Some(old) => {
                merge(value, new.into(), &mut String::new());
                true
            }
            _ => false,
        }
    }
    match item {
        Item::ArrayOfTables(list) => {
            let names = list.iter_mut().filter_map(|table| table.get_mut("of"));
            names.fold(false, |any, of| rename(of, old, new) | any)
        }
        _ => item.as_value_mut().is_some_and(|value| within(value, old, new)),
    }
}

/// Adds `[section.copy]`, with the keys of `[section.key]`.
pub(super) fn copy_table(document: &mut DocumentMut, section: &str, key: &str, copy: &str) {
    let Some(mut item) = document.get(section).and_then(|all| all.get(key)).cloned() else {
        return;
    };
    item.as_table_mut().into_iter().for_each(|table| table.decor_mut().clear());
    insert(document, section, copy, item);
}

/// Takes `word` out of a list of strings.
pub(super) fn remove_string(list: &mut Array, word: &str) {
    let mut rest = list.clone();
    rest.retain(|item| item.as_str() != Some(word));
    resize(list, &rest);
}

/// Adds the comments that can no longer stay within the value to `comments`.
fn merge(old: &mut Value, mut new: Value, comments: &mut String) {
    match (&mut *old, &new) {
        (Value::Array(olds), Value::Array(news)) if !olds.is_empty() => {
            if olds.len() != news.len() {
                resize(olds, news);
            }
            olds.iter_mut().zip(news).for_each(|(old, new)| merge(old, new.clone(), comments));
        }
        (Value::InlineTable(olds), Value::InlineTable(news))
            if olds.iter().map(|entry| entry.0).eq(news.iter().map(|entry| entry.0)) =>
        {
            let pairs = olds.iter_mut().zip(news);
            pairs.for_each(|((_, old), (_, new))| merge(old, new.clone(), comments));
        }
        (old, new) if number(old).is_some() && number(old) == number(new) => {}
        (Value::String(old), Value::String(new)) if old.value() == new.value() => {}
        _ => {
            *new.decor_mut() = old.decor().clone();
            let mut replaced = std::mem::replace(old, new);
            replaced.decor_mut().clear();
            for line in replaced.to_string().lines() {
                comments.extend(line.find('#').map(|start| format!("{}\n", &line[start..])));
            }
        }
    }
}

/// Turns a key and its value into a comment above `anchor`.
pub(super) fn retire_key(table: &mut dyn TableLike, key: &str, anchor: &str) {
    let above = table.key(key).map(|key| text(key.leaf_decor().prefix())).unwrap_or_default();
    if let Some(mut item) = table.remove(key) {
        item.make_value();
        let line = format!("{key} = {}", item.to_string().trim());
        comment_above(table, anchor, &(above + &commented(&line)));
    }
}

/// Turns `[section.key]` into a comment at the end of the file.
pub(super) fn retire_table(document: &mut DocumentMut, section: &str, key: &str) {
    let tables = document.get_mut(section).and_then(Item::as_table_like_mut);
    let Some(item) = tables.and_then(|tables| tables.remove(key)) else { return };
    let mut alone = DocumentMut::new();
    insert(&mut alone, section, key, item);
    comment_at_end(document, &alone);
}

/// Turns the instances of `key` into comments at the end of the file.
pub(super) fn retire_instances(document: &mut DocumentMut, key: &str) {
    let Some(all) = document.get_mut("instance") else { return };
    let is_kept = |table: &dyn TableLike| string(table, "of") != key;
    let mut gone = all.clone();
    for (item, keeps) in [(all, true), (&mut gone, false)] {
        match item {
            Item::ArrayOfTables(list) => list.retain(|table| is_kept(table) == keeps),
            Item::Value(Value::Array(list)) => list.retain(|value| {
                value.as_inline_table().is_some_and(|table| is_kept(table) == keeps)
            }),
            _ => {}
        }
    }
    let mut alone = DocumentMut::new();
    alone.insert("instance", gone);
    if !tables(&mut alone, "instance").is_empty() {
        comment_at_end(document, &alone);
    }
}

fn comment_at_end(document: &mut DocumentMut, alone: &DocumentMut) {
    let old = commented(alone.to_string().trim());
    document.set_trailing(format!("{}\n{old}", text(Some(document.trailing()))));
}

/// Adds `[section.key]`.
pub(super) fn add_table(
    document: &mut DocumentMut,
    section: &str,
    key: &str,
    keys: &Keys,
) -> Result<(), String> {
    let mut table = Table::new();
    set_all(&mut table, keys)?;
    insert(document, section, key, Item::Table(table));
    Ok(())
}

fn insert(document: &mut DocumentMut, section: &str, key: &str, item: Item) {
    let mut empty = Table::new();
    empty.set_implicit(true);
    if let Some(tables) = document.entry(section).or_insert(Item::Table(empty)).as_table_like_mut()
    {
        tables.insert(key, item);
    }
}

/// The tables of a section, whether they are named, in a list or inline.
pub(super) fn tables<'d>(
    document: &'d mut DocumentMut,
    section: &str,
) -> Vec<(String, &'d mut dyn TableLike)> {
    match document.get_mut(section) {
        Some(Item::ArrayOfTables(list)) => {
            list.iter_mut().map(|table| (String::new(), table as _)).collect()
        }
        Some(Item::Value(Value::Array(list))) => {
            let inline = list.iter_mut().filter_map(Value::as_inline_table_mut);
            inline.map(|table| (String::new(), table as _)).collect()
        }
        item => {
            let named =
                item.and_then(Item::as_table_like_mut).into_iter().flat_map(|all| all.iter_mut());
            named
                .filter_map(|(key, item)| Some((key.get().to_owned(), item.as_table_like_mut()?)))
                .collect()
        }
    }
}

fn comment_above(table: &mut dyn TableLike, key: &str, comments: &str) {
    if let Some(mut key) = table.key_mut(key).filter(|_| !comments.is_empty()) {
        let above = text(key.leaf_decor().prefix());
        key.leaf_decor_mut().set_prefix(above + comments);
    }
}

fn commented(lines: &str) -> String {
    lines.lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n").collect()
}
