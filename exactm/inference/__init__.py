"""The test as users call it.

significance   `m_test` and `probability`
distribution   every table of a design with its probability and p-value
result         what `m_test` returns, and how it reads
hypotheses     the null hypothesis in words
"""
