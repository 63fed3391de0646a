package matching

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/internal/budget"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Maximum returns a matching with the most edges, and its barrier.
//
// Each component that fits a task is solved there, by Edmonds' algorithm. The others are reduced by
// Karp and Sipser's rules for vertices of degree 1 and 2, many at a time, which shrinks any path or
// tree by a constant factor in each pass. What is left is solved by components again. If one is
// still too large for a task's memory, the job fails, and says what budget it needs.
//
// It takes one round if the graph fits a task, and otherwise O(log p): two searches for components,
// and 15 rounds for each pass. Each moves O(N/p) rows per task, whatever the degrees, except that a
// task takes a whole component.
func Maximum(m *partition.Machine, edges partition.Table[graph.InputEdge]) Result {
	return optimize(m, problem{Edges: asPlainLinks.Of(edges), Goal: mostEdges})
}

// Heaviest returns the heaviest of the matchings with the most edges, and a barrier. Weights are
// integers of any sign, and are added exactly.
//
// It works as [Maximum] does, with rules that are safe under weights and with Edmonds' primal-dual
// algorithm, which needs about four times the memory for a component. Maximum runs in the same rounds,
// for the barrier.
func Heaviest(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) Result {
	return heaviest(m, edges, problem{Edges: asIntegerLinks.Of(edges), Goal: mostWeight})
}

// HeaviestFloat is [Heaviest] for float weights. The Weight of a float x is the bits of |x|, negated if
// x is negative, which keeps their order. Weights count to 90 bits below the largest in their
// component. One that is not finite ends the job as bad input.
func HeaviestFloat(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) Result {
	return heaviest(m, edges, problem{Edges: asLinks.Of(finiteEdges.Of(edges, edges.Parts(), edges.Rows())), Goal: mostWeight, Floats: true})
}

func heaviest(m *partition.Machine, edges partition.Table[graph.WeightedEdge], weighted problem) Result {
	scope := m.Scope()
	var found, plain Result
	var refused error
	m.Together(
		func() { found = optimize(m, weighted) },
		// The weighted problem needs more memory, so its refusal comes first: the budget that it asks for serves both.
		func() { refused = m.Try(func() { plain = Maximum(m, withoutWeights.Of(edges)) }) },
	)
	if refused != nil {
		m.Fail(refused)
	}
	found.Barrier = plain.Barrier
	return partition.Return(scope, found)
}

func optimize(m *partition.Machine, p problem) Result {
	scope := m.Scope()
	if all, ok := solveWhole(m, p); ok {
		return Result{joined(m, all.Solution.Matched), joined(m, all.Solution.Barrier), int64(all.Vertices)}
	}
	small := solveComponents(m, p, p.Goal.capacity(m))
	large := solveLarge(m, problem{Edges: spread(m, small.Rest), Goal: p.Goal})
	return partition.Return(scope, Result{joined(m, small.Matched, large.Matched), joined(m, small.Barrier, large.Barrier), small.Vertices})
}

func solveLarge(m *partition.Machine, p problem) solution {
	scope := m.Scope()
	levels, core := reduce(m, p)
	s := solveCore(m, core)
	if len(levels) == 0 {
		return partition.Return(scope, s)
	}
	for i, l := range slices.Backward(levels) {
		scope.Keep(s, levels[:i+1])
		s = l.lift(m, s)
	}
	// The rules renamed and turned the edges, but kept their rows.
	chosen := marks.find(m, rowsOfLinks.Of(p.Edges), markRows.Of(spread(m, s.Matched)))
	s.Matched = primitive.Store(m, chosenLinks(answered[link, mark]{p.Edges, chosen}))
	return partition.Return(scope, s)
}

var chosenLinks = defineSieve("matching.chosen", 1, func(out []graph.InputEdge, l *link, chosen []mark) []graph.InputEdge {
	if !chosen[0].Found {
		return out
	}
	return append(out, l.InputEdge)
})

// worthAPass is the number of edges that a pass must remove to be worth its rounds. It is more if the
// graph has room in a task already, and only a forced partition count makes it too large.
func worthAPass(m *partition.Machine, p problem, vertices int64) int64 {
	if p.Goal.bytes(vertices, p.Edges.Rows()) <= p.Goal.room(m) {
		return p.Edges.Rows() / 4
	}
	return p.Edges.Rows() / 32
}

// reduce runs passes until the graph fits one task, or two in a row were weak. One is not enough:
// among many paths between the same two vertices, the first pass takes one and the second all others.
func reduce(m *partition.Machine, p problem) (levels []level, core problem) {
	scope := m.Scope()
	for weak, vertices := 0, 2*p.Edges.Rows(); weak < 2 && p.Goal.bytes(vertices, p.Edges.Rows()) > p.Goal.capacity(m); {
		l := level{Goal: p.Goal, Depth: len(levels)}
		if l.Moves, vertices = chooseMoves(m, p, l.Depth); l.Moves.Rows() == 0 {
			break
		}
		goal := p.Edges.Rows() - worthAPass(m, p, vertices)
		p.Edges = spread(m, l.apply(m, p.Edges))
		if weak++; p.Edges.Rows() < goal {
			weak = 0
		}
		levels, vertices = append(levels, l), min(vertices-l.Moves.Rows(), 2*p.Edges.Rows())
		scope.Keep(levels, p)
	}
	scope.Keep(levels, p)
	return levels, p
}

// solveCore solves what the rules have left, or ends the job.
func solveCore(m *partition.Machine, p problem) solution {
	if all, ok := solveWhole(m, p); ok {
		return all.Solution
	}
	scope := m.Scope()
	sorted := byEnds.Run(m, p.Edges, 0)
	p.Edges = partition.Return(scope, spread(m, dropRepeats.Run(m, sorted.Parts(), sorted).Edges))
	found := solveComponents(m, p, p.Goal.within(m.Room()))
	if found.Rest.Rows() == 0 {
		return partition.Return(scope, found.solution)
	}
	n, edges := found.Worst.Vertices, found.Worst.Edges
	// Another budget may end the reductions a pass or two sooner.
	needed := p.Goal.bytes(n, edges) * 9 / 8
	if p.Goal.within(needed) < needed {
		m.Fail(fault.Inputf("--maximum solves each component in one task, and one still has %d vertices and %d edges once reduced, "+
			"which is beyond any budget (at most %d edges): leave out --maximum", n, edges, adjacency.MaxSize))
	}
	m.Fail(fault.Setupf("--maximum solves each component in one task, and one still has %d vertices and %d edges once reduced: "+
		"it needs --memory %dMiB. Without --maximum there is no such limit", n, edges, budget.For(needed)>>20+1))
	return solution{}
}

func pairOf(l *link) primitive.Key { return primitive.Key{min(l.U, l.V), max(l.U, l.V)} }

var byEnds = primitive.DefineSort("matching.by-ends", pairOf)

// dropRepeats keeps the best link of each pair of ends in each part.
var dropRepeats = partition.Define("matching.drop-repeats", func(t *partition.Task, sorted partition.Table[link], out *struct{ Edges partition.Table[link] }) {
	kept, started := out.Edges.Keep(t), false
	var best link
	for links := range sorted.Scan(t) {
		for _, l := range links {
			fresh := !started || pairOf(&l) != pairOf(&best)
			if fresh && started {
				kept.Add(best)
			}
			if fresh || outranks(l.Weight, l.Row, best.Weight, best.Row) {
				best, started = l, true
			}
		}
	}
	if started {
		kept.Add(best)
	}
})
