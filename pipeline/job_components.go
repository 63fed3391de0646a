package pipeline

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

var _ = register(job{
	JobInfo: JobInfo{
		Name:    "components",
		Brief:   "label each vertex with its connected component",
		Options: []string{"vertices", "multi-edges", "weight", "min-weight", "previous"},
		Tables:  []string{"components", "sizes"},
	},
	check: func(s Spec) error {
		if (s.Weight == "") != (s.MinWeight == nil) {
			return fault.Inputf("components takes --weight and --min-weight together")
		}
		return nil
	},
	sources: componentsSources,
	drive:   driveComponents,
})

func componentsSources(p *planner) ([]ingest.Source, error) {
	sources, err := graphSources(p)
	if err != nil || p.Previous == "" {
		return sources, err
	}
	// An earlier result is a graph with the same components: an edge from each vertex to its label.
	previous, _, err := p.resultSource("--previous", p.Previous, "components",
		formats.Column{Role: formats.ID, Choice: "vertex"}, formats.Column{Role: formats.ID, Choice: "component"})
	return append(sources, previous), err
}

func driveComponents(m *partition.Machine, r run) answer {
	input, parts := r.Source(mainInput), r.Parts(m, connectivity.LabelBytes)
	edges := asEdges.Of(input.Records(parts))
	if r.MinWeight != nil {
		// A weak row becomes two self-loops, so its parts hold twice the rows but no more vertices.
		edges = strongEdges.Of(threshold{input.Records(parts), input.Types[2], *r.MinWeight}, parts, input.Rows)
	}
	edges = primitive.Union(edges, r.loops(parts), asEdges.Of(r.Source("components").Records(parts)))
	var found connectivity.Components
	if r.IDTypes[0] == formats.String {
		found = connectivity.LabelNumbered(m, edges, r.Dictionary.Lengths.Rows())
	} else {
		found = connectivity.Label(m, edges)
	}
	return answer{
		[]results.Table{
			results.NewTable("components", found.Members, results.ID("vertex", "Vertex"), results.ID("component", "Component")),
			results.NewTable("sizes", found.Sizes, results.ID("component", "Component"), results.Value("size", "Vertices")),
		},
		map[string]any{"vertices": found.Members.Rows(), "components": found.Sizes.Rows(), "largest": found.Largest},
	}
}

type threshold struct {
	Records partition.Table[ingest.Record]
	Type    formats.Type
	Least   float64
}

// passes compares an integer weight exactly, where a float64 would round it.
func (t threshold) passes(weight int64) bool {
	switch least := math.Ceil(t.Least); {
	case t.Type == formats.Float:
		return math.Float64frombits(uint64(weight)) >= t.Least
	case least >= 1<<63:
		return false
	default:
		return weight >= int64(max(least, math.MinInt64))
	}
}

var strongEdges = partition.DefineView("input.strong-edges", func(t *partition.Task, in threshold, part int, emit func([]graph.Edge)) {
	var edges []graph.Edge
	for records := range in.Records.ScanPart(t, part) {
		edges = edges[:0]
		for i := range records {
			if u, v := records[i].Cells[0], records[i].Cells[1]; in.passes(records[i].Cells[2]) {
				edges = append(edges, graph.Edge{U: u, V: v})
			} else {
				edges = append(edges, graph.Edge{U: u, V: u}, graph.Edge{U: v, V: v})
			}
		}
		emit(edges)
	}
})
