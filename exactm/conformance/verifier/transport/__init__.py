"""Putting cases to an implementation, and reading what it says. Nothing here judges an answer.

implementation   what the verifier needs of one; the kind that is a Python function
command          the kind that is a command, and when to give up on it
protocols        how a command's requests and replies are written
listener         its replies, picked out of its output
child            a process whose pipes never block us, and that leaves nothing behind
stored_answers   replies that were computed elsewhere and stored in a file
replies          what an implementation said about one case
"""
