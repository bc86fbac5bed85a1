//! The parsers never panic, their spans lie within the text, and printing a tree reads back the same.

use cdpp_parsers::events::{self, Deadline, Event};
use cdpp_parsers::graph::{
    self, Action, Expr, External, GraphFile, Internal, Name, Operator, Role, Statement,
};
use cdpp_parsers::value::ValueLiteral;
use cdpp_parsers::{Problem, Spanned, model_file, record, time};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// Text made of the formats' own tokens gets much further into the parsers than random bytes do.
fn token_soup() -> impl Strategy<Value = String> {
    const TOKENS: &str = "[top] [ ] : := @ % # #macro(m) #include(f) #BeginMacro(m) #EndMacro ( ) { } ; , ! ? = == < \
        .. . - + * / \" int: ext: state: param: let: on: keep not and elapsed infinite a b x Any 0 1 2.5 1e9 \
        99999999999999999999 00:00:01:000 0:0 5s 1ms Mensaje Y D para top(01) succeeded ñ µs €";
    let token = select(TOKENS.split(' ').collect::<Vec<_>>());
    vec((token, select(&["", " ", " ", " / ", "\n"][..])), 0..24)
        .prop_map(|pieces| pieces.iter().flat_map(|&(a, b)| [a, b]).collect())
}

fn any_text() -> impl Strategy<Value = String> {
    prop_oneof![4 => token_soup(), 1 => vec(any::<char>(), 0..40).prop_map(String::from_iter)]
}

fn all_within(problems: &[Problem], text: &str) -> bool {
    problems.iter().all(|problem| text.get(problem.span.range()).is_some())
}

fn name() -> impl Strategy<Value = Name> {
    select(&["a", "idle", "x_1", "in", "keep", "param", "e5", "año"][..])
        .prop_map(|name| name.to_owned().into())
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![(-99..99).prop_map(f64::from), -1e9..1e9]
}

fn nanos() -> impl Strategy<Value = i64> {
    (0..100_000i64, select(&[1, 1000, 1_000_000, 1_000_000_000][..]))
        .prop_map(|(count, unit)| count * unit)
}

fn expr() -> impl Strategy<Value = Spanned<Expr>> {
    use Operator::*;
    let times = prop_oneof![nanos(), Just(time::INFINITE)];
    let leaf = prop_oneof![
        number().prop_map(Expr::Number),
        times.prop_map(Expr::Time),
        name().prop_map(|name| Expr::Name(name.node))
    ];
    leaf.prop_map(Spanned::from).prop_recursive(4, 16, 3, |inner| {
        let operator = select(
            &[
                Or,
                And,
                Equal,
                NotEqual,
                Less,
                LessEqual,
                Greater,
                GreaterEqual,
                Add,
                Subtract,
                Multiply,
                Divide,
            ][..],
        );
        prop_oneof![
            inner.clone().prop_map(|operand| Expr::Not(operand.into())),
            inner.clone().prop_map(|operand| Expr::Negate(operand.into())),
            (operator, inner.clone(), inner.clone())
                .prop_map(|(operator, a, b)| Expr::Binary(operator, [a, b].into())),
            (name(), vec(inner, 0..3))
                .prop_map(|(function, arguments)| Expr::Call(function, arguments)),
        ]
        .prop_map(Spanned::from)
    })
}

fn actions() -> impl Strategy<Value = Vec<Action>> {
    vec((name(), expr()), 0..3)
}

fn statement() -> impl Strategy<Value = Statement> {
    let role = select(&[Role::Input, Role::Output, Role::Variable, Role::State][..]);
    let settable = name().prop_filter("a keyword", |name| name.as_str() != "in");
    prop_oneof![
        (role, vec(name(), 0..4)).prop_map(|(role, names)| Statement::Declare(role, names)),
        name().prop_map(Statement::Initial),
        (name(), name(), actions(), actions()).prop_map(|(from, to, outputs, actions)| {
            Statement::Internal(Internal { from, to, outputs, actions })
        }),
        (name(), name(), expr(), proptest::option::of(number()), any::<bool>(), actions())
            .prop_map(|(from, to, guard, equals, keep, actions)| Statement::External(External {
                from,
                to,
                guard,
                equals,
                keep,
                actions
            })),
        (settable, expr(), proptest::option::of(expr()))
            .prop_map(|(name, least, most)| Statement::Set(name, least, most)),
        (name(), expr()).prop_map(|(name, value)| Statement::Param(name, value)),
        (name(), expr()).prop_map(|(name, value)| Statement::Let(name, value)),
        (name(), actions()).prop_map(|(port, actions)| Statement::On(port, actions)),
        any::<bool>().prop_map(Statement::IgnoreUnmatched),
        any::<bool>().prop_map(Statement::WrittenOutputs),
    ]
}

