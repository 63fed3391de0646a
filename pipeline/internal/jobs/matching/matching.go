// Package matching defines the job that pairs vertices off along edges.
package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/matching"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var maximum = job.Flag{Name: "maximum", Type: job.Switch, Help: "match as many vertices as possible; with --weight, by the heaviest such matching"}

func init() {
	job.Register(job.Definition{
		Name:     "matching",
		Brief:    "pair vertices off along edges, each with one partner at most",
		Group:    inputs.Pairing,
		Flags:    inputs.GraphFlags(inputs.Weight, maximum),
		Sources:  inputs.GraphSources,
		Drive:    drive,
		Tables:   []string{"matching", "barrier"},
		Cost:     profiles.Of("matching"),
		Chart:    job.Chart{Things: "matchings", Unit: "edges", Table: "matching"},
		Verifier: verify.New(check, matchingTable.Schema, barrierTable.Schema),
	})
}

func drive(m *partition.Machine, in job.Input) job.Answer {
	rowBytes := matching.GreedyBytes()
	if in.Has(maximum) {
		rowBytes = matching.MaximumBytes()
	}
	parts := in.Parts(m, rowBytes)
	vertices := in.From(job.Vertices).Records(parts)
	plain := primitive.Union(inputs.AsInputEdges.Of(in.Main().Records(parts)), inputs.AsInputLoops.Of(vertices))
	edges := primitive.Union(inputs.WeightedEdges(in, parts, false), inputs.AsWeightedLoops.Of(vertices))
	var found matching.Result
	switch weighted := in.Has(inputs.Weight); {
	case in.Has(maximum) && weighted && inputs.WeightScale(in).Float:
		found = matching.HeaviestFloat(m, edges)
	case in.Has(maximum) && weighted:
		found = matching.Heaviest(m, edges)
	case in.Has(maximum):
		found = matching.Maximum(m, plain)
	case weighted:
		found = matching.Greedy(m, edges)
	default:
		found = matching.Maximal(m, plain)
	}
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("matching", found.Edges, inputs.EdgeColumns()...),
			job.NewTable("barrier", found.Barrier, job.ID("vertex", "")),
		},
		Summary: map[string]any{"edges": found.Edges.Rows(), "perfect": 2*found.Edges.Rows() == found.Vertices, "vertices": found.Vertices},
	}
}
