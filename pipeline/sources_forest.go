package pipeline

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/trees"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
)

// forestSources are those of a job that reads a forest. With --rooted, a parent may be null.
func (s Spec) forestSources(others ...ingest.Source) []ingest.Source {
	columns := s.idColumns()
	columns[1].Nullable = s.Rooted
	return append([]ingest.Source{s.mainSource(columns...), s.vertexSource()}, others...)
}

// targetOrSelf reads a null next or parent as the vertex itself.
func targetOrSelf(r *ingest.Record) int64 {
	if r.Null(1) {
		return r.Cells[0]
	}
	return r.Cells[1]
}

var (
	asForestEdges    = partition.DefineEach("input.forest-edges", func(r *ingest.Record) graph.Edge { return graph.Edge{U: r.Cells[0], V: targetOrSelf(r)} })
	asListedVertices = partition.DefineEach("input.listed-vertices", func(r *ingest.Record) int64 { return r.Cells[0] })
)

// listedVertices are those of the vertex source.
func (r run) listedVertices(parts int) partition.Table[int64] {
	return asListedVertices.Of(r.Source(ingest.Vertices).Records(parts))
}

// forestInput is the forest of forestSources.
func (r run) forestInput(m *partition.Machine) trees.Input {
	parts := r.Parts(m, trees.RowBytes)
	return trees.Input{
		Edges: asForestEdges.Of(r.Source(mainInput).Records(parts)), Vertices: r.listedVertices(parts),
		Rooted: r.Rooted, Parallel: r.MultiEdges == "keep",
	}
}
