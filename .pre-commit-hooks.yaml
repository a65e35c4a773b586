- id: cfg-ls-check
  name: Check grammars
  entry: cfg-ls check
  language: python
  files: '(?i)\.[pf]?cfg$'
  exclude: '(^|/)(setup|pyvenv)\.cfg$'

- id: cfg-ls-test
  name: Run the test sentences
  entry: cfg-ls test
  language: python
  files: '(?i)\.[pf]?cfg$'
  exclude: '(^|/)(setup|pyvenv)\.cfg$'
