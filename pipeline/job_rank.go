package pipeline

import (
	"github.com/cgmjob/cgmjob/algorithms/lists"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

var _ = register(job{
	JobInfo: JobInfo{
		Name:    "rank",
		Brief:   "find how far each node of a linked list is from its tail",
		Options: []string{"vertices", "weight"},
		Tables:  []string{"ranks"},
	},
	sources: func(p *planner) ([]ingest.Source, error) {
		links := p.mainSource(p.idColumns()...)
		// A tail needs neither a next nor a weight.
		for c := 1; c < len(links.Request.Columns); c++ {
			links.Request.Columns[c].Nullable = true
		}
		return []ingest.Source{links, p.vertexSource()}, nil
	},
	drive: driveRank,
})

var asListLinks = partition.DefineEach("input.list-links", func(r *ingest.Record) lists.Link {
	return lists.Link{Node: r.Cells[0], Next: targetOrSelf(r), Weight: r.Cells[2], NoWeight: r.Null(2)}
})

func driveRank(m *partition.Machine, r run) answer {
	input, parts := r.Source(mainInput), r.Parts(m, 64)
	in, kind := lists.Input{Links: asListLinks.Of(input.Records(parts)), Nodes: r.listedVertices(parts)}, formats.Int
	if r.Weight != "" {
		if in.Weights, kind = lists.Integer, input.Types[2]; kind == formats.Float {
			in.Weights = lists.Float
		}
	}
	found := lists.Rank(m, in)
	return answer{
		[]results.Table{
			results.NewTable("ranks", found.Nodes, results.ID("node", "Node"), results.ID("tail", "Tail"), results.Number("rank", "Rank", kind)),
		},
		map[string]any{"nodes": found.Nodes.Rows(), "lists": found.Lists},
	}
}
