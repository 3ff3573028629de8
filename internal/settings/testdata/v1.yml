# A file of version 1, which every later aliasvet must read in the same way.
version: 1
enable: [typeassert, unclosed]
disable: unclosed
fail-on: warning
baseline: known.json
exclude:
  - internal/gen
  - "*_mock.go"
ignore:
  tests: true
pointsto:
  own: [example.com/a, example.com/b]
  budget: 100000000
