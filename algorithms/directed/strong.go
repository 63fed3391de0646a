// Package directed finds strong components and topological orders.
//
// Both go the same way when a graph does not fit one task. It is laid out in regions, which keep
// neighbours together. Each region reduces its arcs to a summary, which says no more than how its
// border vertices reach each other. The summaries form a much smaller graph, which is solved in turn,
// and the answers at its border settle each region. A long path thus costs no more rounds than a short
// one. Only where summaries do not shrink do waves pass between regions, a round for each crossing.
package directed

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/digraph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const inputBytes = regions.PartBytes

// InputBytes is the memory for each arc in a part of this package's inputs. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func InputBytes() int { return inputBytes }

// strongCopyBytes is a region's memory for each copy of a vertex, with half of that for an arc.
const strongCopyBytes = 72

// Components is the result of [Strong]. Its tables are in no useful order, and their Rows are exact.
type Components struct {
	connectivity.Components
	// Condensation has an arc for each pair of different components that the graph's arcs join.
	Condensation partition.Table[graph.Edge]
}

// Strong names every vertex after the smallest vertex of its strong component. An edge is an arc
// from U to V. Repeats change nothing, and a self-loop only makes its vertex exist.
//
// Tasks first merge the cycles among their own arcs, which leaves little of a dense graph. If the
// rest fits one task, that is two or three rounds in all. Otherwise each of O(log p) levels of
// summaries takes a layout and five rounds. A level whose summaries keep over half of its arcs first
// cuts arcs between components, in O(log n) expected phases whose rounds follow the graph's depth
// in regions. Every round moves O(N/p) rows per task, and no task holds more, whatever the degrees.
func Strong(m *partition.Machine, arcs partition.Table[graph.Edge]) Components {
	return strongProblem{Arcs: arcs, Vertices: 2 * arcs.Rows(), Full: true}.solve(m)
}

// strongProblem is the input, or a summary.
type strongProblem struct {
	Arcs partition.Table[graph.Edge]
	// Vertices is about the most that there are. If they were Counted, it is close.
	Vertices int64
	Counted  bool
	// Without Full, only the members are wanted, and any vertex of a component may name it.
	Full bool
}

func (g strongProblem) solve(m *partition.Machine) Components {
	if g.Arcs.Rows() == 0 {
		return Components{}
	}
	scope := m.Scope()
	if g = thin(m, g); g.fits(m) {
		return partition.Return(scope, g.solveWhole(m))
	}
	layout := regions.Lay(m, regions.Unweighted.Of(g.Arcs), regions.Options{Vertices: g.Vertices, VertexBytes: strongCopyBytes})
	scope.Keep(layout)
	summary := summariseCycles(m, layout)
	labels := summary.problem(m).labels(m)
	return partition.Return(scope, settleComponents(m, layout, labelBorders(m, summary.Borders, labels), g.Full))
}

// labels returns the members, in parts that suit a join.
func (g strongProblem) labels(m *partition.Machine) partition.Table[labelled] {
	members := g.solve(m).Members
	if members.Stored() {
		members = inParts(m, members)
	}
	return asLabels.Of(members)
}

func (g strongProblem) fits(m *partition.Machine) bool {
	return fitsOneTask(m, g.Vertices, digraph.CondenserVertexBytes, g.Arcs.Rows(), digraph.CondenserArcBytes)
}

// fitsOneTask reports whether one task should hold so many vertices and arcs.
func fitsOneTask(m *partition.Machine, vertices int64, vertexBytes int, arcs int64, arcBytes int) bool {
	const unit = 64
	bytes := vertices*int64(vertexBytes) + arcs*int64(arcBytes)
	return bytes/unit <= m.Capacity(unit) && alone.Streams(m, vertices, vertexBytes, arcs)
}

// inParts divides a stored table as inputBytes asks.
func inParts[T any](m *partition.Machine, rows partition.Table[T]) partition.Table[T] {
	return primitive.Evenly(rows, m.Tasks(rows.Rows(), inputBytes))
}
