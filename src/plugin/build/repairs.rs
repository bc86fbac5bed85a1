//! Habits that compilers once allowed, and that no flag brings back. They are repaired in the copies.

use std::ops::Range;

use super::code::Code;

/// A piece of the text, and what replaces it.
pub type Edit = (Range<usize>, String);

pub fn repairs(code: &Code) -> Vec<Edit> {
    let types = parenthesised_array_types(code).chain(narrow_positions(code));
    types.chain(references_to_locals(code)).chain(own_increments(code)).collect()
}

/// `unsigned at = text.find(x); if (at == string::npos)`. With 32-bit addresses, that could hold.
fn narrow_positions(code: &Code) -> impl Iterator<Item = Edit> {
    // Newer code has no such habit, and may need the constant.
    let is_old = !code.has("constexpr");
    code.find("string : : npos").filter(move |_| is_old).filter_map(|at| {
        let start = if code.token(at.wrapping_sub(3)) == "std" && code.token(at - 1) == ":" {
            at - 3
        } else {
            at
        };
        let compares =
            |at: usize| ["=", "!"].contains(&code.token(at)) && code.token(at + 1) == "=";
        let is_compared = compares(start.wrapping_sub(2)) || compares(at + 4);
        (is_compared && code.token(start.wrapping_sub(1)) != ":").then(|| {
            (code.span(start).start..code.span(at + 3).end, "cdpp::NoPosition()".to_owned())
        })
    })
}

/// `n = n++ % 10;`. The increment once came after the assignment, but is now lost.
fn own_increments(code: &Code) -> impl Iterator<Item = Edit> {
    let bare = code.find("_ = _ + +").map(|target| (target, 0));
    let starts = bare.chain(code.find("_ = ( _ + +").map(|target| (target, 1)));
    let repair = |(target, parentheses): (usize, usize)| {
        let (name, operand) = (code.token(target), target + 2 + parentheses);
        let increment = code.span(operand + 1).start..code.span(operand + 2).end;
        let before = |count| code.token(target.wrapping_sub(count));
        let is_first = [";", "{", "}", ")", "else", ":"].contains(&before(1))
            || [before(3), before(1)] == ["this", ">"];
        if !is_first || code.token(operand) != name || increment.len() != 2 {
            return None;
        }
        let rest: Vec<_> = code.until(operand, &[";"]).collect();
        let count = |mark| rest.iter().filter(|&&token| token == mark).count();
        let end = operand + rest.len();
        // In the last part of a `for`, there is no semicolon to go by.
        let is_statement = code.token(end) == ";" && count(")") == count("(") + parentheses;
        is_statement
            .then(|| [(increment, " ".to_owned()), (code.span(end), format!(", {name}++;"))])
    };
    starts.filter_map(repair).flatten()
}

/// Names that were free, and that the headers which now come before every file declare.
const ONCE_FREE: [&str; 11] =
    ["round", "trunc", "random", "index", "gamma", "y0", "y1", "j0", "j1", "yn", "remainder"];

/// Directives that give another name to each global that clashes with one of those.
pub fn renamings(code: &Code) -> impl Iterator<Item = String> {
    let clashes = |name: &&str| {
        code.find(name).any(|at| is_at_odds_with_library(code, at) && is_global(code, at))
    };
    let has_own_time =
        ["class Time {", "class Time :", "struct Time {"].iter().any(|it| code.has(it));
    let time = has_own_time
        .then(|| "#ifdef CDPP_VERSION_4\n#define Time cdppOwn_Time\n#endif\n".to_owned());
    ONCE_FREE
        .into_iter()
        .filter(clashes)
        .map(|name| format!("#define {name} cdppOwn_{name}\n"))
        .chain(time)
}

