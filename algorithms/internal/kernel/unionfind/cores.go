package unionfind

import (
	"runtime"
	"sync/atomic"

	"github.com/cgmjob/cgmjob/internal/parallel"
)

// JoinOn is Join on several cores, in no order. A set's root is still its lowest number, so Roots
// and Components give the same whichever core comes first.
func (s *Sets) JoinOn(cores int, pairs []uint32) {
	if cores <= 1 {
		s.Join(pairs, nil)
		return
	}
	parallel.Ranges(cores, len(pairs)/2, func(from, to int) {
		for rest := pairs[2*from : 2*to]; len(rest) > 0; {
			n := min(2*group, len(rest))
			joinShared(s.parent, rest[:n], rest[n:])
			rest = rest[n:]
		}
	})
}

func joinShared(parent, ends, later []uint32) {
	var space [2 * group]uint32
	above := space[:len(ends)]
	for i, v := range ends {
		above[i] = atomic.LoadUint32(&parent[v])
	}
	// Ends with one parent need nothing more.
	n := 0
	var apart [2 * group]uint32
	for i := 0; i < len(ends); i += 2 {
		apart[n], apart[n+1] = ends[i], ends[i+1]
		above[n], above[n+1] = above[i], above[i+1]
		if above[n] != above[n+1] {
			n += 2
		}
	}
	for range 2 {
		for i, v := range above[:n] {
			above[i] = atomic.LoadUint32(&parent[v])
		}
	}
	runtime.KeepAlive(above[0])
	for i := 0; i < n; i += 2 {
		prefetchLater(parent, later, i/2)
		a, b := findShared(parent, apart[i]), findShared(parent, apart[i+1])
		for a != b && !atomic.CompareAndSwapUint32(&parent[max(a, b)], max(a, b), min(a, b)) {
			a, b = findShared(parent, a), findShared(parent, b)
		}
	}
}

// findShared only ever gives a vertex that is no root another of its ancestors, so it undoes no link.
func findShared(parent []uint32, v uint32) uint32 {
	for {
		up := atomic.LoadUint32(&parent[v])
		next := atomic.LoadUint32(&parent[up])
		if next == up {
			return up
		}
		atomic.StoreUint32(&parent[v], next)
		v = next
	}
}
