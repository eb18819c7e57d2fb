# The same five rules as five.toml has for prose.
id: none-comparison
language: python
severity: warning
message: "compare with `is`"
rule:
  pattern: $X == None
---
id: empty-by-length
language: python
severity: warning
message: "test the value itself"
rule:
  pattern: len($X) == 0
---
id: broad-raise
language: python
severity: warning
message: "raise a narrower exception"
rule:
  pattern: raise Exception($$$)
---
id: key-in-keys
language: python
severity: warning
message: "leave out `.keys()`"
rule:
  pattern: $K in $D.keys()
---
id: default-of-none
language: python
severity: warning
message: "`None` is the default"
rule:
  pattern: $D.get($K, None)
