# "golangci-lint custom" reads this and builds ./custom-gcl, with aliasvet in it.
version: v2.15.0
plugins:
  - module: github.com/aliasvet/aliasvet
    import: github.com/aliasvet/aliasvet/plugin
    path: ../aliasvet # your clone of aliasvet
