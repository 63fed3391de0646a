// Package paths finds the best paths from some vertices, and the values of the paths between all pairs.
//
// A weight, a distance and a value are each an int64. If [Graph.Float] is set, it holds the bits
// of a float64, as from math.Float64bits.
package paths

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/semiring"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

const inputBytes = regions.PartBytes

// InputBytes is the memory for each arc in a part of a [Graph]. Pass it to
// [partition.Machine.Tasks] for the number of parts.
func InputBytes() int { return inputBytes }

// Arc leads from U to V. A self-loop only makes its vertex exist, except under [Total].
type Arc struct{ U, V, Weight int64 }

// Graph is a table of arcs, which may repeat. It is read several times.
type Graph struct {
	Arcs partition.Table[Arc]
	// Vertices are more of them, which need have no arc.
	Vertices partition.Table[int64]
	// Float says that the weights are floats.
	Float bool
}

const unknownSource = "the source %s is not a vertex of the input"

type labelArgs struct {
	Graph Graph
	Kind  semiring.Kind
}

// labelled has the arcs with their weights as labels, and a self-loop for each further vertex.
func (g Graph) labelled(kind semiring.Kind) partition.Table[regions.Arc] {
	return labelledView.Of(labelArgs{g, kind}, max(g.Arcs.Parts(), g.Vertices.Parts()), g.Arcs.Rows()+g.Vertices.Rows())
}

var labelledView = partition.DefineView("paths.labelled", func(t *partition.Task, in labelArgs, part int, emit func([]regions.Arc)) {
	ring := in.Kind.Ring()
	for arcs := range in.Graph.Arcs.ScanPart(t, part) {
		for i := 0; i < len(arcs) && in.Kind != semiring.Hops; i++ {
			a := &arcs[i]
			if in.Kind == semiring.Reliable && !in.Graph.Float {
				a.Weight = int64(math.Float64bits(float64(a.Weight)))
			}
			if !in.Kind.Takes(a.Weight) {
				t.Fail(fault.Inputf("an arc has a weight that cannot be combined along a path: weights must be %s", in.Kind.Weights()))
			}
			a.Weight = int64(ring.Label(a.Weight))
		}
		emit(raw.Cast[regions.Arc](arcs))
	}
	var loops []regions.Arc
	for vertices := range in.Graph.Vertices.ScanPart(t, part) {
		loops = loops[:0]
		for _, v := range vertices {
			loops = append(loops, regions.Arc{U: v, V: v})
		}
		emit(loops)
	}
})

// fewArcs are solved sooner than their vertices are counted.
const fewArcs = 1 << 17

// survey returns the options for a graph. Counting the vertices takes a round, and is repaid by a
// hash table of the right size.
func survey(m *partition.Machine, arcs partition.Table[regions.Arc], o regions.Options) regions.Options {
	if arcs.Rows() > fewArcs || !o.Fits(m, arcs.Rows()) {
		o.Vertices = regions.Count(m, arcs)
	}
	return o
}
