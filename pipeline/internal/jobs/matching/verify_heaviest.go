package matching

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/prices"
	"github.com/cgmjob/cgmjob/internal/weight"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
)

// An edge of a component is three facts: its two ends and its weight. Their B is twice the edge's
// row, and one more if it is matched.
const factsPerEdge = 3

// heldBytes is the check's own memory for each edge of a component.
const heldBytes = 100

var (
	findComponent = verify.DefineJoin("matching.component", func(e *listedRow) int64 { return e.Row.U }, func(m *verify.Member) int64 { return m.Vertex })
	asEdgeFacts   = verify.DefineMap("matching.facts", func(out []verify.Fact, e *verify.Joined[listedRow, verify.Member]) []verify.Fact {
		edge, key := &e.Row.Row, 2*e.Row.Row.Row
		if e.Row.Found {
			key++
		}
		for _, cell := range [factsPerEdge]int64{edge.U, edge.V, edge.Weight} {
			if edge.U != edge.V {
				out = append(out, verify.Fact{A: e.Entry.Component, B: key, C: cell})
			}
		}
		return out
	})
)

type pricingArgs struct {
	Components verify.Groups
	Scale      weight.Scale
}

var aComponent = verify.Named("the component of vertex")

type priced struct {
	BadPrices, Lighter verify.Breaches
	TooLarge           partition.Sum
}

// requireHeaviest has prices made for each component, in one task. If they cover every edge, their
// total bounds the weight of every matching, and this one must reach it.
func requireHeaviest(c *verify.Checker, rows partition.Table[listedRow]) {
	defer c.M.Scope().Keep()
	members, _ := c.Components(verify.WithoutRows.Of(c.Rows()))
	groups := c.Group(verify.Settle(c, asEdgeFacts.Expanding(findComponent.Of(c, rows, members), factsPerEdge)))
	found, which := priceComponents.Run(c.M, groups.Layout.Parts, pricingArgs{groups, inputs.WeightScale(c.Input)}), "any component"
	if found.TooLarge > 0 {
		which += " that fits --memory"
		c.Leave(fmt.Sprintf("the weight of the matching in %d component(s) too large for --memory", found.TooLarge))
	}
	c.Certify("a list of prices", func() { c.RequireNone("they cover every edge", aComponent, found.BadPrices) })
	c.RequireNone("no matching of as many edges is heavier in "+which, aComponent, found.Lighter)
}

var priceComponents = partition.Define("verify.matching.prices", func(t *partition.Task, in pricingArgs, out *priced) {
	mostEdges := min(t.Room()/(prices.FindBytes(0, 1)+heldBytes), math.MaxInt32/4)
	in.Components.Each(t, factsPerEdge*mostEdges, func(first verify.Fact, facts []graph.Edge) {
		g := newComponent(facts, in.Scale)
		if edges := int64(len(g.edges)); facts == nil || prices.FindBytes(int64(g.vertices), edges)+heldBytes*edges > t.Room() {
			out.TooLarge++
		} else if bound, valid := g.bound(prices.Find(g.vertices, g.edges, g.worth)); !valid {
			out.BadPrices.Add(first.A)
		} else if bound.Cmp(g.twiceMatched) != 0 {
			out.Lighter.Add(first.A)
		}
	})
})

// component is a graph on 0..vertices-1, and twice the worth of its matched edges.
type component struct {
	vertices     int
	edges        [][2]int32
	worth        []int128.Int
	twiceMatched *big.Int
}

func newComponent(facts []graph.Edge, scale weight.Scale) component {
	asFloat := func(order int64) float64 { return math.Float64frombits(uint64(scale.Cell(order))) }
	ids, largest := make([]int64, 0, len(facts)/factsPerEdge*2), 0.0
	for edge := range slices.Chunk(facts, factsPerEdge) {
		ids, largest = append(ids, edge[0].V, edge[1].V), max(largest, math.Abs(asFloat(edge[2].V)))
	}
	ids = verify.Distinct(ids)
	g := component{len(ids), make([][2]int32, 0, len(facts)/factsPerEdge), make([]int128.Int, 0, len(facts)/factsPerEdge), new(big.Int)}
	var term big.Int
	for edge := range slices.Chunk(facts, factsPerEdge) {
		worth := prices.IntegerWorth(edge[2].V)
		if scale.Float {
			worth = prices.FloatWorth(asFloat(edge[2].V), largest)
		}
		g.edges, g.worth = append(g.edges, [2]int32{int32(verify.NumberOf(ids, edge[0].V)), int32(verify.NumberOf(ids, edge[1].V))}), append(g.worth, worth)
		if edge[0].U%2 == 1 {
			g.twiceMatched.Add(g.twiceMatched, worth.Twice().Big(&term))
		}
	}
	return g
}

// bound returns the total of the prices, and whether they are valid: none is negative, and those of
// each edge's ends, and of the sets that hold both, add up to at least twice its worth.
func (g component) bound(p prices.List) (total *big.Int, valid bool) {
	var term, factor big.Int
	total, taken := new(big.Int), make([]bool, g.vertices)
	for v, at := range p.Position {
		if taken[at] || p.Vertices[v].High < 0 {
			return nil, false
		}
		taken[at] = true
		total.Add(total, p.Vertices[v].Big(&term))
	}
	for _, s := range p.Sets {
		if s.Price.High < 0 || s.Last < s.First {
			return nil, false
		}
		total.Add(total, term.Mul(s.Price.Big(&term), factor.SetInt64(int64(s.Last-s.First+1)/2)))
	}
	return total, g.coveredBy(p)
}

// coveredBy sweeps the positions. A Fenwick tree adds up the sets that have begun, by where they end.
// No term is negative, so a sum that wraps around is only too small.
func (g component) coveredBy(p prices.List) bool {
	span := func(e int32) (first, last int32) {
		a, b := p.Position[g.edges[e][0]], p.Position[g.edges[e][1]]
		return min(a, b), max(a, b)
	}
	order := make([]int32, len(g.edges))
	for e := range order {
		order[e] = int32(e)
	}
	slices.SortFunc(order, func(a, b int32) int {
		x, _ := span(a)
		y, _ := span(b)
		return cmp.Compare(x, y)
	})
	slices.SortFunc(p.Sets, func(a, b prices.Set) int { return cmp.Compare(a.First, b.First) })
	ending, sets := make([]int128.Int, g.vertices+1), p.Sets
	for _, e := range order {
		first, last := span(e)
		for ; len(sets) > 0 && sets[0].First <= first; sets = sets[1:] {
			for at := int(sets[0].Last) + 1; at > 0; at &= at - 1 {
				ending[at] = ending[at].Add(sets[0].Price)
			}
		}
		sum := p.Vertices[g.edges[e][0]].Add(p.Vertices[g.edges[e][1]])
		for at := int(last) + 1; at <= g.vertices; at += at & -at {
			sum = sum.Add(ending[at])
		}
		if sum.Less(g.worth[e].Twice()) {
			return false
		}
	}
	return true
}
