package unionfind

import (
	"iter"

	"github.com/cgmjob/cgmjob/internal/raw"
)

// Dense returns sets over the numbers 0..n-1. They have no index, so only Cover adds to them.
// They take 4 bytes for each number.
func Dense(n int) *Sets {
	s := new(Sets)
	s.Cover(n, n)
	return s
}

// Lists ends the joining, and lists the sets by their roots, each in ascending order.
// It takes O(n) time, and 4 more bytes for each number, of which there must be under 2^31.
func (s *Sets) Lists() iter.Seq[[]uint32] {
	// A root's own cell holds this flag, and first its set's size, then where its next member goes.
	const isRoot = 1 << 31
	cells := s.Roots()
	// These loops have no branches, since a mispredicted one keeps cache misses from overlapping.
	for v, root := range cells {
		own := ((root ^ uint32(v)) - 1) / isRoot // 1 for a root
		cells[v] = root&(own-1) | own*isRoot
		cells[root]++
	}
	var total uint32
	for v, cell := range cells {
		own := -(cell / isRoot)
		cells[v], total = cell&^own|(isRoot+total)&own, total+(cell-isRoot)&own
	}
	order := raw.Make[uint32](len(cells))
	var places [4 * group]uint32
	// In two loops, the cache misses of each overlap.
	for start := 0; start < len(cells); start += len(places) {
		batch := places[:copy(places[:], cells[start:])]
		for i, root := range batch {
			own := -(root / isRoot)
			root = root&^own | uint32(start+i)&own
			batch[i] = cells[root] - isRoot
			cells[root]++
		}
		for i, place := range batch {
			order[place] = uint32(start + i)
		}
	}
	return func(yield func([]uint32) bool) {
		var start uint32
		for _, cell := range cells {
			if cell < isRoot {
				continue
			}
			if !yield(order[start : cell-isRoot]) {
				return
			}
			start = cell - isRoot
		}
	}
}
