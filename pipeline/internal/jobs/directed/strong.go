// Package directed has the jobs strong-components and toposort.
package directed

import (
	"github.com/cgmjob/cgmjob/algorithms/directed"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:    "strong-components",
		Aliases: []string{"scc"},
		Brief:   "group the vertices that can all reach each other along arcs",
		Group:   inputs.Distances,
		Flags:   inputs.GraphFlags(),
		Sources: inputs.ArcSources,
		Drive:   driveStrong,
		Tables:  []string{"components", "sizes", "condensation"},
		Cost:    profiles.Of("strong-components"),
		Chart: job.Chart{
			Things: "strong components", Unit: "vertices", Table: "sizes", Columns: []string{"size"},
			Size: func(cells []float64) int64 { return int64(cells[0]) },
		},
		Verifier: verify.New(checkStrong, membersTable.Schema, sizesTable.Schema, condensationTable.Schema),
	})
}

func driveStrong(m *partition.Machine, in job.Input) job.Answer {
	parts := in.Parts(m, directed.InputBytes())
	found := directed.Strong(m, primitive.Union(inputs.AsEdges.Of(in.Main().Records(parts)), inputs.AsLoops.Of(in.From(job.Vertices).Records(parts))))
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("components", found.Members, job.ID("vertex", "Vertex"), job.ID("component", "Component")),
			job.NewTable("sizes", found.Sizes, job.ID("component", "Component"), job.Value("size", "Vertices")),
			job.NewTable("condensation", found.Condensation, job.ID("src", "U"), job.ID("dst", "V")),
		},
		Summary: map[string]any{"vertices": found.Members.Rows(), "components": found.Sizes.Rows(), "largest": found.Largest},
	}
}
