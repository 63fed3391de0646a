package verify

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// spanningForest returns the edges of one, settled. The graph is thought to have so many vertices,
// which only chooses the method: if that is wrong, it takes longer.
//
// If the vertices fit one task, as ids or as numbers, the edges stream through it and those that join
// two sets are kept. That is several times cheaper than the contractions of a minimum forest.
func (c *Checker) spanningForest(edges partition.Table[graph.InputEdge], vertices int64) partition.Table[graph.Edge] {
	scope, plain := c.M.Scope(), WithoutRows.Of(edges)
	vertices = min(max(vertices, 1), 2*edges.Rows())
	fits := func(vertices, partEdges int64) bool { return c.M.Fits(vertices+2*partEdges, 4) }
	switch {
	case !c.M.Fits(edges.Rows(), 1):
	case c.M.Fits(vertices, vertexBytes):
		if found := spanHashed.Run(c.M, 1, spanArgs{plain, vertices}); found.Misled == 0 {
			return Settle(c, found.Edges)
		}
	case fits(vertices, edges.Rows()/int64(edges.Parts())):
		if numbered, ok := c.number(plain, vertices, fits); ok {
			chosen := spanNumbered.Run(c.M, 1, numbered).Places
			c.M.Release(numbered)
			return partition.Return(scope, Settle(c, chosenEdges.Of(choice{plain, chosen}, plain.Parts(), chosen.Rows())))
		}
	}
	scope.Keep()
	return partition.Return(scope, Settle(c, WithoutRows.Of(connectivity.MinimumForest(c.M, unweighted.Of(edges)).Edges)))
}

var unweighted = partition.DefineEach("verify.span.unweighted", func(e *graph.InputEdge) graph.WeightedEdge { return graph.WeightedEdge{InputEdge: *e} })

type spanArgs struct {
	Edges    partition.Table[graph.Edge]
	Vertices int64
}

type spanned struct {
	Edges partition.Table[graph.Edge]
	// Misled says that there were more vertices.
	Misled partition.Sum
}

var spanHashed = partition.Define("verify.span.hashed", func(t *partition.Task, in spanArgs, out *spanned) {
	l, kept := linker{Index: keyindex.New(in.Vertices)}, out.Edges.Keep(t)
	for edges := range in.Edges.Scan(t) {
		ends := l.number(raw.Cast[int64](edges))
		if int64(l.Len()) > in.Vertices {
			out.Misled++
			return
		}
		l.sets.join(ends, func(pair int) { kept.Add(edges[pair]) })
	}
})

// spanNumbered sends each part the places of its edges that are in the forest, in order.
var spanNumbered = partition.Define("verify.span.numbered", func(t *partition.Task, in numberedEnds, out *struct{ Places partition.Table[uint32] }) {
	box := out.Places.Send(t, in.Owners.Parts())
	in.join(t, raw.Make[uint32](int(in.Owners.Largest())), func(part, place int) { box.Add(part, uint32(place)) })
})

type choice struct {
	Edges  partition.Table[graph.Edge]
	Places partition.Table[uint32]
}

var chosenEdges = partition.DefineView("verify.span.chosen", func(t *partition.Task, in choice, part int, emit func([]graph.Edge)) {
	places, first := in.Places.LoadPart(t, part), 0
	for edges := range in.Edges.ScanPart(t, part) {
		kept := 0
		for ; kept < len(places) && int(places[kept]) < first+len(edges); kept++ {
			edges[kept] = edges[int(places[kept])-first]
		}
		places, first = places[kept:], first+len(edges)
		emit(edges[:kept])
	}
})
