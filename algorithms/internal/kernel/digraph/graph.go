// Package digraph has the sequential kernels for directed graphs on the vertices 0..n-1. None of
// them recurses. A graph may have up to 2^31 vertices and as many arcs.
package digraph

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/arclists"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// Arc leads from U to V.
type Arc struct{ U, V uint32 }

// Graph lists the heads of each vertex's arcs. Without Weights, every arc weighs 1.
type Graph struct{ arclists.Lists }

// Weight is that of the arc at an index of Ends.
func (g Graph) Weight(at uint32) int64 {
	if g.Weights == nil {
		return 1
	}
	return g.Weights[at]
}

// Build lists unweighted arcs on n vertices, using so many cores.
func Build(n int, arcs []Arc, cores int) Graph {
	return Graph{arclists.Build(n, raw.Cast[uint32](arcs), nil, arclists.Forward, cores)}
}

// InDegrees counts the arcs into each vertex.
func (g Graph) InDegrees() []uint32 {
	degrees := raw.Make[uint32](g.Len())
	for _, v := range g.Ends {
		degrees[v]++
	}
	return degrees
}

// Map returns the graph on n vertices that has the arcs which rename keeps, as it renames them.
func (g Graph) Map(n int, rename func(Arc) (Arc, bool)) Graph {
	arcs, weights := raw.Make[Arc](len(g.Ends))[:0], slices.Clone(g.Weights)[:0]
	for u := range uint32(g.Len()) {
		for at := g.Start[u]; at < g.Start[u+1]; at++ {
			if a, kept := rename(Arc{u, g.Ends[at]}); kept {
				if arcs = append(arcs, a); weights != nil {
					weights = append(weights, g.Weights[at])
				}
			}
		}
	}
	return Graph{arclists.Build(n, raw.Cast[uint32](arcs), weights, arclists.Forward, 1)}
}

// Reversed returns the graph with every arc turned round.
func (g Graph) Reversed() Graph {
	return Graph{arclists.Reverse(g.Len(), g.Ends, g.Weights, func(v uint32) span { return span{From: g.Start[v], To: g.Start[v+1]} })}
}

// shortList is the longest list in which looking back for a repeat is cheaper than a cache miss.
const shortList = 8

// Distinct appends each arc once, however often it is listed, by ascending first vertex.
func (g Graph) Distinct(arcs []Arc) []Arc {
	var lastFrom []uint32 // 1 + the last vertex with an arc to each
	for u := range uint32(g.Len()) {
		ends := g.Of(u)
		if len(ends) <= shortList {
			for i, v := range ends {
				if !slices.Contains(ends[:i], v) {
					arcs = append(arcs, Arc{u, v})
				}
			}
			continue
		}
		if lastFrom == nil {
			lastFrom = raw.Make[uint32](g.Len())
		}
		for _, v := range ends {
			if lastFrom[v] != u+1 {
				lastFrom[v], arcs = u+1, append(arcs, Arc{u, v})
			}
		}
	}
	return arcs
}
