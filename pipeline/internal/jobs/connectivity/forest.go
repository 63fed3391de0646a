package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var heaviestForest = job.Flag{Name: "maximum", Type: job.Switch, Needs: inputs.Weight.Name, Help: "take the heaviest forest, and not the lightest"}

func init() {
	job.Register(job.Definition{
		Name:     "forest",
		Brief:    "find the minimum or maximum spanning forest",
		Group:    inputs.WeakPoints,
		Flags:    inputs.GraphFlags(inputs.Weight, heaviestForest),
		Sources:  inputs.GraphSources,
		Drive:    driveForest,
		Tables:   []string{"forest"},
		Cost:     profiles.Of("forest"),
		Chart:    job.Chart{Things: "vertices", Unit: "edges of the forest", Table: "forest", Columns: []string{"src", "dst"}},
		Verifier: verify.New(checkForest, forestTable.Schema),
	})
}

// weighed gives the rows that the forest should prefer the least weights.
func weighed(in job.Input, parts int) partition.Table[graph.WeightedEdge] {
	return inputs.WeightedEdges(in, parts, in.Has(heaviestForest))
}

func driveForest(m *partition.Machine, in job.Input) job.Answer {
	parts := in.Parts(m, connectivity.ForestBytes)
	edges := primitive.Union(weighed(in, parts), inputs.AsWeightedLoops.Of(in.From(job.Vertices).Records(parts)))
	found := connectivity.MinimumForest(m, edges)
	return job.Answer{
		Tables:  []job.Table{job.NewTable("forest", found.Edges, inputs.EdgeColumns()...)},
		Summary: map[string]any{"vertices": found.Vertices, "components": found.Vertices - found.Edges.Rows(), "edges": found.Edges.Rows()},
	}
}

var forestTable = job.DefineStored[verify.ListedEdge]("forest", "forest")

func checkForest(c *verify.Checker) {
	forest := verify.AsListedEdges.Of(forestTable.Read(c.Audit, verify.RowBytes))
	c.RequireRows(forest, c.Rows())
	acyclic := c.ShapeOf(forest).ForestEdges()
	c.Require("the edges have no cycle", acyclic == forest.Rows(), "%d of them close one", forest.Rows()-acyclic)
	whole := c.ShapeOf(c.WithVertices(c.Rows()))
	c.RequireCount("the edges span every component", forest.Rows(), whole.ForestEdges())
	requireMinimal(c, forest, weighed(c.Input, c.Tasks(c.Main().Count())))
	c.RequireSummary("vertices", whole.Vertices)
	c.RequireSummary("components", whole.Components)
	c.RequireSummary("edges", forest.Rows())
}
