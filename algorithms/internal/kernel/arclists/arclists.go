// Package arclists holds a directed graph as the list of arcs that leave each vertex.
package arclists

import (
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// Lists is a graph on the vertices 0..n-1. The list of v is Ends[Start[v]:Start[v+1]].
type Lists struct {
	Start, Ends []uint32
	// Weights lie beside Ends. They are nil if the graph has none.
	Weights []int64
}

// Len is the number of vertices.
func (l *Lists) Len() int { return max(len(l.Start)-1, 0) }

// Of returns the far ends of v's arcs.
func (l *Lists) Of(v uint32) []uint32 { return l.Ends[l.Start[v]:l.Start[v+1]] }

// Direction says under which of its ends an arc is listed.
type Direction int

// The directions.
const (
	Forward Direction = iota
	Backward
	Both
)

const (
	// group is how many arcs are placed together, so that their cache misses overlap.
	group = 512
	// mostCores bounds the counters, of which each core has one for every vertex.
	mostCores = 4
)

// Build lists the arcs on n vertices. An arc is two consecutive numbers of pairs, and has a weight
// unless weights is nil. Each list is in the order of the arcs, on any number of cores.
//
// It is a counting sort, in O(n + m) time. Each core but the first takes 4 bytes for each vertex.
func Build(n int, pairs []uint32, weights []int64, d Direction, cores int) Lists {
	arcs := len(pairs) / 2
	cores = min(cores, mostCores, arcs/parallel.Grain+1)
	share := func(core int) (from, to int) { return core * arcs / cores, (core + 1) * arcs / cores }
	// The last core's counters end where the next list starts, so they become Start.
	counters := make([][]uint32, cores)
	parallel.Each(cores, cores, func(core int) {
		from, to := share(core)
		counters[core] = raw.Make[uint32](n + 1)
		d.count(counters[core][1:], pairs[2*from:2*to])
	})
	var total uint32
	for v := 1; v <= n; v++ {
		for _, next := range counters {
			next[v], total = total, total+next[v]
		}
	}
	l := Lists{Start: counters[cores-1], Ends: raw.Cast[uint32](raw.Uncleared(4 * int(total)))}
	if weights != nil {
		l.Weights = raw.Make[int64](int(total))
	}
	parallel.Each(cores, cores, func(core int) {
		for from, to := share(core); from < to; from += group {
			l.place(counters[core][1:], pairs, weights, d, from, min(from+group, to))
		}
	})
	return l
}

// Span is the arcs [From, To) of some ends and weights.
type Span struct{ From, To uint32 }

// Reverse turns round every arc of a graph on n vertices, whose lists may lie anywhere in ends.
// Weights may be nil. Each new list ascends. It takes O(n + m) time, and no memory but the result's.
func Reverse(n int, ends []uint32, weights []int64, listOf func(v uint32) Span) Lists {
	l := Lists{Start: raw.Make[uint32](n + 1)}
	next := l.Start[1:] // As in Build, each ends where the next list starts.
	for u := range uint32(n) {
		list := listOf(u)
		for _, v := range ends[list.From:list.To] {
			next[v]++
		}
	}
	var total uint32
	for v, count := range next {
		next[v], total = total, total+count
	}
	if l.Ends = raw.Make[uint32](int(total)); weights != nil {
		l.Weights = raw.Make[int64](int(total))
	}
	for u := range uint32(n) {
		list := listOf(u)
		for at := list.From; at < list.To; at++ {
			place := &next[ends[at]]
			if l.Ends[*place] = u; weights != nil {
				l.Weights[*place] = weights[at]
			}
			*place++
		}
	}
	return l
}

// owners says which places of the pairs hold a vertex that lists its arc.
func (d Direction) owners() (first, step int) {
	if d == Both {
		return 0, 1
	}
	return int(d), 2
}

func (d Direction) count(counts, pairs []uint32) {
	for i, step := d.owners(); i < len(pairs); i += step {
		counts[pairs[i]]++
	}
}

func (l *Lists) place(next, pairs []uint32, weights []int64, d Direction, from, to int) {
	var space [2 * group]uint32
	first, step := d.owners()
	pairs, places := pairs[2*from:2*to], space[:0]
	for i := first; i < len(pairs); i += step {
		places = append(places, next[pairs[i]])
		next[pairs[i]]++
	}
	for k, place := range places {
		if k%prefetch.Step == 0 {
			prefetch.Rows(l.Ends, prefetch.Ahead(places, k), 0)
		}
		l.Ends[place] = pairs[(first+k*step)^1]
	}
	if weights != nil {
		for k, place := range places {
			l.Weights[place] = weights[from+k*step/2]
		}
	}
}
