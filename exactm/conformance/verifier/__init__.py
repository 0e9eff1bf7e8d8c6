"""The verifier, which holds another implementation to the exact answers.

A run
    run           `verify` and `assert_conforms`
    selection     their arguments that choose an implementation and its cases
    examination   the stages: the chosen cases, the climb, the search, and asking again
    pace          ever larger cases within a budget of time
    search/       generated cases, and the shrinking of those that fail

Asking
    subject       what is needed of an implementation; a Python function
    command       a command, asked one case at a time
    dialogue      a command, asked many cases at once
    protocols     how its requests and replies are written
    listener      its replies, picked out of its output
    child         a process whose pipes never block us, and that leaves nothing behind
    answers       replies that were computed elsewhere and stored
    replies       what an implementation said about one case

Judging
    verdicts      one reply against the exact answer
    doubles       the errors that a correct implementation in doubles may make
    diagnosis/    why a run failed
    coverage      what it never tried
    outcome       all that it found; `report` adds the outputs, by `report_text` and `junit`
"""
