version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, lll, misspell, revive, unconvert]
  settings:
    errcheck:
      # What a command prints for a person; output that matters is flushed and checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocritic:
      disabled-checks: [appendAssign]
      enabled-checks: [initClause]
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      ignore-rules: [apoligize, tringle]
  exclusions:
    rules:
      # Go has no way to break a struct tag, and a parameter's tag holds its source.
      - linters: [lll]
        source: '`param:"[^`]*`$'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
run:
  allow-parallel-runners: true