type Entries = Vec<(String, Vec<String>)>;

fn entries() -> impl Strategy<Value = Entries> {
    let word =
        select(&["a@b", "0:0:1:0", "-1.5", "{", "}", "(0,1)", "ñ"][..]).prop_map(str::to_owned);
    vec((name().prop_map(|key| key.node), vec(word, 0..4)), 0..4)
}

fn sections(file: &model_file::ModelFile<'_>) -> Vec<(String, Entries)> {
    let entry = |entry: model_file::Entry<'_>| {
        (entry.key.text.into(), entry.words().map(|word| word.text.into()).collect())
    };
    file.sections()
        .map(|section| (section.name().text.into(), section.entries().map(entry).collect()))
        .collect()
}

fn value() -> impl Strategy<Value = ValueLiteral> {
    prop_oneof![
        number().prop_map(ValueLiteral::Number),
        Just(ValueLiteral::Undefined),
        vec(number(), 1..4).prop_map(ValueLiteral::Tuple)
    ]
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_model_text_is_survived(text in any_text(), macros in any_text()) {
        let (sources, mut problems) = ([text.as_str(), macros.as_str()], Vec::new());
        let expanded = model_file::preprocess(&text, &[&macros], &mut Vec::new());
        let file = model_file::parse(&expanded.text, &mut problems);
        prop_assert!(all_within(&problems, &expanded.text));
        for word in file.sections().flat_map(|section| section.entries()).flat_map(|entry| entry.words()) {
            let origin = expanded.origin(word.span);
            prop_assert!(word.text.starts_with(&sources[origin.file][origin.span.range()].to_ascii_lowercase()));
        }
    }

    #[test]
    fn any_graph_text_is_survived(text in any_text()) {
        let mut problems = Vec::new();
        graph::parse(&text, &mut problems);
        prop_assert!(all_within(&problems, &text));
    }

    #[test]
    fn any_line_is_survived(text in any_text()) {
        for line in text.lines() {
            let mut problems = Vec::new();
            if let Err(events::LineError::Invalid(problem) | events::LineError::Unfinished(problem)) =
                events::parse_line(line, false, &mut Vec::new(), &mut problems)
            {
                problems.push(problem);
            }
            prop_assert!(all_within(&problems, line));
            prop_assert!(record::parse_line(line).is_none() || line.contains(':'));
        }
    }

    #[test]
    fn a_printed_graph_reads_back(statements in vec(statement(), 0..6)) {
        let tree = GraphFile { statements: statements.into_iter().map(Spanned::from).collect() };
        let mut problems = Vec::new();
        let read = graph::parse(&tree.to_string(), &mut problems);
        prop_assert_eq!((read, problems), (tree.clone(), vec![]), "{}", tree);
    }

    #[test]
    fn a_printed_model_reads_back(tree in vec((name().prop_map(|name| name.node), entries()), 0..4)) {
        let mut text = String::new();
        for (name, entries) in &tree {
            text += &format!("[{name}]\n");
            text.extend(entries.iter().map(|(key, words)| format!("{key}: {}\n", words.join("\t"))));
        }
        let printed = model_file::parse(&text, &mut Vec::new()).to_string();
        prop_assert_eq!(sections(&model_file::parse(&printed, &mut Vec::new())), tree);
    }

    #[test]
    fn a_printed_event_reads_back(time in nanos(), due in proptest::option::of(nanos()), value in value()) {
        let deadline = due.map(|time| Deadline { time, port: "out".into() });
        let event = Event { time, port: "In".into(), value: value.into(), deadline };
        let (line, mut read) = (event.to_string(), Vec::new());
        prop_assert_eq!(events::parse_line(&line, false, &mut read, &mut Vec::new()), Ok(()));
        prop_assert_eq!(read, [event]);
    }
}
