"""Test vectors, and the verifier that holds another implementation to them.

vectors/    cases, flags, suites and their files
verifier/   protocols, verdicts, diagnosis and reports
catalogue   what comes with the package: the suites, the schema and the adapters
"""
