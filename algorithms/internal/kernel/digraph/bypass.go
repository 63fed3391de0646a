package digraph

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/arclists"
	"github.com/cgmjob/cgmjob/internal/raw"
)

const (
	// longestCopied bounds the work of handing a list along a chain of vertices.
	longestCopied = 16
	// Sweeps end when two of them remove less than this part of the arcs.
	leastGain = 8
)

// Bypass returns a graph with no more arcs, and often far fewer, in which one needed vertex reaches
// another exactly if it does in g. With weights, the heaviest such path weighs the same too. Every
// arc of g must lead to a higher number, and those of the result do.
//
// It removes a vertex that is not needed if joining its predecessors to its successors adds no arcs
// overall. That takes away dead ends, chains and trees, and most of a sparse grid. Each sweep takes
// O(n + m) time and memory, and there are O(log m) of them.
func (g Graph) Bypass(needed []bool) Graph {
	n, m := g.Len(), len(g.Ends)
	s := sweeper{needed: needed, gone: make([]bool, n), place: raw.Make[uint32](n), spans: raw.Make[span](n)}
	if s.ends = raw.Make[uint32](2 * m); g.Weights != nil {
		s.weights = raw.Make[int64](2 * m)
	}
	for {
		before := len(g.Ends)
		if g = s.sweep(s.sweep(g, true), false); before-len(g.Ends) <= before/leastGain {
			return g
		}
	}
}

type span = arclists.Span

// sweeper gives each vertex a list of the vertices that stay, in which those that went are replaced by their own lists.
type sweeper struct {
	needed, gone []bool
	spans        []span // of each vertex's list in ends and weights
	ends         []uint32
	weights      []int64
	place        []uint32 // where each vertex was last put in ends
}

// sweep visits every vertex after those that it lists, and returns what stays with its arcs reversed.
func (s *sweeper) sweep(g Graph, downward bool) Graph {
	listers, spare := g.InDegrees(), len(g.Ends) // The lists of those that stay take the other half of ends.
	var list span
	for i := range g.Len() {
		u := uint32(i)
		if downward {
			u = uint32(g.Len() - 1 - i)
		}
		list.From = list.To
		if s.needed[u] || listers[u] > 0 {
			s.resolve(g, u, &list)
		}
		length := int(list.To - list.From)
		s.spans[u] = list
		if s.gone[u] = !s.needed[u] && (length-1)*(int(listers[u])-1) <= 1 && length <= min(longestCopied, spare); s.gone[u] {
			spare -= length
		}
	}
	return Graph{arclists.Reverse(g.Len(), s.ends, s.weights, func(u uint32) span {
		if s.gone[u] {
			return span{}
		}
		return s.spans[u]
	})}
}

func (s *sweeper) resolve(g Graph, u uint32, list *span) {
	for at := g.Start[u]; at < g.Start[u+1]; at++ {
		v, weight := g.Ends[at], g.Weight(at)
		if !s.gone[v] {
			s.add(list, v, weight)
			continue
		}
		for next := s.spans[v].From; next < s.spans[v].To; next++ {
			if s.weights == nil {
				s.add(list, s.ends[next], 0)
			} else {
				s.add(list, s.ends[next], weight+s.weights[next])
			}
		}
	}
}

func (s *sweeper) add(list *span, v uint32, weight int64) {
	at := s.place[v]
	if at < list.From || at >= list.To || s.ends[at] != v {
		at = list.To
		s.place[v], s.ends[at] = at, v
		list.To++
	} else if s.weights != nil {
		weight = max(weight, s.weights[at])
	}
	if s.weights != nil {
		s.weights[at] = weight
	}
}
