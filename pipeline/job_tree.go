package pipeline

import (
	"github.com/cgmjob/cgmjob/algorithms/trees"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

// valuesInput is the name of the source that --values gives.
const valuesInput = "values"

var _ = register(job{
	JobInfo: JobInfo{
		Name:    "tree",
		Brief:   "find each vertex's depth, order and subtree in a forest, and sum values over them",
		Options: []string{"vertices", "multi-edges", "rooted", "values"},
		Tables:  []string{"tree", "tour"},
	},
	sources: func(p *planner) ([]ingest.Source, error) {
		values := p.sideSource(valuesInput, p.Values, formats.Column{Role: formats.ID}, formats.Column{Role: formats.Number, Nullable: true})
		return p.forestSources(values), nil
	},
	drive: driveTree,
})

var asTreeValues = partition.DefineEach("input.tree-values", func(r *ingest.Record) trees.Value {
	if r.Null(1) {
		return trees.Value{Vertex: r.Cells[0]}
	}
	return trees.Value{Vertex: r.Cells[0], Number: r.Cells[1]}
})

func driveTree(m *partition.Machine, r run) answer {
	forest := trees.Root(m, r.forestInput(m))
	summary := map[string]any{"vertices": forest.Vertices(), "trees": forest.Trees()}
	columns := []results.Column{
		results.ID("vertex", "ID"), results.ID("root", "Root"), results.ID("parent", "Parent").NullWhen("Depth", 0),
		results.Value("depth", "Depth"), results.Value("preorder", "Preorder"), results.Value("postorder", "Postorder"),
		results.Value("size", "Size"), results.Value("height", "Height"),
	}
	if r.Values == "" {
		found := forest.Describe(m)
		return answer{[]results.Table{results.NewTable("tree", found.Vertices, columns...), tourTable(found.Tour)}, summary}
	}
	values := r.Source(valuesInput)
	kind := values.Types[1]
	found := forest.Accumulate(m, asTreeValues.Of(values.Records(m.Tasks(values.Rows, trees.ValueBytes))), kind == formats.Float)
	summary["unused_values"] = found.Unused
	columns = append(columns,
		results.Number("subtree_sum", "SubtreeSum", kind), results.Number("subtree_min", "SubtreeMin", kind),
		results.Number("subtree_max", "SubtreeMax", kind), results.Number("path_sum", "PathSum", kind))
	return answer{[]results.Table{results.NewTable("tree", found.Vertices, columns...), tourTable(found.Tour)}, summary}
}

func tourTable(arcs partition.Table[trees.Arc]) results.Table {
	return results.NewTable("tour", arcs,
		results.ID("root", "Root"), results.Value("position", "Position"), results.ID("src", "From"), results.ID("dst", "To"))
}