/// Whether a name is declared as a variable, or with the library's parameters and another result.
fn is_at_odds_with_library(code: &Code, at: usize) -> bool {
    let before = code.token(at.wrapping_sub(1));
    let is_type = ["int", "long", "float", "double", "bool", "unsigned", "Value"].contains(&before);
    if code.token(at + 1) != "(" {
        return (is_type || before == ",") && [";", "=", ",", "["].contains(&code.token(at + 1));
    }
    let parameters: Vec<_> = code.until(at + 2, &[")"]).collect();
    is_type
        && match (code.token(at), &parameters[..]) {
            ("random", [] | ["void"]) => before != "long",
            ("random" | "index" | "yn" | "remainder", _) => false,
            (_, ["double" | "Value"] | ["double" | "Value", _]) => {
                !["double", "Value"].contains(&before)
            }
            _ => false,
        }
}

fn is_global(code: &Code, at: usize) -> bool {
    (0..at).map(|index| nesting(code.token(index))).sum::<i32>() == 0
}

/// How much deeper in brackets the code is after a token.
fn nesting(token: &str) -> i32 {
    i32::from(["(", "{"].contains(&token)) - i32::from([")", "}"].contains(&token))
}

/// `new (T *)[n]`, which meant `new T *[n]`.
fn parenthesised_array_types(code: &Code) -> impl Iterator<Item = Edit> {
    [("new ( _ * ) [", 4), ("new ( const _ * ) [", 5), ("new ( _ * * ) [", 5), ("new ( _ ) [", 3)]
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
        let locals = variables_of_type(code, returned_type, body.clone());
        body.filter(|&index| code.token(index) == "return").filter_map(move |index| {
            let is_wrapped = code.token(index + 1) == "(";
            let value = index + 1 + usize::from(is_wrapped);
            let is_last = |at: usize| code.token(at + 1 + usize::from(is_wrapped)) == ";";
            let name = code.token(value);
            if locals.contains(&name) && is_last(value) {
                return Some((code.span(value), format!("cdpp::lasting({name})")));
            }
            let is_temporary = name == returned_type
                && code.token(value + 1) == "("
                && is_last(code.closing(value + 1, ["(", ")"]));
            is_temporary.then(|| (code.span(value), format!("*new {name}")))
        })
    })
}

/// The variables that statements such as `T a(1), b;` declare in a body.
fn variables_of_type<'a>(code: &'a Code, type_name: &str, body: Range<usize>) -> Vec<&'a str> {
    let starts_statement = |at: usize| ["{", "}", ";"].contains(&code.token(at - 1));
    let declarations = body.filter(|&at| {
        code.token(at) == type_name
            && (starts_statement(at) || code.token(at - 1) == "const" && starts_statement(at - 1))
    });
    let mut names = Vec::new();
    for at in declarations {
        let (mut depth, mut is_name) = (0, true);
        for token in code.until(at + 1, &[";"]) {
            names.extend(is_name.then_some(token));
            depth += nesting(token);
            is_name = depth == 0 && token == ",";
        }
    }
    names
}

/// The tokens of a function's body, given the parenthesis that opens its parameters.
fn body_after(code: &Code, parameters: usize) -> Range<usize> {
    let mut start = code.closing(parameters, ["(", ")"]) + 1;
    start += usize::from(code.token(start) == "const");
    if code.token(start) == "{" { start + 1..code.closing(start, ["{", "}"]) } else { start..start }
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

    #[test]
    fn only_an_increment_that_its_own_statement_would_lose_is_repaired() {
        let count = |text: &str| repairs(&Code::new(Default::default(), text.to_owned())).len();
        assert_eq!(count("{ n = n++ % 4; this->n = (n++ % 4); }"), 4);
        assert_eq!(count("{ m = n++; *p = p++; a.n = n++; n = n + +1; for (;; n = n++) f(); }"), 0);
    }

    #[test]
    fn only_globals_that_clash_are_renamed() {
        let renamed = |text: &str| {
            String::from_iter(renamings(&Code::new(Default::default(), text.to_owned())))
        };
        assert_eq!(renamed("double x1, y1;"), "#define y1 cdppOwn_y1\n");
        let sound = "long random(); int random(int n); double round(double); void f(int index, int j) { int y0; }
                     A::A() : a(1), index(2) {}";
        assert_eq!(renamed(sound), "");
    }
}
