"""Test vectors, and the verifier that holds another implementation to them.

Vectors
    cases          one input with its exact answer
    flags          what makes a case hard, and the bug that each flag catches
    landscape      the tables of a design in order of probability, to find a table's neighbours
    generate       `vectors`: cases from a suite, a design, a random sample or the user's tables
    layout         cases as JSON and CSV
    catalogue      what comes with the package: `suites/`, `schema.json` and `adapters/`
    shipped        the cases of the shipped suites, and the default set among them
    records        the records of a user's JSON, JSON Lines or CSV file
    vector_file    a file of vectors, read back

The verifier
    verifier       `verify` and `assert_conforms`
    replies        what an implementation said about one case
    child          a process whose pipes never block us, and that leaves nothing behind
    dialogue       the JSON lines protocol, and what to do when a command breaks it
    answers        replies that were computed elsewhere and stored
    verdicts       one reply against the exact answer
    diagnosis      the known faults that reproduce a wrong answer
    report         the result of a run; `report_text` and `junit` write it out
"""
