package structure

import (
	"github.com/cgmjob/cgmjob/algorithms/biconnectivity"
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/dense"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/ends"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/euler"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/recast"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/chordality"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Placed is a vertex at a position, from 0, in a sequence.
type Placed struct{ Vertex, Position int64 }

// Chordality holds a perfect elimination order or a chordless cycle.
type Chordality struct {
	Chordal bool
	// In Order, each vertex's later neighbours form a clique.
	Order partition.Table[Placed]
	// Cycle has four or more vertices.
	Cycle partition.Table[Placed]
}

// Chordal finds a perfect elimination order of a graph, or a chordless cycle. Repeated edges are merged.
//
// A graph that fits one task is solved there. Of any other, a sample is tested first, which in three
// rounds shows that most graphs with many short cycles are not chordal.
//
// Otherwise a rooted spanning forest gives each block a top: its shallowest vertex. Each block is
// eliminated up to its top, the deepest blocks first, and the roots go last. So a cut vertex
// outlives every block that hangs from it. Oversize blocks are peeled across all tasks.
//
// It takes O(log p) rounds of O(N/p) rows per task, or one block. Peeling takes one more each time that
// it crosses from one task to another: a few for a bushy graph, and O(p) for a long, thin one. If it
// stalls and finds no chordless cycle, the job is refused with the budget that the block needs.
func Chordal(m *partition.Machine, edges partition.Table[graph.InputEdge]) Chordality {
	scope := m.Scope()
	in := survey(m, edges, chordalKernel)
	if in.worthSampling(m) {
		if found := orderSample.Run(m, 1, in.sample(m)); found.Cycles.Rows() > 0 {
			return partition.Return(scope, Chordality{Cycle: evenly(m, found.Cycles)})
		}
		scope.Keep()
	}
	if !in.fitsOneTask(m) {
		return partition.Return(scope, orderBlocks(m, edges))
	}
	found := orderWhole.Run(m, 1, in)
	return partition.Return(scope, Chordality{!found.Holes.failed(), evenly(m, found.Order), evenly(m, found.Holes.Cycles)})
}

// holes are the chordless cycles that a step's tasks found, one each at most.
type holes struct {
	Cycles partition.Table[Placed]
	Task   partition.Min
}

func (h holes) failed() bool { return h.Task != partition.NoMin }

func (h holes) first(m *partition.Machine) partition.Table[Placed] {
	return ends.Settle(m, firstWitness(h.Cycles, int(h.Task)))
}

// note keeps a result's cycle, if it has one, and reports whether it is chordal.
func (h *holes) note(t *partition.Task, result chordality.Result, ids []int64) bool {
	if !result.Chordal {
		h.Task.Observe(int64(t.Index))
		place(h.Cycles.Keep(t), result.Cycle, ids)
	}
	return result.Chordal
}

func place(kept *partition.Writer[Placed], sequence []int32, ids []int64) {
	for position, v := range sequence {
		kept.Add(Placed{ids[v], int64(position)})
	}
}

var orderSample = partition.Define("chordal.solve-sample", func(t *partition.Task, in sample, out *holes) {
	h := in.load(t)
	out.note(t, new(chordality.Solver).Solve(len(h.vertices), h.take(), 0), h.vertices)
})

type wholeOrder struct {
	Order partition.Table[Placed]
	Holes holes
}

var orderWhole = partition.Define("chordal.solve-whole", func(t *partition.Task, in input, out *wholeOrder) {
	h := in.load(t)
	if result := new(chordality.Solver).Solve(len(h.vertices), h.take(), 0); out.Holes.note(t, result, h.vertices) {
		place(out.Order.Keep(t), result.Order, h.vertices)
	}
})

func orderBlocks(m *partition.Machine, edges partition.Table[graph.InputEdge]) Chordality {
	edges, ids := numberVertices(m, edges)
	depths := depthsInForest(m, edges, ids.Rows())
	blocks := blocksByDepth(m, edges, depths)
	found := eliminate.Run(m, blocks.Layout.Parts, eliminateArgs{blocks, depths})
	if found.Holes.failed() {
		return Chordality{Cycle: restoreIDs.Run(m, found.Holes.first(m), ids)}
	}
	entries := evenly(m, found.Order)
	if blocks.Oversize > 0 {
		peeled, cycle := peel(m, blocks)
		if cycle.Rows() > 0 {
			return Chordality{Cycle: restoreIDs.Run(m, cycle, ids)}
		}
		entries = primitive.Union(entries, peeled)
	}
	m.Release(blocks, depths)
	order := primitive.Store(m, numberOrder.Run(m, byKey.Run(m, entries, 0)))
	return Chordality{Chordal: true, Order: restoreIDs.Run(m, order, ids)}
}

// numberVertices returns the edges over 0..n-1, stored, and the id of each number.
func numberVertices(m *partition.Machine, edges partition.Table[graph.InputEdge]) (partition.Table[graph.InputEdge], partition.Table[int64]) {
	scope := m.Scope()
	numbered := numberEdges.Run(m, edges)
	edges = primitive.Store(m, numbered.Rows)
	scope.Keep(edges, numbered.IDs)
	return edges, numbered.IDs
}

func depthsInForest(m *partition.Machine, edges partition.Table[graph.InputEdge], vertices int64) partition.Table[int64] {
	scope := m.Scope()
	spanning := primitive.Store(m, recast.Ends.Of(connectivity.MinimumForest(m, recast.Unweighted.Of(edges)).Edges))
	return partition.Return(scope, primitive.Store(m, depthOf.Of(euler.FromSpanningForest(m, spanning, vertices).Nodes)))
}

// blocksByDepth packs the blocks, each starting at its top, and releases the edges.
func blocksByDepth(m *partition.Machine, edges partition.Table[graph.InputEdge], depths partition.Table[int64]) packed {
	scope := m.Scope()
	ranked := rankByDepth.Run(m, rankByRow.Of(biconnectivity.Blocks(m, biconnectivity.Graph{Edges: edges}).Edges), depths)
	blocks := pack(m, ranked, chordalKernel)
	m.Release(edges)
	return partition.Return(scope, blocks)
}

var (
	numberEdges = dense.Define("chordal.number", 2, func(ends []*int64, e *graph.InputEdge) []*int64 { return append(ends, &e.U, &e.V) })
	depthOf     = partition.DefineEach("chordal.depths", func(n *euler.Node) int64 { return n.Depth })

	// rankByDepth points each edge down, and ranks it by its upper end. A block then starts at its top.
	rankByDepth = primitive.DefineGather("chordal.tops",
		func(wanted []int64, e *edge) []int64 { return append(wanted, e.U, e.V) },
		func(out []edge, e *edge, depths []int64) []edge {
			if depths[1] < depths[0] {
				return append(out, edge{e.V, e.U, depths[1], e.Block})
			}
			return append(out, edge{e.U, e.V, depths[0], e.Block})
		})
	numberOrder = primitive.DefinePrefix("chordal.positions", counting[entry](nil, func(e *entry, position int64) Placed { return Placed{e.Value, position} }))
	restoreIDs  = primitive.DefineGather("chordal.ids",
		func(wanted []int64, p *Placed) []int64 { return append(wanted, thaw(p.Vertex)) },
		func(out []Placed, p *Placed, ids []int64) []Placed { return append(out, Placed{ids[0], p.Position}) })
)

type eliminateArgs struct {
	Blocks packed
	Depths partition.Table[int64]
}

type eliminations struct {
	Order partition.Table[entry] // keyed by minus the depth of the block's top, and 1 for a root
	Holes holes
}

var eliminate = partition.Define("chordal.solve", func(t *partition.Task, in eliminateArgs, out *eliminations) {
	order := out.Order.Keep(t)
	vertex, end := primitive.Even{Rows: in.Depths.Rows(), Parts: t.Count}.Span(t.Index)
	for _, depths := range in.Depths.Slice(t, vertex, end) {
		for _, depth := range depths {
			if depth == 0 {
				order.Add(entry{1, vertex})
			}
			vertex++
		}
	}
	var solver chordality.Solver
	in.Blocks.each(t, func() { solver = chordality.Solver{} }, func(b *block) bool {
		result := solver.Solve(len(b.vertices), b.take(), 0)
		if !out.Holes.note(t, result, b.vertices) {
			return false
		}
		for _, v := range result.Order[:len(result.Order)-1] {
			order.Add(entry{-b.first.Rank, b.vertices[v]})
		}
		return true
	})
})
