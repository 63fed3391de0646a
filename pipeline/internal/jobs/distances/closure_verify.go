package distances

import (
	"github.com/cgmjob/cgmjob/algorithms/directed"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/paths"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// The check extends each source and each listed pair by every arc, once. Each such offer must be to a
// listed pair. Under total, a pair's offers must add up to its value. Otherwise none may beat it, and
// a chain of offers that tie must lead to it from a source.

type pairRow struct{ Src, Dst, Value int64 }

// noPair is the place of a source among the pairs, as the path without arcs.
const noPair = -1

// fan is a pair, or a source, with a range of the sorted arcs that leave its end.
type fan struct{ Src, End, Place, First, Count int64 }

// blades is how many pieces a fan is cut into in one round.
const blades = 16

// offer is a pair's value, and what an arc makes of the value Before it, at the place From.
type offer struct {
	Src, Place, Value    int64
	From, Before, Weight int64
}

var (
	closureTable = job.DefineStored[pairRow]("closure", "closure")

	pairOrder = verify.DefineOrder("closure.order", func(r *pairRow) primitive.Key { return primitive.Key{r.Src, r.Dst} })
	pairRules = verify.DefineRules("closure.pairs", aStart, func(s *verify.Step[pairRow]) int64 { return s.Row.Src },
		verify.That("each pair is of different vertices, and is listed once", func(s *verify.Step[pairRow]) bool {
			return s.Row.Src != s.Row.Dst && (s.Index == 0 || s.Before.Src != s.Row.Src || s.Before.Dst != s.Row.Dst)
		}))
	sortedPairs = partition.DefineEach("verify.closure.sorted-pairs", func(s *verify.Step[pairRow]) pairRow { return s.Row })
	pairPlaces  = partition.DefineEach("verify.closure.places", func(s *verify.Step[pairRow]) verify.Fact {
		return verify.Fact{A: s.Row.Src, B: s.Row.Dst, C: s.Index}
	})
	pairFans = partition.DefineEach("verify.closure.pair-fans", func(s *verify.Step[pairRow]) fan {
		return fan{Src: s.Row.Src, End: s.Row.Dst, Place: s.Index}
	})
	sourceFans = partition.DefineEach("verify.closure.source-fans", func(v *int64) fan { return fan{Src: *v, End: *v, Place: noPair} })

	// The arcs are sorted as pairs, with their weights for values.
	arcsAsPairs = partition.DefineEach("verify.closure.arcs", func(a *paths.Arc) pairRow { return pairRow{a.U, a.V, a.Weight} })
	arcRanges   = partition.DefineEach("verify.closure.ranges", func(s *verify.Step[pairRow]) fan { return fan{End: s.Row.Src, First: s.Index, Count: 1} })
	joinRanges  = verify.DefineGrouping("closure.join-ranges", fanEnd, func(into, later *fan) {
		into.First, into.Count = min(into.First, later.First), into.Count+later.Count
	})
	tails     = partition.DefineEach("verify.closure.tails", fanEnd)
	findRange = verify.DefineJoin("closure.find-range", fanEnd, fanEnd)
	openFans  = verify.DefineMap("closure.open", func(out []fan, f *verify.Joined[fan, fan]) []fan {
		if !f.Found {
			return out
		}
		return append(out, fan{f.Row.Src, f.Row.End, f.Row.Place, f.Entry.First, f.Entry.Count})
	})
	widestFan = verify.DefineCensus("closure.widest", func(t verify.Tally, f *fan) { t.Largest.Observe(f.Count) })
	cutFans   = verify.DefineMap("closure.cut", func(out []fan, f *fan) []fan {
		for size, at := (f.Count+blades-1)/blades, int64(0); at < f.Count; at += size {
			out = append(out, fan{f.Src, f.End, f.Place, f.First + at, min(size, f.Count-at)})
		}
		return out
	})
	// A path back to its start improves nothing.
	followArcs = primitive.DefineGather("verify.closure.follow",
		func(wanted []int64, f *fan) []int64 { return append(wanted, f.First) },
		func(out []verify.Fact, f *fan, arc []pairRow) []verify.Fact {
			if arc[0].Dst == f.Src {
				return out
			}
			return append(out, verify.Fact{A: f.Src, B: arc[0].Dst, C: arc[0].Value, D: f.Place})
		})
	listedRules = verify.DefineRules("closure.listed", aStart, func(f *verify.Fact) int64 { return f.A },
		verify.That("every pair that a path joins is listed", func(f *verify.Fact) bool { return f.Found }))
	asOffers = primitive.DefineGather("verify.closure.offers",
		func(wanted []int64, f *verify.Fact) []int64 { return append(wanted, f.Got, max(f.D, 0)) },
		func(out []offer, f *verify.Fact, pairs []pairRow) []offer {
			return append(out, offer{f.A, f.Got, pairs[0].Value, f.D, pairs[1].Value, f.C})
		})

	aStart = verify.Named("a pair from vertex")
)

func fanEnd(f *fan) int64 { return f.End }

func checkClosure(c *verify.Checker) {
	g, sources := read(c.M, c.Input, c.Parts(c.M, verify.RowBytes))
	a := arithmetic{semiringOf(c.Settings), floatValues(c.Input), !g.Float}
	requireType(c, "closure", "value", a.Float)
	pairs := pairOrder.Of(c, closureTable.Read(c.Audit, verify.RowBytes))
	pairRules.Require(c, pairs)
	scope := c.M.Scope()
	offers := partition.Return(scope, makeOffers(c, g, sources, pairs))
	if a.Semiring == paths.Total {
		requireTotals(c, judgedOffers.Of(offerArgs{a, offers}, offers.Parts(), offers.Rows()), pairs.Rows())
		requireNoCycle(c, g)
	} else {
		requireBest(c, judgedOffers.Of(offerArgs{a, offers}, offers.Parts(), offers.Rows()), pairs.Rows())
	}
	c.RequireSummary("pairs", pairs.Rows())
	if a.Float && a.Semiring != paths.Widest {
		c.Leave("errors below 1e-9 of a value at any one edge, which can add up along a path")
	}
}

// makeOffers joins the pairs to the arcs. A fan is cut up over several rounds, so that a hub swamps no task.
func makeOffers(c *verify.Checker, g paths.Graph, sources partition.Table[int64], pairs partition.Table[verify.Step[pairRow]]) partition.Table[offer] {
	arcs := pairOrder.Of(c, arcsAsPairs.Of(g.Arcs))
	ranges := joinRanges.Of(c, arcRanges.Of(arcs))
	if sources = verify.DistinctVertices.Of(c, sources); !hasSources(c.Settings) {
		sources = tails.Of(ranges)
	}
	scope := c.M.Scope()
	fans := verify.Settle(c, openFans.Of(findRange.Of(c, verify.Union(pairFans.Of(pairs), sourceFans.Of(sources)), ranges)))
	if fans.Rows() == 0 {
		return partition.Table[offer]{}
	}
	for most := int64(widestFan.Of(c, fans).Largest); most > 1; most = (most + blades - 1) / blades {
		fans = partition.Return(scope, verify.Settle(c, cutFans.Expanding(fans, blades)))
	}
	steps := partition.Return(scope, verify.Settle(c, followArcs.Run(c.M, fans, primitive.Store(c.M, sortedPairs.Of(arcs)))))
	if steps = partition.Return(scope, c.MatchFacts(steps, pairPlaces.Of(pairs))); steps.Rows() == 0 {
		return partition.Table[offer]{}
	}
	listedRules.Require(c, steps)
	return verify.Settle(c, asOffers.Run(c.M, steps, primitive.Store(c.M, sortedPairs.Of(pairs))))
}

type offerArgs struct {
	Arithmetic arithmetic
	Offers     partition.Table[offer]
}

// verdict compares an offer with its pair's value. Under total it has the product instead.
type verdict struct {
	Src, From, Place, Value int64
	Sum                     sum
	Beats, Ties, Float      bool
}

var judgedOffers = partition.DefineView("verify.closure.judge", func(t *partition.Task, in offerArgs, part int, emit func([]verdict)) {
	var verdicts []verdict
	for offers := range in.Offers.ScanPart(t, part) {
		verdicts = verdicts[:0]
		for i := range offers {
			verdicts = append(verdicts, in.Arithmetic.judge(offers[i]))
		}
		emit(verdicts)
	}
})

func (a arithmetic) judge(o offer) verdict {
	v, value, ok := verdict{Src: o.Src, From: o.From, Place: o.Place, Value: o.Value, Float: a.Float}, a.weight(o.Weight), true
	switch {
	case a.Semiring == paths.Total && o.From == noPair:
		v.Sum = a.product(a.one(), value)
	case a.Semiring == paths.Total:
		v.Sum = a.product(o.Before, value)
	default:
		if o.From != noPair {
			value, ok = a.extend(o.Before, value)
		}
		v.Ties = ok && a.ties(value, o.Value)
		v.Beats = ok && !v.Ties && a.compare(value, o.Value) < 0
	}
	return v
}

func verdictSrc(v *verdict) int64 { return v.Src }

var (
	addOffers = verify.DefineGrouping("closure.add", func(v *verdict) int64 { return v.Place }, func(into, later *verdict) {
		into.Sum = sum{into.Sum.Wrapped + later.Sum.Wrapped, into.Sum.Rough + later.Sum.Rough, into.Sum.Size + later.Sum.Size}
	})
	totalRules = verify.DefineRules("closure.totals", aStart, verdictSrc,
		verify.That("each value is the sum, over the last arcs of its paths, of the weight times the value before", func(v *verdict) bool {
			return arithmetic{Float: v.Float}.agrees(v.Value, v.Sum)
		}))

	bestRules = verify.DefineRules("closure.best", aStart, verdictSrc,
		verify.That("no path is better than its pair's value", func(v *verdict) bool { return !v.Beats }))
	tyingArcs = verify.DefineMap("closure.ties", func(out []paths.Arc, v *verdict) []paths.Arc {
		if v.Ties {
			return append(out, paths.Arc{U: v.From, V: v.Place})
		}
		return out
	})
	onlyNoPair = partition.DefineView("verify.closure.root", func(_ *partition.Task, _ struct{}, _ int, emit func([]int64)) { emit([]int64{noPair}) })
	asRows     = partition.DefineEach("verify.closure.chains", func(r *paths.Reached) distanceRow {
		if r.Root {
			return distanceRow{r.Vertex, r.Distance, r.Source, job.Nullable{Null: true}}
		}
		return distanceRow{r.Vertex, r.Distance, r.Source, job.Nullable{Value: r.Parent}}
	})
)

func requireTotals(c *verify.Checker, verdicts partition.Table[verdict], pairs int64) {
	sums := addOffers.Of(c, verdicts)
	c.RequireCount("a path joins each pair", pairs, sums.Rows())
	totalRules.Require(c, sums)
}

// requireBest has the chains of ties found as the paths of a graph on the pairs. Without them,
// pairs on a cycle could vouch for each other.
func requireBest(c *verify.Checker, verdicts partition.Table[verdict], pairs int64) {
	bestRules.Require(c, verdicts)
	root := onlyNoPair.Of(struct{}{}, 1, 1)
	g := paths.Graph{Arcs: verify.Settle(c, tyingArcs.Of(verdicts)), Vertices: root}
	chains := verify.Settle(c, asRows.Of(paths.Nearest(c.M, g, paths.NearestQuery{Sources: root, Directed: true})))
	c.Certify("a forest of the best paths", func() {
		requireDistances(c, question{Arithmetic: arithmetic{Semiring: paths.Hops}, Arcs: g.Arcs, Sources: root}, chains)
	})
	c.RequireCount("a path with its value joins each pair", pairs, chains.Rows()-1)
}

type (
	placedTail = verify.Joined[paths.Arc, directed.Placed]
	placedArc  = verify.Joined[placedTail, directed.Placed]
)

func placedVertex(p *directed.Placed) int64 { return p.Vertex }

var (
	placeTails  = verify.DefineJoin("closure.tail-levels", func(a *paths.Arc) int64 { return a.U }, placedVertex)
	placeHeads  = verify.DefineJoin("closure.head-levels", func(a *placedTail) int64 { return a.Row.V }, placedVertex)
	risingRules = verify.DefineRules("closure.acyclic", verify.AVertex, func(a *placedArc) int64 { return a.Row.Row.U },
		verify.That("the input has no cycle: every arc leads to a higher level", func(a *placedArc) bool {
			return a.Found && a.Row.Found && a.Row.Entry.Level < a.Entry.Level
		}))
)

// requireNoCycle shows that the sums have only one solution.
func requireNoCycle(c *verify.Checker, g paths.Graph) {
	levels := verify.Settle(c, directed.Order(c.M, unweighted.Of(g.Arcs), partition.Table[int64]{}).Vertices)
	risingRules.Require(c, placeHeads.Of(c, placeTails.Of(c, g.Arcs, levels), levels))
}

var unweighted = partition.DefineEach("verify.closure.unweighted", func(a *paths.Arc) graph.Edge { return graph.Edge{U: a.U, V: a.V} })
