package rooting

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const skipAdvice = "; tree --rooted --skip-flaws lists every such vertex, and answers for the rest"

type blamed struct{ Culprit culprit.Vertex }

// neighbour is a sorted edge and the one before it.
type neighbour struct {
	Edge, Before graph.Edge
	First        bool
}

type sifted struct {
	Distinct partition.Table[graph.Edge]
	// Repeated blames an end of each repeat, and Forked a U with two different Vs.
	Repeated, Forked culprit.Vertex
}

var (
	smallerFirst = partition.DefineMap("rooting.orient", func(out, edges []graph.Edge) []graph.Edge {
		for _, e := range edges {
			out = append(out, graph.Edge{U: min(e.U, e.V), V: max(e.U, e.V)})
		}
		return out
	})
	sortEdges  = primitive.DefineSort("rooting.sort", func(e *graph.Edge) primitive.Key { return primitive.Key{e.U, e.V} })
	neighbours = primitive.DefinePrefix("rooting.neighbours", primitive.Fold[graph.Edge, graph.Edge, neighbour]{
		Of:      func(e *graph.Edge) graph.Edge { return *e },
		Combine: func(_, later graph.Edge) graph.Edge { return later },
		Emit: func(e, before *graph.Edge) neighbour {
			if before == nil {
				return neighbour{Edge: *e, First: true}
			}
			return neighbour{*e, *before, false}
		},
	})
)

var sift = partition.Define("rooting.sift", func(t *partition.Task, in partition.Table[neighbour], out *sifted) {
	distinct := out.Distinct.Keep(t)
	for rows := range in.Scan(t) {
		for _, r := range rows {
			if !r.First && r.Edge.U == r.Before.U && r.Edge.V != r.Before.V {
				out.Forked.Blame(r.Edge.U)
			}
			if r.First || r.Edge != r.Before {
				distinct.Add(r.Edge)
			} else if r.Edge.U != r.Edge.V {
				out.Repeated.Blame(r.Edge.U)
			}
		}
	}
})

// dropRepeats returns the distinct edges, and reports whether any but a self-loop was repeated.
// It refuses a second parent.
func dropRepeats(m *partition.Machine, in Input) (_ partition.Table[graph.Edge], repeats bool) {
	scope, edges := m.Scope(), in.Edges
	if !in.Rooted {
		edges = smallerFirst.Of(edges)
	}
	sorted := neighbours.Run(m, sortEdges.Run(m, edges, 0))
	out := sift.Run(m, sorted.Parts(), sorted)
	if in.Rooted {
		out.Forked.Refuse(m, "vertex %s has two parents, or is a root and has one, so the input is not a forest"+skipAdvice)
	}
	if in.Parallel {
		out.Repeated.Refuse(m, "vertex %s is on a cycle of two parallel edges; without --multi-edges keep they count as one")
	}
	return partition.Return(scope, out.Distinct), out.Repeated.Count > 0
}

var withoutRows = partition.DefineEach("rooting.without-rows", func(e *graph.Edge) graph.InputEdge { return graph.InputEdge{U: e.U, V: e.V} })

func scanEdges(t *partition.Task, in spanning.Choice, visit func(e graph.Edge, inForest bool)) {
	for part := range t.Mine(in.Edges.Parts()) {
		in.Scan(t, part, func(edges []graph.InputEdge, inForest []bool) {
			for i, e := range edges {
				visit(graph.Edge{U: e.U, V: e.V}, inForest[i])
			}
		})
	}
}

var findSpare = partition.Define("rooting.cycle", func(t *partition.Task, in spanning.Choice, out *blamed) {
	scanEdges(t, in, func(e graph.Edge, inForest bool) {
		if !inForest && e.U != e.V {
			out.Culprit.Blame(e.U)
		}
	})
})

// refuseCycle names an end of an edge that a spanning forest leaves out, which is on a cycle.
func refuseCycle(m *partition.Machine, distinct partition.Table[graph.Edge], rooted bool) {
	advice := "; the forest job finds a spanning forest"
	if rooted {
		advice = skipAdvice
	}
	edges := primitive.Evenly(distinct, m.Tasks(distinct.Rows(), spanning.PartBytes))
	spare := findSpare.Run(m, edges.Parts(), spanning.Forest(m, withoutRows.Of(edges)).Choice)
	spare.Culprit.Refuse(m, "vertex %s is on a cycle, so the input is not a forest"+advice)
	m.Fail(fault.Permanentf("edges without a cycle could not be rooted"))
}
