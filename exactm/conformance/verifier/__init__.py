"""The verifier, which holds another implementation to the exact answers.

run         `verify` and `assert_conforms`
replies     what an implementation said about one case
child       a process whose pipes never block us, and that leaves nothing behind
dialogue    the JSON lines protocol, and what to do when a command breaks it
answers     replies that were computed elsewhere and stored
verdicts    one reply against the exact answer
diagnosis   the known faults that reproduce a wrong answer
report      the result of a run; `report_text` and `junit` write it out
"""
