//! A system as timed automata, for other model checkers.
