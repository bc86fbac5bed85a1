//! Habits that compilers once allowed, and that no flag brings back. They are repaired in the copies.

use std::ops::Range;

use super::code::Code;

/// A piece of the text, and what replaces it.
pub type Edit = (Range<usize>, String);

pub fn repairs(code: &Code) -> Vec<Edit> {
    parenthesised_array_types(code).chain(references_to_locals(code)).collect()
}

/// `new (T *)[n]`, which meant `new T *[n]`.
fn parenthesised_array_types(code: &Code) -> impl Iterator<Item = Edit> {
    [("new ( _ * ) [", 4), ("new ( const _ * ) [", 5), ("new ( _ ) [", 3)]
        .into_iter()
        .flat_map(|(pattern, closing)| {
            code.find(pattern).flat_map(move |at| [at + 1, at + closing])
        })
        .map(|index| (code.span(index), " ".to_owned()))
}

/// `T &f() { T x; return x; }`. The caller once found `x` intact, but now gets a null reference.
fn references_to_locals(code: &Code) -> impl Iterator<Item = Edit> {
    let free = code.find("_ & _ (").map(|at| (at, at + 3));
    let members = code.find("_ & _ : : _ (").map(|at| (at, at + 6));
    free.chain(members).flat_map(move |(at, parameters)| {
        let (returned_type, body) = (code.token(at), body_after(code, parameters));
        let is_local = {
            let body = body.clone();
            move |name: &str| {
                let declares = |&index: &usize| {
                    code.token(index) == returned_type && code.token(index + 1) == name
                };
                body.clone()
                    .filter(declares)
                    .any(|index| ["{", "}", ";"].contains(&code.token(index - 1)))
            }
        };
        let returned = body.filter(|&index| code.token(index) == "return").filter_map(|index| {
            [(1, 2), (2, 4)]
                .into_iter()
                .find(|&(name, end)| {
                    code.token(index + end) == ";" && (name == 1 || code.token(index + 1) == "(")
                })
                .map(|(name, _)| index + name)
        });
        returned
            .filter(move |&index| is_local(code.token(index)))
            .map(|index| (code.span(index), format!("cdpp::lasting({})", code.token(index))))
    })
}

/// The tokens of a function's body, given the parenthesis that opens its parameters.
fn body_after(code: &Code, parameters: usize) -> Range<usize> {
    let mut start = closing(code, parameters, ["(", ")"]) + 1;
    start += usize::from(code.token(start) == "const");
    if code.token(start) == "{" {
        start + 1..closing(code, start, ["{", "}"])
    } else {
        start..start
    }
}

fn closing(code: &Code, opening: usize, [open, close]: [&str; 2]) -> usize {
    let mut depth = 0;
    let closes = |&index: &usize| {
        let token = code.token(index);
        depth += i32::from(token == open) - i32::from(token == close);
        depth == 0 || token.is_empty()
    };
    (opening..).find(closes).unwrap_or(opening)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_references_to_locals_are_repaired() {
        let text = "Job &A::f(Job given) { Job made; static Job kept; if (a) return given; if (b) return (made); return kept; }
                    Job g() { Job copy; return copy; }";
        let edits = repairs(&Code::new(Default::default(), text.to_owned()));
        assert_eq!(
            edits.into_iter().map(|edit| edit.1).collect::<Vec<_>>(),
            ["cdpp::lasting(made)"]
        );
    }
}
