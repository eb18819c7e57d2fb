"""The program that `prose` runs in the interpreter. Nothing in here is for rules to use."""
