//! Changing a TOML document as little as possible, and dropping none of its comments.

use toml_edit::{DocumentMut, Item, RawString, Table, TableLike, Value};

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

/// Adds the comments that can no longer stay within the value to `comments`.
fn merge(old: &mut Value, mut new: Value, comments: &mut String) {
    let number = |value: &Value| value.as_float().or(value.as_integer().map(|whole| whole as f64));
    match (&mut *old, &new) {
        (Value::Array(olds), Value::Array(news)) if olds.len() == news.len() => {
            olds.iter_mut().zip(news).for_each(|(old, new)| merge(old, new.clone(), comments));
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
    keys.iter().try_for_each(|(key, value)| set(&mut table, key, value))?;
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

fn text(raw: Option<&RawString>) -> String {
    raw.and_then(RawString::as_str).unwrap_or_default().to_owned()
}
