// Package symmetry defines the jobs that set neighbours apart.
package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/symmetry"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// edgesOf maps the main input to edges, and adds a self-loop for each further vertex.
func edgesOf(m *partition.Machine, in job.Input, asEdges partition.Mapping[job.Record, graph.Edge]) partition.Table[graph.Edge] {
	parts := in.Parts(m, symmetry.InputBytes())
	return primitive.Union(asEdges.Of(in.Main().Records(parts)), inputs.AsLoops.Of(in.From(job.Vertices).Records(parts)))
}
