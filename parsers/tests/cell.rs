//! The grammar of cell rules, and that no text makes its parsers panic.

use cdpp_parsers::cell::{self, Expr};
use cdpp_parsers::model_file::Word;
use cdpp_parsers::{Problem, Span, Spanned};
use proptest::prelude::*;

fn word(text: &str) -> Word<'_> {
    Word { text, span: Span::new(0, text.len()) }
}

fn rules(text: &str) -> (Vec<Spanned<cell::Rule>>, Vec<Problem>) {
    let mut problems = Vec::new();
    (cell::rules(&[word(text)], |name| name == "pi", &mut problems), problems)
}

fn condition(text: &str) -> Expr {
    let (rules, problems) = rules(&format!("1 1 {{ {text} }}"));
    assert_eq!(problems, []);
    rules[0].condition.node.clone()
}

#[test]
fn precedence() {
    for (plain, bracketed) in [
        ("a + b * c = d", "(a + (b * c)) = d"),
        ("not a = b and c", "(not (a = b)) and c"),
        ("-$v!0 * 2", "(-($v!0)) * 2"),
        ("a=3 or(0,-1)~p<=-.5", "(a = 3) or (( 0, -1 )~p <= (-0.5))"),
    ] {
        assert_eq!(condition(plain), condition(bracketed), "{plain}");
    }
}

#[test]
fn braces_are_told_apart_by_what_they_hold() {
    let (rules, problems) =
        rules("-1 pi {t}  {$a} {$a * 2} {t}  {~p := 1; ~q := 2} {$a := 1;} 5 {t}  {} {} 0 {t}");
    assert_eq!(problems, []);
    let counts: Vec<_> =
        rules.iter().map(|rule| (rule.results.len(), rule.assignments.len())).collect();
    assert_eq!(counts, [(1, 0), (1, 0), (2, 1), (0, 0)]);
}

#[test]
fn a_rule_may_run_over_two_keys() {
    let second = Word { text: "{ t }", span: Span::new(20, 25) };
    assert_eq!(cell::rules(&[word("1 100"), second], |_| false, &mut Vec::new()).len(), 1);
}

#[test]
fn the_marks_that_legacy_ignores_round_a_cell_are_ignored() {
    let mut warnings = Vec::new();
    assert_eq!(
        cell::neighbours(word("a-b(0,1), (1, 0); x(-1,-1)"), &mut warnings).unwrap().len(),
        3
    );
    let zones =
        cell::zones([word("z-1 {(0,0)...(1,1), (2,2) .. (3,3) z(4,4)}")], &mut warnings).unwrap();
    assert_eq!((zones[0].rules.as_str(), zones[0].boxes.len(), warnings.len()), ("z-1", 3, 0));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_tree_or_a_problem_with_a_valid_place(
        text in r"(\{|\}|\(|\)|\[|\]|,|;|:=|\$|~|!|=|-|\.|@|\?|1|0|e|t|é| |not |send\(|\(0,1\)|1 1 \{){0,14}"
    ) {
        let (_, mut problems) = rules(&text);
        let errors = [
            cell::neighbours(word(&text), &mut problems).err(),
            cell::zones([word(&text)], &mut problems).err(),
            cell::cell_port(word(&text)).err(),
            cell::coordinates(word(&text)).err(),
            cell::assigned_line(&text, &mut Vec::new()).err(),
        ];
        for problem in problems.into_iter().chain(errors.into_iter().flatten()) {
            prop_assert!(text.get(problem.span.range()).is_some(), "{problem:?}");
        }
        prop_assert!(cell::first_value(&text).is_none_or(|(_, rest)| text.contains(rest)));
    }
}
