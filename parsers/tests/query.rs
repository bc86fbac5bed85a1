//! The query language: what it reads, and what it says about what it cannot.

use cdpp_parsers::query::{Condition, End, Query, parse};
use proptest::prelude::*;

fn show(condition: &Condition) -> String {
    match condition {
        Condition::Number(number) => number.to_string(),
        Condition::Time(nanos) => format!("{nanos}ns"),
        Condition::Deadlock => "DEADLOCK".to_owned(),
        Condition::Name(Some(component), name) => format!("{}.{}", component.node, name.node),
        Condition::Name(None, name) => name.node.clone(),
        Condition::Negate(inner) => format!("-{}", show(inner)),
        Condition::Not(inner) => format!("!{}", show(inner)),
        Condition::Binary(operator, sides) => {
            format!("({} {operator:?} {})", show(&sides[0]), show(&sides[1]))
        }
    }
}

fn read(text: &str) -> Vec<Query<String>> {
    let mut problems = Vec::new();
    let queries = parse(text, &mut problems);
    assert_eq!(problems, []);
    queries.iter().map(|query| query.try_map(|own| Ok::<_, ()>(show(own))).unwrap()).collect()
}

/// The first message, and the text that it points at.
fn problem(text: &str) -> (String, &str) {
    let mut problems = Vec::new();
    parse(text, &mut problems);
    (problems[0].message.clone(), &text[problems[0].span.range()])
}

#[test]
fn every_form_of_query() {
    let (p, q) = (|| "a.p".to_owned(), || "q".to_owned());
    let text =
        "A[] a.p\nE<>A.P\na <> a.p\nE [ ] a.p\na.p-->q\na.p --> q within 1.5 s\nsup: a.p --> q";
    let expected = [
        Query::Always(p()),
        Query::Possibly(p()),
        Query::Eventually(p()),
        Query::PossiblyAlways(p()),
        Query::LeadsTo(p(), q()),
        Query::Within(p(), q(), 1_500_000_000),
        Query::WorstResponse(p(), q()),
    ];
    assert_eq!(read(text), expected);
}

#[test]
fn extremes_deadlines_and_times() {
    let text = |own: &str| own.to_owned();
    let expected = [
        Query::BestResponse(text("p"), text("q")),
        Query::Extreme(End::Greatest, text("1"), text("a.x")),
        Query::Extreme(End::Least, text("p"), text("-x")),
        Query::Deadlines,
        Query::LeadsTo(text("(inf Or deadlines)"), text("sup")),
        Query::Always(text("(a.elapsed Less 1500000000ns)")),
    ];
    let written =
        "inf p --> q\nsup a.x\ninf{p}: -x\ndeadlines\ninf or deadlines --> sup\nA[] a.elapsed<1.5s";
    assert_eq!(read(written), expected);
}

#[test]
fn operators_bind_as_usual() {
    for (written, meaning) in [
        ("a or b and not c == -1", "(a Or (b And !(c Equal -1)))"),
        ("!a && b || true", "((!a And b) Or 1)"),
        ("a and b imply c imply deadlock", "(!(a And b) Or (!c Or DEADLOCK))"),
        ("x - 1 - 2 * y<=0.5", "(((x Subtract 1) Subtract (2 Multiply y)) LessEqual 0.5)"),
        ("\"my-car\".notified != order", "(my-car.notified NotEqual order)"),
    ] {
        assert_eq!(read(&format!("E<> {written}")), [Query::Possibly(meaning.to_owned())]);
    }
}

#[test]
fn files_have_comments_and_continued_lines() {
    let text = "/* é\n E<> no */\n% old style\n# too\nA[] a \\\n  and b // why\n\nE<> c /* é */";
    assert_eq!(
        read(text),
        [Query::Always("(a And b)".to_owned()), Query::Possibly("c".to_owned())]
    );
}

#[test]
fn mistakes_are_pointed_at() {
    for (text, message, place) in [
        ("A[] a = 1", "expected an operator", "="),
        ("A[] (a", "expected `)` before the end", ""),
        ("a.b", "expected `-->`", ""),
        ("A[] a --> b", "expected the end of the query", "-->"),
        ("a --> b within 8", "expected a finite time", "8"),
        ("E<> x < 3q", "expected a number or a time", "3q"),
        ("sup{a} x", "expected `}:`", "}"),
        ("E<> 1 < x < 3", "comparisons do not chain", "<"),
        ("E<> x % 2", "expected an operator", "%"),
        ("E<> a /* open", "this comment has no", "/*"),
    ] {
        let found = problem(text);
        assert!(found.0.starts_with(message) && found.1 == place, "{text}: {found:?}");
    }
}

#[test]
fn depth_is_limited() {
    for piece in ["(", "not ", "a or ", "a imply ", "- "] {
        assert!(problem(&format!("E<> {}a", piece.repeat(100_000))).0.contains("nested more than"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_text_gives_places_inside_it(text in r#"(A\[\]|E<>|sup|-->|within|not|/\*|\*/|[a1e.é"\\%()<=!\n -]){0,20}"#) {
        let mut problems = Vec::new();
        let queries = parse(&text, &mut problems);
        for span in queries.iter().map(|own| own.span).chain(problems.iter().map(|own| own.span)) {
            prop_assert!(text.get(span.range()).is_some());
        }
    }
}
