// Package trails has the job euler.
package trails

import (
	"github.com/cgmjob/cgmjob/algorithms/trails"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "euler",
		Brief:    "walk every edge once, in the fewest trails",
		Group:    inputs.Distances,
		Flags:    inputs.GraphFlags(inputs.Directed),
		Sources:  inputs.EdgeOrArcSources,
		Drive:    driveEuler,
		Tables:   []string{"trails"},
		Cost:     profiles.Of("euler"),
		Chart:    job.Chart{Things: "trails", Unit: "edges", Table: "trails", Columns: []string{"trail"}},
		Verifier: verify.New(checkEuler, trailsTable.Schema),
	})
}

func driveEuler(m *partition.Machine, in job.Input) job.Answer {
	cover := trails.Euler(m, trails.Graph{
		Edges:    inputs.AsInputEdges.Of(in.Main().Records(in.Parts(m, trails.InputBytes()))),
		Directed: in.Has(inputs.Directed), Parallel: inputs.Parallel(in.Settings),
	})
	return job.Answer{
		Tables:  []job.Table{job.NewTable("trails", cover.Steps, inputs.EdgeColumns(job.Value("trail", "Trail"), job.Value("position", "Position"))...)},
		Summary: map[string]any{"trails": cover.Trails, "closed_trails": cover.Closed},
	}
}
