/// Splits at the commas outside brackets and double quotes, so that tuples, coordinates and quoted
/// names stay whole.
pub fn split_list(list: &str) -> impl Iterator<Item = &str> {
    split_at_each(',', list)
}

/// The same with another separator.
pub fn split_at_each(separator: char, list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_quoted) = (0, false);
    let separates = move |c| {
        is_quoted ^= c == '"';
        if !is_quoted {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        }
        c == separator && depth == 0 && !is_quoted
    };
    list.split(separates).map(str::trim)
}
