version: "2"

linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, unconvert, usestdlibvars]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    staticcheck:
      checks: [all, -ST1000, -QF1008]
    # Imports point downward only. See docs/development.md.
    depguard:
      rules:
        bench:
          files: ["**/bench/*.go"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline, desc: the benchmark times the binary }
            - { pkg: github.com/cgmjob/cgmjob/algorithms, desc: the benchmark times the binary }
            - { pkg: github.com/cgmjob/cgmjob/partition, desc: the benchmark times the binary }
        workflows:
          files: ["**/workflows/**", "!$test"]
          deny:
            - { pkg: gocloud.dev, desc: workflows only coordinate }
            - { pkg: github.com/cgmjob/cgmjob/internal/store, desc: workflows only coordinate }
            - { pkg: github.com/cgmjob/cgmjob/formats, desc: workflows only coordinate }
        below-workflows:
          files: ["**/activities/**", "**/pipeline/**", "**/algorithms/**", "**/partition/**", "**/formats/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/workflows, desc: imports point downward }
            - { pkg: github.com/urfave/cli, desc: flags belong to the command }
        below-temporal:
          files: ["**/pipeline/**", "**/algorithms/**", "**/partition/**", "**/formats/**"]
          deny:
            - { pkg: go.temporal.io, desc: only workflows and activities know Temporal }
            - { pkg: github.com/cgmjob/cgmjob/activities, desc: imports point downward }
            - { pkg: github.com/cgmjob/cgmjob/internal/failure, desc: only workflows and activities know Temporal }
        below-pipeline:
          files: ["**/algorithms/**", "**/partition/**", "**/formats/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline, desc: imports point downward }
            - { pkg: gocloud.dev, desc: only internal/store knows the clouds }
        algorithms:
          files: ["**/algorithms/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/internal/store, desc: algorithms see only the machine }
            - { pkg: github.com/cgmjob/cgmjob/formats, desc: algorithms see only the machine }
        partition:
          files: ["**/partition/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/algorithms, desc: the machine knows nothing of graphs }
        formats:
          files: ["**/formats/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/algorithms, desc: imports point downward }
            - { pkg: github.com/cgmjob/cgmjob/partition, desc: imports point downward }

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
