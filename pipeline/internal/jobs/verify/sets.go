package verify

import (
	"runtime"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// sets are disjoint sets of numbers. Each number points to a smaller one of its set, or to itself.
//
// They are joined by Rem's algorithm with splicing, in O(log n) amortised time: see Patwary, Blair
// and Manne, "Experiments on union-find algorithms for the disjoint-set data structure" (2010).
type sets []uint32

// upTo adds a set for each new number below n.
func (s sets) upTo(n int) sets {
	for v := len(s); v < n; v++ {
		s = append(s, uint32(v))
	}
	return s
}

// join unites the two numbers of each pair. It tells merged, if not nil, of each pair whose sets were apart.
func (s sets) join(pairs []uint32, merged func(pair int)) {
	const ahead = 256
	for first := 0; first < len(pairs); first += ahead {
		group := pairs[first:min(first+ahead, len(pairs))]
		// No load here waits for another, so their cache misses overlap.
		var sum uint32
		for _, v := range group {
			sum += s[v]
		}
		runtime.KeepAlive(sum)
		for i := 0; i < len(group); i += 2 {
			for a, b := group[i], group[i+1]; s[a] != s[b]; {
				if s[a] < s[b] {
					a, b = b, a
				}
				if merged != nil && s[a] == a {
					merged((first + i) / 2)
				}
				s[a], a = s[b], s[a]
			}
		}
	}
}

// flatten points each number to the smallest of its set.
func (s sets) flatten() {
	for v, up := range s {
		s[v] = s[up]
	}
}

// renumber replaces each number's pointer by the number of its set, and counts the sets.
func (s sets) renumber() (count uint32) {
	for v, up := range s {
		if s[v] = s[up]; int(up) == v {
			s[v] = count
			count++
		}
	}
	return count
}

// linker is the sets that some edges make of their ends.
type linker struct {
	*keyindex.Index
	sets sets
	ends [2 * partition.BatchRows]uint32
}

// number adds vertices, at most as many as a batch of edges has, and returns their numbers.
func (l *linker) number(vertices []int64) []uint32 {
	l.Add(vertices, l.ends[:])
	l.sets = sets(keyindex.Reserve(l.Index, l.sets)).upTo(l.Len())
	return l.ends[:len(vertices)]
}

// link adds a batch of edges, and returns the numbers of their ends.
func (l *linker) link(edges []graph.Edge) []uint32 {
	ends := l.number(raw.Cast[int64](edges))
	l.sets.join(ends, nil)
	return ends
}
