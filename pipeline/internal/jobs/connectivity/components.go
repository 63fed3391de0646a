package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/weight"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:    "components",
		Brief:   "label each vertex with its connected component",
		Group:   inputs.Identities,
		Flags:   inputs.GraphFlags(inputs.Previous, inputs.KeepNames),
		Sources: componentsSources,
		Drive:   driveComponents,
		Tables:  []string{"components", "sizes"},
		Cost:    profiles.Of("components"),
		Chart: job.Chart{
			Things: "components", Unit: "vertices", Table: "sizes", Columns: []string{"size"},
			Size: func(cells []float64) int64 { return int64(cells[0]) },
		},
		Verifier: verify.New(checkComponents, componentsTable.Schema, sizesTable.Schema),
	})
}

func componentsSources(s job.Settings) []job.Source {
	// An earlier result is a graph with the same components: an edge from each vertex to its label.
	labels := []formats.Column{{Role: formats.ID, Choice: "vertex"}, {Role: formats.ID, Choice: "component"}}
	sources := inputs.GraphSources(s)
	sources[0].MinWeight = job.Flag{} // Self-loops mean nothing here, so componentEdges spares the round.
	return append(sources, job.Source{From: inputs.Previous, Table: "components", Columns: labels}, inputs.EarlierSizes("component"))
}

// componentEdges is the graph of componentsSources.
func componentEdges(in job.Input, parts int) partition.Table[graph.Edge] {
	input := in.Main()
	edges := inputs.AsEdges.Of(input.Records(parts))
	if in.Has(inputs.MinWeight) {
		// A weak row becomes two self-loops, so its parts hold twice the rows but no more vertices.
		cutoff := inputs.WeightScale(in).Cutoff(in.Text(inputs.MinWeight))
		edges = strongEdges.Of(threshold{input.Records(parts), cutoff}, parts, input.Count())
	}
	return primitive.Union(edges, inputs.AsLoops.Of(in.From(job.Vertices).Records(parts)), inputs.AsEdges.Of(in.From(inputs.Previous).Records(parts)))
}

func driveComponents(m *partition.Machine, in job.Input) job.Answer {
	edges := componentEdges(in, in.Parts(m, connectivity.LabelBytes))
	var found connectivity.Components
	if count, ranked := in.Ranked(); ranked {
		found = connectivity.LabelNumbered(m, edges, count)
	} else {
		found = connectivity.Label(m, edges)
	}
	found = inputs.WithKeptNames(m, in, found)
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("components", found.Members, job.ID("vertex", "Vertex"), job.ID("component", "Component")),
			job.NewTable("sizes", found.Sizes, job.ID("component", "Component"), job.Value("size", "Vertices")),
		},
		Summary: map[string]any{"vertices": found.Members.Rows(), "components": found.Sizes.Rows(), "largest": found.Largest},
	}
}

type threshold struct {
	Records partition.Table[job.Record]
	Cutoff  weight.Cutoff
}

var strongEdges = partition.DefineView("input.strong-edges", func(t *partition.Task, in threshold, part int, emit func([]graph.Edge)) {
	var edges []graph.Edge
	for records := range in.Records.ScanPart(t, part) {
		edges = edges[:0]
		for i := range records {
			if u, v := records[i].Cells[0], records[i].Cells[1]; in.Cutoff.Passes(records[i].Cells[2]) {
				edges = append(edges, graph.Edge{U: u, V: v})
			} else {
				edges = append(edges, graph.Edge{U: u, V: u}, graph.Edge{U: v, V: v})
			}
		}
		emit(edges)
	}
})

type componentSize struct{ Component, Size int64 }

var (
	componentsTable = job.DefineStored[verify.Member]("components", "components")
	sizesTable      = job.DefineStored[componentSize]("components", "sizes")

	statedSizes = verify.DefineCensus("sizes", func(t verify.Tally, s *componentSize) { t.Add(s.Component, s.Size) })
)

func checkComponents(c *verify.Checker) {
	edges := componentEdges(c.Input, c.Parts(c.M, verify.RowBytes))
	found := c.RequireNamedComponents(componentsTable.Read(c.Audit, verify.RowBytes), edges)
	c.RequireSame("table sizes has each component once, with its number of vertices", statedSizes.Of(c, sizesTable.Read(c.Audit, verify.RowBytes)), found.Sizes)
	c.RequireSummary("vertices", found.Vertices)
	c.RequireSummary("components", found.Components)
	c.RequireSummary("largest", found.Largest)
}
