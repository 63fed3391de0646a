package pipeline

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

var _ = register(job{
	JobInfo: JobInfo{
		Name:    "forest",
		Brief:   "find the minimum spanning forest",
		Options: []string{"vertices", "multi-edges", "weight"},
		Tables:  []string{"forest"},
	},
	sources: graphSources,
	drive:   driveForest,
})

var (
	// Without --weight the third cell is 0.
	weighByInteger = partition.DefineEach("input.integer-weights", func(r *ingest.Record) graph.WeightedEdge {
		return graph.WeightedEdge{InputEdge: inputEdge(r), Weight: r.Cells[2]}
	})
	weighByFloat = partition.DefineEach("input.float-weights", func(r *ingest.Record) graph.WeightedEdge {
		return graph.WeightedEdge{InputEdge: inputEdge(r), Weight: orderOfFloat(r.Cells[2])}
	})
	asWeightedLoops = partition.DefineEach("input.weighted-loops", func(r *ingest.Record) graph.WeightedEdge {
		return graph.WeightedEdge{InputEdge: inputLoop(r)}
	})
)

func driveForest(m *partition.Machine, r run) answer {
	input, parts, weigh := r.Source(mainInput), r.Parts(m, connectivity.ForestBytes), weighByInteger
	if r.Weight != "" && input.Types[2] == formats.Float {
		weigh = weighByFloat
	}
	edges := primitive.Union(weigh.Of(input.Records(parts)), asWeightedLoops.Of(r.Source(ingest.Vertices).Records(parts)))
	found := connectivity.MinimumForest(m, edges)
	return answer{
		[]results.Table{results.NewTable("forest", found.Edges, results.Value("edge", "Row"), results.ID("src", "U"), results.ID("dst", "V"))},
		map[string]any{"vertices": found.Vertices, "components": found.Vertices - found.Edges.Rows(), "edges": found.Edges.Rows()},
	}
}
