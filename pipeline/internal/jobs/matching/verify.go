package matching

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

type (
	barrierRow struct{ Vertex int64 }
	// listedRow is a row of the input, and whether the matching has it.
	listedRow = verify.Joined[graph.WeightedEdge, graph.InputEdge]
	// taker is the edge of the matching at a vertex.
	taker struct{ Vertex, Row, Weight, Edges int64 }
	// withTakers is a row of the input, with the takers of its two ends.
	withTaker  = verify.Joined[graph.WeightedEdge, taker]
	withTakers = verify.Joined[withTaker, taker]
)

func takenVertex(t *taker) int64 { return t.Vertex }
func edgeOf(e *withTakers) int64 { return e.Row.Row.Row }
func isLoop(e *withTakers) bool  { return e.Row.Row.U == e.Row.Row.V }

// precedes reports whether the greedy order has a taker no later than an edge.
func (t *taker) precedes(e *graph.WeightedEdge) bool {
	return t.Edges > 0 && (t.Weight > e.Weight || t.Weight == e.Weight && t.Row <= e.Row)
}

var (
	matchingTable = job.DefineStored[verify.ListedEdge]("matching", "matching")
	barrierTable  = job.DefineStored[barrierRow]("matching", "barrier")

	findListed = verify.DefineJoin("matching.listed", func(e *graph.WeightedEdge) int64 { return e.Row }, verify.RowOf)
	asTakers   = verify.DefineMap("matching.takers", func(out []taker, e *listedRow) []taker {
		if !e.Found {
			return out
		}
		return append(out, taker{e.Row.U, e.Row.Row, e.Row.Weight, 1}, taker{e.Row.V, e.Row.Row, e.Row.Weight, 1})
	})
	takersByVertex = verify.DefineGrouping("matching.by-vertex", takenVertex, func(into, later *taker) { into.Edges += later.Edges })
	takerRules     = verify.DefineRules("matching.disjoint", verify.AVertex, takenVertex,
		verify.That("no two edges of the matching meet", func(t *taker) bool { return t.Edges == 1 }))

	findSrcTaker = verify.DefineJoin("matching.src", func(e *graph.WeightedEdge) int64 { return e.U }, takenVertex)
	findDstTaker = verify.DefineJoin("matching.dst", func(e *withTaker) int64 { return e.Row.V }, takenVertex)
	maximalRules = verify.DefineRules("matching.maximal", verify.AnEdge, edgeOf,
		verify.That("the matching is maximal: every edge has a matched end", func(e *withTakers) bool { return isLoop(e) || e.Found || e.Row.Found }))
	greedyRules = verify.DefineRules("matching.greedy", verify.AnEdge, edgeOf,
		verify.That("the matching is the greedy one: every other edge meets one of it that comes earlier", func(e *withTakers) bool {
			return isLoop(e) || e.Entry.precedes(&e.Row.Row) || e.Row.Entry.precedes(&e.Row.Row)
		}))
	mergedRules = verify.DefineRules("matching.merged", verify.AnEdge, edgeOf,
		verify.That("a matched pair has the first of its rows of that weight", func(e *withTakers) bool {
			samePair := !isLoop(e) && e.Found && e.Row.Found && e.Entry.Row == e.Row.Entry.Row
			return !samePair || e.Entry.Weight != e.Row.Row.Weight || e.Entry.Row <= edgeOf(e)
		}))
)

func check(c *verify.Checker) {
	listed, barrier := verify.AsListedEdges.Of(matchingTable.Read(c.Audit, verify.RowBytes)), barrierTable.Read(c.Audit, verify.RowBytes)
	c.RequireRows(listed, c.Rows())
	edges := inputs.WeightedEdges(c.Input, c.Tasks(c.Main().Count()), false)
	rows := findListed.Of(c, edges, listed)
	requireMaximal(c, edges, takersByVertex.Of(c, asTakers.Expanding(rows, 2)))
	vertices := c.ShapeOf(c.WithVertices(c.Rows())).Vertices
	if c.Has(maximum) {
		requireBarrier(c, barrier, listed.Rows(), vertices)
	} else {
		c.RequireCount("there is no barrier without --maximum", barrier.Rows(), 0)
	}
	if c.Has(maximum) && c.Has(inputs.Weight) {
		requireHeaviest(c, rows)
	}
	c.RequireSummary("edges", listed.Rows())
	c.RequireSummary("vertices", vertices)
	c.RequireSummary("perfect", 2*listed.Rows() == vertices)
}

func requireMaximal(c *verify.Checker, edges partition.Table[graph.WeightedEdge], takers partition.Table[taker]) {
	defer c.M.Scope().Keep()
	takerRules.Require(c, takers)
	ends := findDstTaker.Of(c, findSrcTaker.Of(c, edges, takers), takers)
	maximalRules.Require(c, ends)
	if c.Has(inputs.Weight) && !c.Has(maximum) {
		greedyRules.Require(c, ends)
	} else if !inputs.Parallel(c.Settings) {
		mergedRules.Require(c, ends)
	}
}

var (
	asBarred = partition.DefineEach("verify.matching.barred", func(r *barrierRow) verify.Member { return verify.Member{Vertex: r.Vertex} })
	// An edge to the barrier becomes a self-loop, so that its other end still exists.
	outsideBarrier = verify.DefineMap("matching.outside", func(out []graph.Edge, e *verify.Labelled) []graph.Edge {
		switch u, v := e.Row.Row.U, e.Row.Row.V; {
		case e.Row.Found && e.Found:
			return out
		case e.Row.Found:
			return append(out, graph.Edge{U: v, V: v})
		case e.Found:
			return append(out, graph.Edge{U: u, V: u})
		default:
			return append(out, graph.Edge{U: u, V: v})
		}
	})
	countOdd = verify.DefineCensus("matching.odd", func(t verify.Tally, k *verify.Class) { t.Count(0, k.Size%2 == 1) })
)

// requireBarrier tests the formula of Tutte and Berge. Each odd component of the graph without the
// barrier has a vertex that is unmatched, or matched into the barrier.
func requireBarrier(c *verify.Checker, barrier partition.Table[barrierRow], edges, vertices int64) {
	defer c.M.Scope().Keep()
	members, _ := c.Components(outsideBarrier.Of(c.Label(c.WithVertices(c.Rows()), asBarred.Of(barrier))))
	c.RequireCount("the barrier has distinct vertices of the input", barrier.Rows(), vertices-members.Rows())
	odd := countOdd.Of(c, verify.ClassesByName.Of(c, verify.AsClasses.Of(members))).Sum(0)
	most := (vertices + barrier.Rows() - odd) / 2
	c.Require("the barrier proves that no matching has more edges", edges == most, "the matching has %d, and the barrier allows %d", edges, most)
}
