// Package unionfind keeps disjoint sets of arbitrary 64-bit vertices.
//
// It halves paths, and links by number and not by rank: the root with the higher number goes
// under the other. That needs no array of ranks, and lets one pass in order finish every vertex.
// The price is the bound: m joins on n vertices take O(n + m log n) time at worst, where linking
// by rank takes O(n + m α(n)). See Tarjan and van Leeuwen, "Worst-case analysis of set union
// algorithms", Journal of the ACM 31 (1984).
package unionfind

import (
	"runtime"

	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// BytesPerVertex is the peak memory of Sets.
const BytesPerVertex = keyindex.BytesPerKey + 5

// group is how many pairs are joined together, so that their cache misses overlap.
const group = 128

// Sets numbers vertices as they come, and joins them. A set's root is its lowest number.
type Sets struct {
	*keyindex.Index
	parent []uint32
}

// New returns sets for at most about so many vertices.
func New(most int64) *Sets { return &Sets{Index: keyindex.New(most)} }

// Add stores each vertex's number in numbers. A new vertex is a set of its own.
// It takes O(1) expected time for each. There may be up to 2^32 - 2 vertices in all.
func (s *Sets) Add(vertices []int64, numbers []uint32) {
	s.Index.Add(vertices, numbers)
	s.Cover(s.Len(), cap(s.Keys))
}

// Cover makes a set of each number below a limit that has none. If it needs more memory, it takes room for so many.
func (s *Sets) Cover(numbers, room int) {
	if cap(s.parent) < numbers {
		s.parent = append(raw.Make[uint32](room)[:0], s.parent...)
	}
	parent := s.parent
	for v := len(parent); v < numbers; v++ {
		parent = append(parent, uint32(v))
	}
	s.parent = parent
}

// Join unites the two ends of each pair, in order. If joined is not nil, it is set to whether
// each pair's ends were apart. A pair is two consecutive numbers, which may be equal.
//
// It takes O(log n) amortised time for each pair, and allocates nothing. It links without rank.
func (s *Sets) Join(pairs []uint32, joined []bool) {
	parent := s.parent
	for start := 0; start < len(pairs); start += 2 * group {
		ends := pairs[start:min(start+2*group, len(pairs))]
		// These loads do not wait for each other, and bring most of each path into the cache.
		var above [2 * group]uint32
		for i, v := range ends {
			above[i] = parent[v]
		}
		// Ends with one parent need nothing more, which settles most edges of a dense graph.
		var apart [group]uint8
		n := 0
		for i := range len(ends) / 2 {
			a, b := above[2*i], above[2*i+1]
			if above[2*n], above[2*n+1], apart[n] = a, b, uint8(i); a != b {
				n++
			}
		}
		for range 2 {
			for i, v := range above[:2*n] {
				above[i] = parent[v]
			}
		}
		runtime.KeepAlive(above[0])
		if joined != nil {
			clear(joined[start/2:][:len(ends)/2])
		}
		later := pairs[start+len(ends):]
		for k, i := range apart[:n] {
			prefetchLater(parent, later, k)
			a, b := find(parent, ends[2*int(i)]), find(parent, ends[2*int(i)+1])
			parent[max(a, b)] = min(a, b)
			if joined != nil {
				joined[start/2+int(i)] = a != b
			}
		}
	}
}

// prefetchLater asks for the next group's parents, a few with every few pairs of this one.
func prefetchLater(parent, later []uint32, pair int) {
	if from := 2 * pair; from%prefetch.Step == 0 && from+prefetch.Step <= len(later) {
		prefetch.Rows(parent, later[from:from+prefetch.Step], 0)
	}
}

// find halves the path as it goes.
func find(parent []uint32, v uint32) uint32 {
	for up := parent[v]; up != v; up = parent[v] {
		parent[v] = parent[up]
		v = parent[up]
	}
	return v
}

// Components ends the joining. It returns each vertex's set, numbered from 0 in the order of
// their roots, and the number of sets. It takes O(n) time, and allocates nothing.
func (s *Sets) Components() (component []uint32, count int) {
	component, s.parent = s.parent, nil
	// A parent has a lower number than its child, so it is done first.
	for v, up := range component {
		if up == uint32(v) {
			component[v] = uint32(count)
			count++
		} else {
			component[v] = component[up]
		}
	}
	return component, count
}

// Roots ends the joining, and returns the lowest number in each vertex's set.
// It takes O(n) time, and allocates nothing.
func (s *Sets) Roots() (root []uint32) {
	s.flatten()
	root, s.parent = s.parent, nil
	return root
}

// flatten makes every vertex a child of its root. A parent has a lower number, so it is done first.
func (s *Sets) flatten() {
	parent := s.parent
	for v, up := range parent {
		parent[v] = parent[up]
	}
}
