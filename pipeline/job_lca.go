package pipeline

import (
	"github.com/cgmjob/cgmjob/algorithms/trees"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

// queriesInput is the name of the source that --queries gives.
const queriesInput = "queries"

var _ = register(job{
	JobInfo: JobInfo{
		Name:    "lca",
		Brief:   "find the lowest common ancestors of pairs of vertices in a forest",
		Options: []string{"vertices", "multi-edges", "rooted", "queries"},
		Tables:  []string{"lca"},
	},
	check: func(s Spec) error {
		if s.Queries == "" {
			return fault.Inputf("lca needs --queries, a table with two columns of vertices")
		}
		return nil
	},
	sources: func(p *planner) ([]ingest.Source, error) {
		vertex := formats.Column{Role: formats.ID, MayBeUnknown: true}
		return p.forestSources(p.sideSource(queriesInput, p.Queries, vertex, vertex)), nil
	},
	drive: driveLCA,
})

var asQueries = partition.DefineEach("input.queries", func(r *ingest.Record) trees.Query {
	return trees.Query{Row: r.Row, U: r.Cells[0], V: r.Cells[1], NoU: r.Null(0), NoV: r.Null(1)}
})

func driveLCA(m *partition.Machine, r run) answer {
	forest, queries := trees.Root(m, r.forestInput(m)), r.Source(queriesInput)
	found := forest.CommonAncestors(m, asQueries.Of(queries.Records(m.Tasks(queries.Rows, trees.QueryBytes))))
	return answer{
		[]results.Table{results.NewTable("lca", found,
			results.Value("query", "Row"), results.ID("u", "U").NullIf("NoU"), results.ID("v", "V").NullIf("NoV"),
			results.ID("lca", "Ancestor").NullIf("Apart"), results.Value("distance", "Distance").NullIf("Apart"))},
		map[string]any{"queries": found.Rows(), "vertices": forest.Vertices(), "trees": forest.Trees()},
	}
}
