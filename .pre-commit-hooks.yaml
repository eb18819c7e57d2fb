# prose uses every core by itself, so pre-commit is told to start only one.
- id: prose-check
  name: prose check
  description: Report the findings of your prose plugins.
  entry: prose check
  language: python
  types_or: [python, pyi]
  require_serial: true
  minimum_pre_commit_version: "2.9.2"

- id: prose-format
  name: prose format
  description: Apply the fixes of your prose plugins, then report the findings left.
  entry: prose format
  language: python
  types_or: [python, pyi]
  require_serial: true
  minimum_pre_commit_version: "2.9.2"
