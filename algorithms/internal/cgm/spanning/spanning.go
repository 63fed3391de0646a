// Package spanning finds a spanning forest where any will do. That takes about half the rounds of
// a minimum one, whose vertices may only follow their lightest edges.
package spanning

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/numbering"
	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// PartBytes is the memory for each edge in a part of the input.
const PartBytes = 120

// Result is a spanning forest. Its tables are views of the input, which must outlive them.
type Result struct {
	// Edges are the chosen rows of the input, in their parts and order. Edges.Rows() is exact.
	Edges partition.Table[graph.InputEdge]
	// Choice has all the rows, and says which those are.
	Choice   Choice
	Vertices int64
}

// Forest returns a spanning forest. Which one depends on the budget and the partition count, but
// of rows that join the same two vertices it only ever has the first.
//
// While the vertices do not fit one task, each root hooks itself under the neighbour that a hash
// ranks first, and every edge's ends move up to their parents. Then one task joins what is left.
//
// It takes O(log p) rounds, two for each hooking. Each moves O(N/p) rows per task, whatever the degrees.
func Forest(m *partition.Machine, edges partition.Table[graph.InputEdge]) Result {
	return ForestAmong(m, edges, 2*edges.Rows())
}

// ForestAmong is Forest for a caller who knows about how many vertices there are at most, which can save rounds.
func ForestAmong(m *partition.Machine, edges partition.Table[graph.InputEdge], vertices int64) Result {
	if edges.Rows() == 0 {
		return Result{}
	}
	scope := m.Scope()
	f := &partial{Rest: remainder{Input: edges, Homes: edges.Parts()}, live: vertices}
	for !f.finish(m) {
		f.hook(m)
		scope.Keep(f)
	}
	chosen := primitive.Union(f.Chosen...)
	return partition.Return(scope, Result{Chosen(edges, chosen), Choice{edges, chosen}, f.vertices})
}

// partial is the edges chosen so far, and the graph that is left.
type partial struct {
	Chosen []partition.Table[uint32]
	Rest   remainder
	// live is about the most vertices in Rest. vertices are the input's, once a step has counted them.
	live, vertices int64
}

// finish solves the rest if its vertices fit one task, by their ids or else by numbers.
func (f *partial) finish(m *partition.Machine) bool {
	switch {
	case alone.Fits(m, f.live, PartBytes):
		for f.Rest.awaitsVerdicts() || f.Rest.parts() > 1 && !alone.Streams(m, f.live, PartBytes, f.Rest.rows()) {
			f.settle(m, true)
		}
		f.add(joinByIDs.Run(m, 1, settleArgs{f.Rest, f.live, true}))
		return true
	case numbering.Suffices(m, f.live, f.Rest.rows()):
		if f.Rest.awaitsVerdicts() {
			f.settle(m, false)
		}
		numbered := numbering.Run(m, f.Rest.edges(), f.live)
		if !numbering.Suffices(m, numbered.Numbers.IDs.Rows(), 0) {
			return false // The estimate was low.
		}
		f.add(joinByNumbers.Run(m, 1, numberedArgs{f.Rest, numbered}))
		return true
	}
	return false
}

func (f *partial) add(out settled) {
	f.Chosen, f.vertices = append(f.Chosen, out.Chosen), max(f.vertices, int64(out.Vertices))
}

// Choice is some edges, and which of them are in a forest.
type Choice struct {
	Edges   partition.Table[graph.InputEdge]
	Indices partition.Table[uint32] // of the chosen rows, each sent to its part
}

// Scan streams a part's rows, with whether each was chosen.
func (in Choice) Scan(t *partition.Task, part int, use func([]graph.InputEdge, []bool)) {
	var chosen []bool
	for indices := range in.Indices.ScanPart(t, part) {
		chosen = atLeast(chosen, int(slices.Max(indices))+1)
		for _, i := range indices {
			chosen[i] = true
		}
	}
	for edges := range in.Edges.ScanPart(t, part) {
		chosen = atLeast(chosen, len(edges))
		use(edges, chosen[:len(edges)])
		chosen = chosen[len(edges):]
	}
}

func atLeast(marks []bool, length int) []bool {
	return append(marks, make([]bool, max(0, length-len(marks)))...)
}

var chosenEdges = partition.DefineView("spanning.edges", func(t *partition.Task, in Choice, part int, emit func([]graph.InputEdge)) {
	in.Scan(t, part, func(edges []graph.InputEdge, chosen []bool) {
		kept := 0
		for i, is := range chosen {
			edges[kept] = edges[i]
			kept += bit.If(is)
		}
		emit(edges[:kept])
	})
})

// Chosen returns the rows of edges whose indices were sent to their parts.
func Chosen(edges partition.Table[graph.InputEdge], indices partition.Table[uint32]) partition.Table[graph.InputEdge] {
	return chosenEdges.Of(Choice{edges, indices}, edges.Parts(), indices.Rows())
}
