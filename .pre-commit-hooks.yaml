- id: aliasvet
  name: aliasvet
  description: Find bugs in Go code by means of a pointer analysis.
  entry: aliasvet hook
  language: golang
  files: (\.go|(^|/)go\.(mod|work))$
  # One process checks each module once, on all cores.
  require_serial: true
