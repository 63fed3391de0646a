package paths

import (
	"cmp"
	"math"

	"github.com/cgmjob/cgmjob/algorithms/directed"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/culprit"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/regions"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/search"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/semiring"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Semiring says how the weights of all the paths between two vertices make one value.
type Semiring string

// The semirings. A value has the type of the weights, unless stated.
const (
	// Hops is the fewest arcs, an integer.
	Hops Semiring = "hops"
	// Shortest is the least sum, of finite weights that are not negative.
	Shortest Semiring = "shortest"
	// Widest is the greatest minimum, of any weights but the least int64.
	Widest Semiring = "widest"
	// Reliable is the greatest product, of weights from 0 to 1. It is a float.
	Reliable Semiring = "reliable"
	// Total is the sum of the products, of finite weights but the least int64. The graph must have no cycle.
	Total Semiring = "total"
)

// kinds has each semiring for integers, and for floats.
var kinds = map[Semiring][2]semiring.Kind{
	Hops:     {semiring.Hops, semiring.Hops},
	Shortest: {semiring.IntSum, semiring.FloatSum},
	Widest:   {semiring.IntWidest, semiring.FloatWidest},
	Reliable: {semiring.Reliable, semiring.Reliable},
	Total:    {semiring.IntTotal, semiring.FloatTotal},
}

func (s Semiring) kind(g Graph) semiring.Kind {
	if g.Float {
		return kinds[s][1]
	}
	return kinds[s][0]
}

// ClosureQuery says which pairs [Closure] finds.
type ClosureQuery struct {
	// Semiring is Hops if empty.
	Semiring Semiring
	// Sources, which may repeat, are the first vertices of the pairs.
	Sources partition.Table[int64]
	// FromAll makes every vertex a source, in place of Sources.
	FromAll bool
	// MaxRows is the most pairs that there may be, or 0 for any number.
	MaxRows int64
}

// Pair is two different vertices that a path joins, and the [Semiring]'s value of all such paths.
type Pair struct{ Src, Dst, Value int64 }

// fewSources are searched from side by side, when the graph is in regions.
const fewSources = 16

// Closure returns the pairs that a directed path joins, in no useful order. Its Rows is exact. It refuses a
// source that is no vertex, a weight that the semiring does not take, a value that overflows, and under
// Total any cycle. It refuses more than MaxRows pairs, having stored no more than a small multiple of that.
// Floats may differ in their last digits between partition counts.
//
// If the graph fits a task, every task searches it from its share of the sources, in at most six
// rounds. From few sources, a larger one is searched as by [Nearest]. Otherwise sparse matrix
// products extend the paths by strides that double, in O(log depth) products of four or five rounds. Each
// moves O(rows/p) per task, and no task holds more, whatever the degrees. See Eppstein and Galil,
// "Parallel algorithmic techniques for combinatorial computation" (1988), §4.2.
func Closure(m *partition.Machine, g Graph, q ClosureQuery) partition.Table[Pair] {
	q.Semiring, q.MaxRows = cmp.Or(q.Semiring, Hops), cmp.Or(q.MaxRows, math.MaxInt64)
	if _, known := kinds[q.Semiring]; !known {
		m.Fail(fault.Inputf("there is no semiring %q", q.Semiring))
	}
	if q.FromAll {
		q.Sources = partition.Table[int64]{}
	}
	scope, c := m.Scope(), closing{q, q.Semiring.kind(g)}
	if q.Semiring == Total {
		refuseCycles(m, g)
		scope.Keep()
	}
	arcs := g.labelled(c.Kind)
	o := survey(m, arcs, regions.Options{Weights: q.Semiring != Hops, Reverse: true, VertexBytes: search.BytesPerVertex, Marked: q.Sources})
	var found closed
	switch {
	case o.Fits(m, arcs.Rows()):
		found = c.searchEach(m, regions.Lay(m, arcs, o))
	case !q.FromAll && q.Sources.Rows() <= fewSources && q.Semiring != Total:
		o.Reverse = false
		found = c.floodEach(m, regions.Lay(m, arcs, o))
	default:
		found = c.multiply(m, arcs)
	}
	c.refuseBeyond(m, found.Pairs.Rows())
	found.Overflow.Refuse(m, "the value of the paths to vertex %s is too large for 64 bits: scale the weights down")
	return partition.Return(scope, primitive.Evenly(found.Pairs, m.Tasks(found.Pairs.Rows(), inputBytes)))
}

type closing struct {
	ClosureQuery
	Kind semiring.Kind
}

// refuseBeyond ends the job if there are known to be at least so many pairs, and those are too many.
func (c closing) refuseBeyond(m *partition.Machine, pairs int64) {
	if pairs > c.MaxRows {
		m.Fail(fault.Inputf("the closure has at least %d rows, and --max-rows is %d: raise it, or start from fewer vertices with --sources", pairs, c.MaxRows))
	}
}

type closed struct {
	Pairs    partition.Table[Pair]
	Overflow culprit.Vertex
}

// keeper returns the function that adds a pair to the task's part.
func (out *closed) keeper(t *partition.Task, kind semiring.Kind) func(src, dst int64, label uint64) {
	kept, ring := out.Pairs.Keep(t), kind.Ring()
	return func(src, dst int64, label uint64) {
		if ring.Overflows && label == semiring.Overflow {
			out.Overflow.Blame(dst)
		}
		kept.Add(Pair{src, dst, ring.Value(label)})
	}
}

var unweighted = partition.DefineEach("closure.arc-ends", func(a *Arc) graph.Edge { return graph.Edge{U: a.U, V: a.V} })

// firstStops are the vertices at positions 0 and 1 of a cycle.
type firstStops struct{ Vertices [2]partition.Sum }

var readStops = partition.Define("closure.cycle", func(t *partition.Task, cycle partition.Table[directed.Stop], out *firstStops) {
	for stops := range cycle.Scan(t) {
		for _, stop := range stops {
			if stop.Position < 2 {
				out.Vertices[stop.Position] = partition.Sum(stop.Vertex)
			}
		}
	}
})

func refuseCycles(m *partition.Machine, g Graph) {
	if cycle := directed.Order(m, unweighted.Of(g.Arcs), partition.Table[int64]{}).Cycle; cycle.Rows() > 0 {
		stops := readStops.Run(m, cycle.Parts(), cycle).Vertices
		m.Fail(&graph.ArcFlaw{
			U: int64(stops[0]), V: int64(stops[min(cycle.Rows()-1, 1)]),
			Format: "--semiring total cannot add up the paths round a cycle, and the arc from %s to %s lies on one; toposort lists a whole cycle",
		})
	}
}
