package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/spanning"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// ForestBytes is the memory for each edge in a part of MinimumForest's input.
const ForestBytes = 150

// Forest is MinimumForest's result.
type Forest struct {
	// Edges are the chosen rows of the input, in their parts and order. Edges.Rows() is exact.
	Edges    partition.Table[graph.InputEdge]
	Vertices int64
}

// MinimumForest returns the minimum spanning forest. Of two edges of equal weight the earlier
// in the table is the lighter, so the forest is unique. The edges are read twice.
//
// Each task first drops the edges that its own forest lacks. While the vertices do not fit one
// task, each picks its lightest edge, as in Borůvka's algorithm, and is renamed along it. Then
// the tasks' forests are merged, as many at a time as fit.
//
// It takes O(log p) rounds, two for each contraction. Each moves O(N/p) rows per task, whatever
// the degrees. See Dehne et al., Algorithmica 33 (2002), §4.1.
func MinimumForest(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) Forest {
	scope := m.Scope()
	f := contractLightest(m, edges)
	for !f.rest.fitsLastTask(m) {
		f = mergeForests(m, f)
	}
	return partition.Return(scope, finishForest(m, f))
}

// partialForest is the edges chosen so far, and the graph that is left.
type partialForest struct {
	input    partition.Table[graph.WeightedEdge]
	chosen   []partition.Table[uint32]
	rest     remainder
	vertices int64 // of the input, once a contraction has counted them
}

// contractLightest contracts until the vertices fit a task several times over, which merging needs.
func contractLightest(m *partition.Machine, edges partition.Table[graph.WeightedEdge]) partialForest {
	scope, homes := m.Scope(), edges.Parts()
	f := partialForest{input: edges, rest: remainder{Input: edges}}
	if alone.Fits(m, edges.Rows(), ForestBytes) {
		return f
	}
	for depth, tasks := 0, homes; ; depth++ {
		offered := offerLightest.Run(m, tasks, forestArgs{f.rest, homes, depth, m.Tasks(2*f.rest.rows(), pickBytes)})
		f.chosen, f.rest = append(f.chosen, offered.Chosen), remainder{Links: offered.Links}
		scope.Keep(offered, f)
		if depth > 0 && alone.Fits(m, f.rest.rows(), ForestBytes) {
			return partition.Return(scope, f)
		}
		owners := m.TasksFor(offered.Offers.Parts(), offered.Offers.Largest(), pickBytes)
		picked := pickLightest.Run(m, owners, pickArgs{offered.Offers, tasks, depth})
		f.rest.Verdicts, f.rest.Offered, f.vertices = picked.Verdicts, offered.Offered, max(f.vertices, int64(picked.Vertices))
		scope.Keep(f)
		if alone.Fits(m, 2*int64(picked.Vertices), ForestBytes) {
			return f
		}
		tasks = m.TasksFor(f.rest.parts(), f.rest.largest(), ForestBytes)
	}
}

// fitsLastTask is false for an input of several parts even if it fits, so that several cores read it.
func (r remainder) fitsLastTask(m *partition.Machine) bool {
	return r.parts() <= 1 || r.Links.Parts() > 0 && alone.Fits(m, r.rows(), ForestBytes)
}

// mergeForests gives each task as many consecutive parts as fit, and from the second merge on at least two.
func mergeForests(m *partition.Machine, f partialForest) partialForest {
	tasks := m.TasksFor(f.rest.parts(), f.rest.largest(), ForestBytes)
	if f.rest.Merged {
		tasks = min(tasks, (f.rest.parts()+1)/2)
	}
	merged := mergeStep.Run(m, tasks, forestArgs{Graph: f.rest, Homes: f.input.Parts()})
	m.Release(f.rest.Links, f.rest.Verdicts, f.rest.Offered)
	f.chosen, f.rest = append(f.chosen, merged.Chosen), remainder{Links: merged.Links, Merged: true}
	return f
}

// finishForest solves the rest in one task, and picks all the chosen edges out of the input.
func finishForest(m *partition.Machine, f partialForest) Forest {
	last := lastForest.Run(m, 1, forestArgs{Graph: f.rest, Homes: f.input.Parts()})
	all := primitive.Union(append(f.chosen, last.Chosen)...)
	return Forest{spanning.Chosen(withoutWeights.Of(f.input), all), max(f.vertices, int64(last.Vertices))}
}

type forestArgs struct {
	Graph         remainder
	Homes         int // the input's parts
	Depth, Owners int
}

type forestOut struct {
	Links partition.Table[link]
	// Chosen are the forest's edges, each sent to its part of the input as its index there.
	Chosen   partition.Table[uint32]
	Offers   partition.Table[offer]
	Offered  partition.Table[offered]
	Vertices partition.Sum
}

var mergeStep = partition.Define("forest.merge", func(t *partition.Task, in forestArgs, out *forestOut) {
	out.Links.Put(t, in.Graph.localForest(t, out.Chosen.Send(t, in.Homes)).withLoners())
})

var lastForest = partition.Define("forest.finish", func(t *partition.Task, in forestArgs, out *forestOut) {
	chosen := out.Chosen.Send(t, in.Homes)
	f := in.Graph.localForest(t, chosen)
	for i := range f.links {
		f.links[i].Choose(chosen)
	}
	out.Vertices.Add(len(f.vertices))
})

var withoutWeights = partition.DefineMap("forest.edges", func(out []graph.InputEdge, edges []graph.WeightedEdge) []graph.InputEdge {
	for i := range edges {
		out = append(out, edges[i].InputEdge)
	}
	return out
})
