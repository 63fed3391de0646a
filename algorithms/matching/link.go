package matching

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/prices"
	"github.com/cgmjob/cgmjob/partition"
)

// link is an edge whose weight has room for sums.
type link struct {
	graph.InputEdge
	Weight int128.Int
}

// outranks orders links with the same ends.
func outranks(weight int128.Int, row int64, otherWeight int128.Int, otherRow int64) bool {
	return otherWeight.Less(weight) || weight == otherWeight && row < otherRow
}

// asFloat reverses the order in which a float weight arrives.
func asFloat(order int64) float64 {
	return math.Copysign(math.Float64frombits(uint64(max(order, -order))), float64(order))
}

// magnitude is that of a link that still has a float's order for its weight, and is such an order too.
func magnitude(weight int128.Int) int64 { return max(int64(weight.Low), -int64(weight.Low)) }

func scaled(weight int128.Int, largest int64) int128.Int {
	return prices.FloatWorth(asFloat(int64(weight.Low)), asFloat(largest))
}

var (
	asLinks         = partition.DefineEach("matching.links", func(e *graph.WeightedEdge) link { return link{e.InputEdge, int128.Of(e.Weight)} })
	asIntegerLinks  = partition.DefineEach("matching.integer-links", func(e *graph.WeightedEdge) link { return link{e.InputEdge, prices.IntegerWorth(e.Weight)} })
	asWeightedEdges = partition.DefineEach("matching.weighted-edges", func(l *link) graph.WeightedEdge {
		return graph.WeightedEdge{InputEdge: l.InputEdge, Weight: int64(l.Weight.Low)}
	})
	withoutWeights = partition.DefineEach("matching.without-weights", func(e *graph.WeightedEdge) graph.InputEdge { return e.InputEdge })
	asPlainLinks   = partition.DefineMap("matching.plain-links", func(out []link, edges []graph.InputEdge) []link {
		for i := range edges {
			out = append(out, link{InputEdge: edges[i]})
		}
		return out
	})
	finiteEdges = partition.DefineView("matching.finite-edges", func(t *partition.Task, in partition.Table[graph.WeightedEdge], part int, emit func([]graph.WeightedEdge)) {
		for edges := range in.ScanPart(t, part) {
			for _, e := range edges {
				if e.U != e.V && !(math.Abs(asFloat(e.Weight)) <= math.MaxFloat64) {
					t.Fail(fault.Inputf("the weight of edge %d is not finite, and --maximum adds weights up: give it a large number instead", e.Row))
				}
			}
			emit(edges)
		}
	})

	endsOfLinks  = defineMap("matching.link-ends", func(out []int64, l *link) []int64 { return append(out, l.U, l.V) })
	tailsOfLinks = partition.DefineEach("matching.link-tails", func(l *link) int64 { return l.U })
	rowsOfLinks  = partition.DefineEach("matching.link-rows", func(l *link) int64 { return l.Row })
	edgesOfLinks = partition.DefineEach("matching.link-edges", func(l *link) graph.Edge { return graph.Edge{U: l.U, V: l.V} })
)
