// Package trails covers a graph's edges with the fewest trails: walks that use no edge twice.
package trails

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/partition"
)

const inputBytes = 100

// InputBytes is the memory for each edge in a part of a [Graph]. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func InputBytes() int { return inputBytes }

// Graph is what [Euler] takes.
type Graph struct {
	// Edges ascend by Row, which is not negative.
	Edges partition.Table[graph.InputEdge]
	// Directed says that an edge leads from U to V only.
	Directed bool
	// Parallel keeps rows with the same ends apart. Otherwise the first stands for them all.
	Parallel bool
}

// Step is an edge whose U and V point along its trail. Trails, and positions in each, count from 0.
type Step struct {
	graph.InputEdge
	Trail, Position int64
}

// Cover is the result of [Euler].
type Cover struct {
	// Steps ascend by trail and position.
	Steps partition.Table[Step]
	// Trails counts them all, and Closed those that end where they start.
	Trails, Closed int64
}

// Euler puts every edge, self-loops included, on one of the fewest trails. A component whose vertices
// are all balanced is one closed trail, which starts with its first edge. Any other has no closed trail.
//
// It pairs the ends at each vertex, and list ranking finds the open trails and the rings that this
// makes. Rings that meet other trails swap their ways on, along a spanning forest of those meetings,
// and a second ranking numbers the result. No task holds all the edges of a vertex.
//
// It takes one round if the graph fits one task, and otherwise O(log p), each moving O(N/p) rows
// per task, which holds no more. See Eppstein and Galil, Annual Review of Computer Science 3 (1988), §3.2.
func Euler(m *partition.Machine, g Graph) Cover {
	if alone.Fits(m, g.Edges.Rows(), aloneBytes) {
		return coverInOneTask(m, g)
	}
	scope := m.Scope()
	paired := pairEnds(m, g)
	first := rank(m, paired, g.Directed)
	scope.Keep(first)
	if spliced, changed := spliceRings(m, first); changed {
		scope.Keep(spliced)
		return partition.Return(scope, rank(m, spliced, true).number(m))
	}
	return partition.Return(scope, first.number(m))
}
