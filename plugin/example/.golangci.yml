version: "2"

linters:
  enable:
    - aliasvet
  settings:
    custom:
      aliasvet:
        type: module
        description: Finds bugs by means of a pointer analysis.
        # All settings are optional, and these are their defaults. The keys are
        # those of .aliasvet.yml, and what is set here wins over that file.
        settings:
          enable: [] # none means all
          disable: []
          ignore:
            generated: true
            tests: false
          pointsto:
            own: []

# By default golangci-lint shows one issue a line, three with the same text, and
# fifty from a linter.
issues:
  uniq-by-line: false
  max-same-issues: 0
  max-issues-per-linter: 0
