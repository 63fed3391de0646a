// Package symmetry colours graphs and finds maximal independent sets.
//
// Both work in passes. Tasks hold the edges, and each vertex has an owner that decides for it from
// one number for each task that mentions it. So no task needs a vertex's neighbours, and a hub costs
// p messages. When what is undecided fits one task, that finishes it.
package symmetry

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

const (
	// edgeBytes is the memory for each edge that a task holds.
	edgeBytes = 130
	// ownerBytes is an owner's memory for each edge or ban that may concern it.
	ownerBytes = 110
	// resultBytes sizes the parts of a result.
	resultBytes = 100
	// fewEdges are solved sooner than their vertices are counted.
	fewEdges = 1 << 17
	// blockEdges are numbered on all cores while the next are read.
	blockEdges = 1 << 16
)

// InputBytes is the memory for each row in a part of any driver's input. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func InputBytes() int { return edgeBytes }

// remainder is what one task might finish.
type remainder struct {
	Edges partition.Table[graph.Edge]
	Bans  partition.Table[ban]
	// Vertices is about the most that there are.
	Vertices int64
	Pass     int
}

// kernel is a sequential algorithm's memory for each edge and each vertex.
type kernel struct{ edgeBytes, vertexBytes int64 }

func (k kernel) holds(m *partition.Machine, edges, vertices int64) bool {
	bytes := edges*k.edgeBytes + vertices*(k.vertexBytes+keyindex.BytesPerKey)
	return edges == 0 || alone.Fits(m, edges, int(bytes/edges)+1)
}

func (k kernel) fits(m *partition.Machine, r remainder) bool {
	return k.holds(m, r.Edges.Rows()+r.Bans.Rows(), r.Vertices)
}

// sizeUp returns a whole graph as a remainder. If it may fit, its vertices are counted, in one round.
func (k kernel) sizeUp(m *partition.Machine, edges partition.Table[graph.Edge]) remainder {
	r := remainder{Edges: edges, Vertices: 2 * edges.Rows()}
	if !k.holds(m, edges.Rows(), 0) || k.fits(m, r) && edges.Rows() <= fewEdges {
		return r
	}
	seen := countVertices.Run(m, min(edges.Parts(), m.Tasks(edges.Rows(), 1)), edges)
	r.Vertices = min(r.Vertices, seen.Most())
	return r
}

var countVertices = partition.Define("symmetry.count", func(t *partition.Task, edges partition.Table[graph.Edge], out *census.Sketch) {
	for batch := range edges.Scan(t) {
		for _, vertex := range raw.Cast[int64](batch) {
			out.Observe(vertex)
		}
	}
})

// number passes the edges to use in blocks, with the numbers of their ends in the index that it returns.
func (r remainder) number(t *partition.Task, use func(edges []graph.Edge, ends []uint32)) *keyindex.Index {
	index, cores := keyindex.New(r.Vertices), t.Cores()
	index.Allocate()
	var ends []uint32
	parallel.Behind(cores, blockEdges, func(add func([]graph.Edge)) {
		for batch := range r.Edges.Scan(t) {
			add(batch)
		}
	}, func(edges []graph.Edge) {
		ends = slices.Grow(ends[:0], 2*len(edges))[:2*len(edges)]
		index.AddOn(cores, raw.Cast[int64](edges), ends)
		use(edges, ends)
	})
	return index
}
