package directed

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/census"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Placed is a vertex, the most arcs on a path that ends there, and its place by that level and then by vertex.
type Placed struct{ Vertex, Level, Position int64 }

// Stop is a vertex of a cycle. An arc leads from it to the next position, and from the last to 0.
type Stop struct{ Position, Vertex int64 }

// Ordering is the result of [Order]. With a Cycle, the rest is empty. The tables' Rows are exact.
type Ordering struct {
	// Vertices ascend by position.
	Vertices partition.Table[Placed]
	// Levels is one more than the highest level, or 0 without vertices.
	Levels int64
	// Cycle has no rows if the graph has no cycle.
	Cycle partition.Table[Stop]
}

// Order sorts a graph topologically, or finds one simple cycle. An edge is an arc from U to V, and a
// self-loop is a cycle. The vertices exist even if no arc has them.
//
// A graph that fits one task takes two rounds, and a self-loop one. Otherwise each of O(log p) levels
// of summaries takes a layout and four rounds. A level whose summaries keep over half of its arcs is
// solved by waves instead, in two rounds for each time that a longest path passes between regions. A cycle that
// lies within no region takes O(log p) more levels. Every round moves O(N/p) rows per task,
// and no task holds more, whatever the degrees. See Kahn, "Topological sorting of large networks" (1962).
func Order(m *partition.Machine, arcs partition.Table[graph.Edge], vertices partition.Table[int64]) Ordering {
	g := levelProblem{Arcs: primitive.Union(asSteps.Of(arcs), asFloors.Of(vertices)), Input: true}
	if g.Arcs.Rows() == 0 {
		return Ordering{}
	}
	scope := m.Scope()
	seen := surveyStep.Run(m, min(g.Arcs.Parts(), m.Tasks(g.Arcs.Rows(), streamedBytes)), g.Arcs)
	if seen.Loop.Count > 0 {
		return Ordering{Cycle: loopView.Of(int64(seen.Loop.Smallest), 1, 1)}
	}
	g.Vertices = min(seen.Vertices.Most(), 2*g.Arcs.Rows())
	found := g.solve(m)
	switch {
	case found.Cycle.Rows() > 0:
		return partition.Return(scope, Ordering{Cycle: found.Cycle})
	case found.Blockers.Rows() > 0:
		scope.Keep(found.Blockers)
		return partition.Return(scope, Ordering{Cycle: traceCycle(m, found.Blockers)})
	case !g.fits(m):
		scope.Keep(found.Levels)
		found.Levels = primitive.Store(m, byLevel.Run(m, inParts(m, found.Levels), 0))
	}
	layout := primitive.Spread(m, found.Levels.Rows(), inputBytes)
	placed := placedView.Of(placedArgs{found.Levels, layout}, layout.Parts, layout.Rows)
	return partition.Return(scope, Ordering{Vertices: placed, Levels: int64(found.Highest) + 1})
}

var (
	asSteps = partition.DefineMap("toposort.arcs", func(out []regions.Arc, arcs []graph.Edge) []regions.Arc {
		for _, a := range arcs {
			out = append(out, regions.Arc{U: a.U, V: a.V, Weight: 1})
		}
		return out
	})
	asFloors = partition.DefineEach("toposort.vertices", func(v *int64) regions.Arc { return regions.Arc{U: *v, V: *v} })
	byLevel  = primitive.DefineSort("toposort.positions", func(v *labelled) primitive.Key { return primitive.Key{v.Label, v.Vertex} })
	loopView = partition.DefineView("toposort.loop", func(_ *partition.Task, vertex int64, _ int, emit func([]Stop)) {
		emit([]Stop{{0, vertex}})
	})
)

type survey struct {
	Vertices census.Sketch
	Loop     culprit.Vertex
}

var surveyStep = partition.Define("toposort.survey", func(t *partition.Task, arcs partition.Table[regions.Arc], out *survey) {
	for batch := range arcs.Scan(t) {
		for _, a := range batch {
			out.Vertices.Observe(a.U)
			if out.Vertices.Observe(a.V); a.U == a.V && a.Weight > 0 {
				out.Loop.Blame(a.U)
			}
		}
	}
})

type placedArgs struct {
	Sorted partition.Table[labelled]
	Layout primitive.Even
}

var placedView = partition.DefineView("toposort.placed", func(t *partition.Task, in placedArgs, part int, emit func([]Placed)) {
	position, end := in.Layout.Span(part)
	var batch [partition.BatchRows]Placed
	for _, rows := range in.Sorted.Slice(t, position, end) {
		for i, v := range rows {
			batch[i] = Placed{v.Vertex, v.Label, position + int64(i)}
		}
		position += int64(len(rows))
		emit(batch[:len(rows)])
	}
})
