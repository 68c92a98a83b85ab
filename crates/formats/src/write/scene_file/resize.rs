//! Giving a TOML list more or fewer items, so that each comment stays with its own.

use toml_edit::{Array, RawString, Value};

/// Above this many items times the change in their number, they are paired by their order alone.
const MAX_SEARCH: usize = 1 << 18;

/// An item with the text about it. TOML's parser gives the end of an item's line to the next item.
struct Line {
    value: Value,
    /// From the start of the line after the item before: comments above it, and its indentation.
    /// `None` if it follows on the same line.
    above: Option<String>,
    /// After its comma, up to the end of the line.
    remark: String,
}

/// Makes `old` as long as `new`. Each item that stays is the one most like its counterpart, and
/// keeps its value; the others are copied from `new`.
pub(super) fn resize(old: &mut Array, new: &Array) {
    let partners = partners(old, new);
    let (mut opening, mut lines) = (String::new(), Vec::<Line>::new());
    let mut close_line = |lines: &mut Vec<Line>, between: String| {
        let (remark, rest) = between.split_once('\n')?;
        *lines.last_mut().map_or(&mut opening, |line| &mut line.remark) = remark.to_owned();
        Some(rest.to_owned())
    };
    let mut ending = text(Some(old.trailing()));
    for (index, value) in old.iter().enumerate() {
        let mut value = value.clone();
        let above = close_line(&mut lines, text(value.decor().prefix()));
        if index + 1 == old.len() && !old.trailing_comma() {
            ending = text(value.decor().suffix()) + &ending;
            value.decor_mut().set_suffix("");
        }
        lines.push(Line { value, above, remark: String::new() });
    }
    let closing = close_line(&mut lines, ending.clone());

    let indentation = |line: &Line| Some(line.above.as_ref()?.rsplit('\n').next()?.to_owned());
    let indentations: Vec<_> = lines.iter().map(indentation).collect();
    let mut olds = lines.into_iter().enumerate().peekable();
    let (mut lines, mut orphans) = (Vec::new(), String::new());
    for (value, partner) in new.iter().zip(partners) {
        let next = partner.or(olds.peek().map(|(index, _)| *index)).unwrap_or(indentations.len());
        let mut above = None;
        while let Some((_, gone)) = olds.next_if(|(index, _)| *index < next) {
            orphans += &comments(&gone);
            above = above.or(indentation(&gone));
        }
        let mut line = match partner.and_then(|_| olds.next()) {
            Some((_, line)) => line,
            None => {
                above = indentations.get(next).or(indentations.last()).cloned().flatten();
                Line { value: value.clone(), above: None, remark: String::new() }
            }
        };
        line.above = line.above.or(above);
        if !orphans.is_empty() {
            line.above = Some(std::mem::take(&mut orphans) + &line.above.unwrap_or_default());
        }
        lines.push(line);
    }
    orphans.extend(olds.map(|(_, gone)| comments(&gone)));

    old.clear();
    let mut remark = opening;
    for Line { mut value, above, remark: own } in lines {
        value.decor_mut().set_prefix(match above {
            None if !remark.contains('#') => if old.is_empty() { "" } else { " " }.to_owned(),
            above => format!("{remark}\n{}", above.unwrap_or_default()),
        });
        old.push_formatted(value);
        remark = own;
    }
    old.set_trailing(match closing {
        None if orphans.is_empty() && !remark.contains('#') => ending,
        closing => format!("{remark}\n{orphans}{}", closing.unwrap_or_default()),
    });
}

/// The comments of an item that goes, a line each.
fn comments(line: &Line) -> String {
    let above = line.above.clone().unwrap_or_default();
    let (indentation, within) = (above.rsplit('\n').next().unwrap_or_default(), {
        let mut value = line.value.clone();
        value.decor_mut().set_prefix("");
        value.to_string()
    });
    let all = above.lines().chain(within.lines()).chain([line.remark.as_str()]);
    all.filter_map(|line| Some(format!("{indentation}{}\n", &line[line.find('#')?..]))).collect()
}

/// For each new item, the old one that it stands for. All items of the shorter list get partners,
/// in order, for the least sum of differences.
fn partners(old: &Array, new: &Array) -> Vec<Option<usize>> {
    let [olds, news] = [old, new].map(|list| list.iter().map(numbers).collect::<Vec<_>>());
    let grows = olds.len() < news.len();
    let (short, long) = if grows { (&olds, &news) } else { (&news, &olds) };
    let mut spare = long.len() - short.len();
    if spare * short.len() > MAX_SEARCH {
        spare = 0;
    }
    let words = [old, new].map(|list| list.iter().map(Value::as_str).collect::<Vec<_>>());
    let other_word = |i: usize, j: usize| {
        f64::from(words[usize::from(!grows)][i] != words[usize::from(grows)][j])
    };
    // The least cost of the items from i on, when item i is paired `skips` or more places on.
    let mut costs = vec![vec![0.0; spare + 1]; short.len() + 1];
    let paired = |costs: &[Vec<f64>], i: usize, skips: usize| -> f64 {
        let differences = short[i].iter().zip(&long[i + skips]).map(|(a, b)| (a - b).abs());
        differences.sum::<f64>() + other_word(i, i + skips) + costs[i + 1][skips]
    };
    for i in (0..short.len()).rev() {
        for skips in (0..=spare).rev() {
            let later = costs[i].get(skips + 1).copied().unwrap_or(f64::INFINITY);
            costs[i][skips] = paired(&costs, i, skips).min(later);
        }
    }
    let (mut partners, mut skips) = (vec![None; news.len()], 0);
    for i in 0..short.len() {
        while skips < spare && costs[i][skips + 1] < paired(&costs, i, skips) {
            skips += 1;
        }
        let (old, new) = if grows { (i, i + skips) } else { (i + skips, i) };
        partners[new] = Some(old);
    }
    partners
}

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::InlineTable(table) => table.iter().flat_map(|(_, value)| numbers(value)).collect(),
        _ => number(value).into_iter().collect(),
    }
}

pub(super) fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

pub(super) fn text(raw: Option<&RawString>) -> String {
    raw.and_then(RawString::as_str).unwrap_or_default().to_owned()
}
