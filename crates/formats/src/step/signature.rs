/// Whether text starts as STEP does, after any comments.
pub(crate) fn recognise(head: &str) -> bool {
    const MARK: &str = "ISO-10303-21";
    let mut rest = head.trim_start();
    while let Some((_, after)) = rest.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
        rest = after.trim_start();
    }
    rest.get(..MARK.len()).is_some_and(|start| start.eq_ignore_ascii_case(MARK))
}
