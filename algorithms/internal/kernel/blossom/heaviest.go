package blossom

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/prices"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// The memory that Heaviest needs, if a search reaches every edge and a blossom every vertex.
const (
	HeaviestVertexBytes = 260
	HeaviestEdgeBytes   = 16 + 2*eventBytes
)

// arc is an edge with a direction.
type arc struct{ from, to int32 }

func (a arc) reversed() arc { return arc{a.to, a.from} }

// market is a matching with prices. The prices of an edge's ends, and of the blossoms that hold
// both, add up to at least twice its weight. If they add up to just that, the edge is tight, as the
// matched ones are. Once every unmatched vertex has the price 0, no matching is heavier.
type market struct {
	graph   adjacency.Graph
	edges   []adjacency.Edge
	weights []int128.Int
	// mate is right only at the base of each outermost node, until the blossoms are opened.
	mate     []int32
	vertices []vertex
	nesting
	search
}

// Heaviest returns each vertex's mate in a matching of the greatest weight. Edges may repeat. Weights
// must be positive, and below 2^122.
//
// It is Edmonds' primal-dual algorithm. One tree grows at a time, as in Dijkstra's algorithm: a
// clock lowers the prices of its even vertices and raises those of its odd ones, and a heap has the
// times at which edges become tight. See Galil, "Efficient algorithms for finding maximum matching
// in graphs", Computing Surveys 18 (1986).
//
// There are at most n searches. Most end near their root, and one that covers the graph takes about
// O(m log n) time. It does not recurse.
func Heaviest(n int, edges []adjacency.Edge, weights []int128.Int) (mate []int32) {
	k := settle(n, edges, weights)
	for b := range k.blossoms {
		if outer := int32(n + b); k.blossoms[b].children != nil && k.outermost(k.nodes[outer].first) == outer {
			k.openAll(outer)
		}
	}
	return k.mate
}

// Prove returns the prices at which [Heaviest] ends.
func Prove(n int, edges []adjacency.Edge, weights []int128.Int) prices.List {
	k := settle(n, edges, weights)
	p, placed := prices.List{Vertices: make([]int128.Int, n), Position: make([]int32, n)}, int32(0)
	for v := range int32(n) {
		if p.Vertices[v] = k.price(v); k.vertices[v].group == v {
			for member := range k.members(k.outermost(v)) {
				p.Position[member], placed = placed, placed+1
			}
		}
	}
	for b, inside := range k.blossoms {
		if x := &k.nodes[n+b]; inside.children != nil && inside.price.Positive() {
			p.Sets = append(p.Sets, prices.Set{First: p.Position[x.first], Last: p.Position[x.last], Price: inside.price})
		}
	}
	return p
}

func settle(n int, edges []adjacency.Edge, weights []int128.Int) *market {
	k := &market{edges: edges, weights: weights, mate: unmatched(n), vertices: raw.Make[vertex](n)}
	k.graph.BuildIndexed(n, edges)
	k.groups, k.nodes = raw.Make[group](n), raw.Make[node](n + n/2)[:n]
	roots := make([]int32, n)
	for v := range int32(n) {
		k.vertices[v].group, k.groups[v].top, k.nodes[v] = v, v, node{base: v, first: v, last: v, size: 1, group: v}
		// In the order of the input, each search along a path could cover all of it that came before.
		other := keyindex.Mix(int64(v), 0) % uint64(v+1)
		roots[v], roots[other] = roots[other], v
	}
	k.matchTightEdges()
	for _, root := range roots {
		if k.outermost(root) == root && k.mate[root] == None && k.price(root).Positive() {
			k.growFrom(root)
		}
	}
	return k
}

// matchTightEdges prices each vertex at its heaviest edge, lowers each price in turn as far as it
// can go, and takes the tight edges greedily.
func (k *market) matchTightEdges() {
	for e, edge := range k.edges {
		for _, v := range [2]int32{edge.U, edge.V} {
			if own := &k.vertices[v].price; own.Less(k.weights[e]) {
				*own = k.weights[e]
			}
		}
	}
	for v := range int32(len(k.vertices)) {
		if k.mate[v] != None {
			continue
		}
		var least int128.Int
		free, edges := int32(None), k.graph.Edges(v)
		for i, w := range k.graph.Neighbors(v) {
			needed := k.weights[edges[i]].Twice().Sub(k.vertices[w].price)
			if least.Less(needed) {
				least, free = needed, None
			}
			if needed == least && free == None && k.mate[w] == None {
				free = w
			}
		}
		if k.vertices[v].price = least; free != None {
			k.mate[v], k.mate[free] = free, v
		}
	}
}
