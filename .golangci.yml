version: "2"

linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, unconvert, usestdlibvars]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    staticcheck:
      checks: [all, -ST1000, -QF1008]
    # Imports point downward only. See docs/development.md. Each rule names what lies just above a set of folders.
    depguard:
      rules:
        below-cmd:
          files: ["${config-path}/workflows/**", "${config-path}/activities/**", "${config-path}/pipeline/**", "${config-path}/algorithms/**", "${config-path}/partition/**", "${config-path}/formats/**", "${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/cmd, desc: imports point downward }
            - { pkg: github.com/urfave/cli, desc: flags belong to the command }
            - { pkg: github.com/cgmjob/cgmjob/examples, desc: imports point downward }
            - { pkg: github.com/cgmjob/cgmjob/bench, desc: imports point downward }
        below-workflows:
          files: ["${config-path}/activities/**", "${config-path}/pipeline/**", "${config-path}/algorithms/**", "${config-path}/partition/**", "${config-path}/formats/**", "${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/workflows, desc: imports point downward }
        below-activities:
          files: ["${config-path}/pipeline/**", "${config-path}/algorithms/**", "${config-path}/partition/**", "${config-path}/formats/**", "${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/activities, desc: imports point downward }
        below-pipeline:
          files: ["${config-path}/algorithms/**", "${config-path}/partition/**", "${config-path}/formats/**", "${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline, desc: imports point downward }
        below-algorithms:
          files: ["${config-path}/partition/**", "${config-path}/formats/**", "${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/algorithms, desc: imports point downward }
        below-partition:
          files: ["${config-path}/formats/**", "${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/partition, desc: imports point downward }
        below-formats:
          files: ["${config-path}/internal/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/formats, desc: imports point downward }
        temporal:
          files: ["${config-path}/pipeline/**", "${config-path}/algorithms/**", "${config-path}/partition/**", "${config-path}/formats/**"]
          deny:
            - { pkg: go.temporal.io, desc: only workflows and activities know Temporal }
            - { pkg: github.com/cgmjob/cgmjob/internal/protocol, desc: only workflows and activities know Temporal }
        clouds:
          files: ["${config-path}/workflows/**", "${config-path}/activities/**", "${config-path}/pipeline/**", "${config-path}/algorithms/**", "${config-path}/partition/**", "${config-path}/formats/**", "!$test"]
          deny:
            - { pkg: gocloud.dev, desc: only internal/store knows the clouds }
            - { pkg: github.com/aws, desc: only internal/store knows the clouds }
            - { pkg: cloud.google.com, desc: only internal/store knows the clouds }
        workflows:
          files: ["${config-path}/workflows/**", "!$test"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/internal/store, desc: workflows only coordinate }
            - { pkg: github.com/cgmjob/cgmjob/formats, desc: workflows only coordinate }
        below-pipeline-root:
          files: ["${config-path}/pipeline/internal/**", "${config-path}/pipeline/job/**", "!$test", "!**/verifytest/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline$, desc: imports point downward }
        below-ops:
          files: ["${config-path}/pipeline/internal/**", "${config-path}/pipeline/job/**", "!${config-path}/pipeline/internal/ops/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline/internal/ops, desc: imports point downward }
        below-catalogue:
          files: ["${config-path}/pipeline/internal/**", "${config-path}/pipeline/job/**", "!${config-path}/pipeline/internal/ops/**", "!${config-path}/pipeline/internal/catalogue/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline/internal/catalogue, desc: imports point downward }
        below-jobs:
          files: ["${config-path}/pipeline/internal/**", "${config-path}/pipeline/job/**", "!${config-path}/pipeline/internal/ops/**", "!${config-path}/pipeline/internal/catalogue/**", "!${config-path}/pipeline/internal/jobs/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline/internal/jobs, desc: imports point downward }
        below-job:
          files: ["${config-path}/pipeline/internal/**", "!${config-path}/pipeline/internal/ops/**", "!${config-path}/pipeline/internal/catalogue/**", "!${config-path}/pipeline/internal/jobs/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline/job, desc: imports point downward }
        jobs:
          files: ["${config-path}/pipeline/internal/jobs/**", "!$test", "!**/records/unpublished.go"]
          list-mode: lax
          allow: [github.com/cgmjob/cgmjob/pipeline/internal/jobs]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/pipeline/internal, desc: built-in jobs use the same door as outside ones }
        algorithms:
          files: ["${config-path}/algorithms/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/internal/store, desc: algorithms see only the machine }
            - { pkg: github.com/cgmjob/cgmjob/formats, desc: algorithms see only the machine }
        building-blocks:
          files: ["${config-path}/algorithms/internal/cgm/**", "${config-path}/algorithms/internal/kernel/**", "!$test"]
          list-mode: lax
          allow: [github.com/cgmjob/cgmjob/algorithms/graph, github.com/cgmjob/cgmjob/algorithms/internal/cgm, github.com/cgmjob/cgmjob/algorithms/internal/kernel, github.com/cgmjob/cgmjob/algorithms/internal/graphtest]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/algorithms, desc: imports point downward }
        kernels:
          files: ["${config-path}/algorithms/internal/kernel/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/algorithms/internal/cgm, desc: kernels are sequential }
            - { pkg: github.com/cgmjob/cgmjob/partition, desc: kernels are sequential }
        bench:
          files: ["${config-path}/bench/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/workflows, desc: the benchmark times the binary }
            - { pkg: github.com/cgmjob/cgmjob/activities, desc: the benchmark times the binary }
            - { pkg: github.com/cgmjob/cgmjob/pipeline, desc: the benchmark times the binary }
            - { pkg: github.com/cgmjob/cgmjob/algorithms, desc: the benchmark times the binary }
            - { pkg: github.com/cgmjob/cgmjob/partition, desc: the benchmark times the binary }
        examples:
          files: ["${config-path}/examples/**"]
          deny:
            - { pkg: github.com/cgmjob/cgmjob/internal, desc: an example uses public packages only }
            - { pkg: github.com/cgmjob/cgmjob/cmd/cgmjob/internal, desc: an example uses public packages only }

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
