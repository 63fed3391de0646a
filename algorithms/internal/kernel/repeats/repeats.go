// Package repeats finds the edges of a list that repeat an earlier one.
//
// It is a hash table with linear probing, after a counting sort into buckets that fit the cache.
// Edges with equal hashes are compared, so the answer is exact.
package repeats

import (
	"math/bits"
	"unsafe"

	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// BytesPerEdge is the memory of a Finder.
const BytesPerEdge = 9

// bucketEdges is about how many edges are compared at a time, so that their table fits the cache.
const bucketEdges = 1 << 14

// mostSuspects pairs of edges are compared together.
const mostSuspects = 256

// Finder keeps its memory from one list to the next. The zero value is ready to use.
type Finder struct {
	// Cores is how many to use, if more than one.
	Cores    int
	items    []item
	repeated []bool
	markers  []marker
}

// marker is one core's hash table.
type marker struct {
	slots    []item
	repeated []bool
	suspects [][2]item // with equal tags
}

// item is part of an edge's hash, and its index plus one.
type item struct{ tag, edge uint32 }

// Hash is the same for an edge and its reverse.
func Hash(u, v int64) uint64 { return keyindex.Mix(max(u, v), keyindex.Mix(min(u, v), 0)) }

// hashOf is Hash, or a quicker one for ends that fit one word together.
func hashOf[Vertex uint32 | int64](u, v Vertex) uint64 {
	if unsafe.Sizeof(u) == 4 {
		return keyindex.Mix(int64(max(u, v))<<32|int64(min(u, v)), 0)
	}
	return Hash(int64(u), int64(v))
}

// Find reports, for each edge, whether an earlier one has the same ends in either order. The ends
// of edge e are ends[e*stride] and the element after it. The result is valid until the next call.
// A self-loop is an edge like any other. There must be fewer than 2^32 edges, and may be none.
//
// It takes O(m) expected time, however often an edge repeats.
func Find[Vertex uint32 | int64](f *Finder, ends []Vertex, stride int) []bool {
	edges := len(ends) / stride
	if cap(f.items) < edges {
		f.items, f.repeated = raw.Make[item](edges), make([]bool, edges)
	}
	items, repeated := f.items[:edges], f.repeated[:edges]
	clear(repeated)
	shift, cores := 64-bits.Len(uint(edges/bucketEdges)), max(1, min(f.Cores, edges/bucketEdges))
	buckets := 1 << (64 - shift)
	// Each core sorts a run of the edges. Within a bucket, the runs lie in order.
	places := make([]uint32, cores*buckets)
	parallel.Each(cores, cores, func(run int) {
		counts := places[run*buckets:]
		for e, end := run*edges/cores, (run+1)*edges/cores; e < end; e++ {
			counts[hashOf(ends[e*stride], ends[e*stride+1])>>shift]++
		}
	})
	starts := make([]uint32, buckets+1)
	for bucket := range buckets {
		total := starts[bucket]
		for at := bucket; at < len(places); at += buckets {
			places[at], total = total, total+places[at]
		}
		starts[bucket+1] = total
	}
	parallel.Each(cores, cores, func(run int) {
		next := places[run*buckets:]
		for e, end := run*edges/cores, (run+1)*edges/cores; e < end; e++ {
			hash := hashOf(ends[e*stride], ends[e*stride+1])
			items[next[hash>>shift]] = item{uint32(hash), uint32(e + 1)}
			next[hash>>shift]++
		}
	})
	same := func(a, b item) bool {
		x, y := ends[int(a.edge-1)*stride:], ends[int(b.edge-1)*stride:]
		return min(x[0], x[1]) == min(y[0], y[1]) && max(x[0], x[1]) == max(y[0], y[1])
	}
	f.markers = append(f.markers, make([]marker, max(0, cores-len(f.markers)))...)
	parallel.Each(cores, cores, func(core int) {
		f.markers[core].repeated = repeated
		for bucket := core; bucket < buckets; bucket += cores {
			f.markers[core].mark(items[starts[bucket]:starts[bucket+1]], same)
		}
	})
	return repeated
}

// mark first takes edges with equal tags to be the same, and compares them afterwards, so that the cache
// misses for their ends overlap. In the rare bucket where two differ, it starts again and compares as it goes.
func (f *marker) mark(bucket []item, same func(a, b item) bool) {
	// A bucket that is far above the mean is mostly repeats, so the table starts small.
	size := 2 << bits.Len(uint(min(len(bucket), 2*bucketEdges)))
	if f.markWithin(size, bucket, same, true) {
		return
	}
	for !f.markWithin(size, bucket, same, false) {
		size *= 4
	}
}

// markWithin reports false if the bucket's distinct edges fill half of so many slots, or if it was wrong to trust the tags.
func (f *marker) markWithin(size int, bucket []item, same func(a, b item) bool, trustTags bool) bool {
	if cap(f.slots) < size {
		f.slots = make([]item, size)
	}
	slots, mask, free := f.slots[:size], uint32(size-1), size/2
	clear(slots)
	f.suspects = f.suspects[:0]
	for _, next := range bucket {
		at := next.tag & mask
		for slots[at].edge != 0 && (slots[at].tag != next.tag || !trustTags && !same(slots[at], next)) {
			at = (at + 1) & mask
		}
		if slots[at].edge == 0 {
			if slots[at], free = next, free-1; free == 0 {
				return false
			}
		} else if f.suspects = append(f.suspects, [2]item{slots[at], next}); len(f.suspects) == mostSuspects && !f.confirm(same) {
			return false
		}
	}
	return f.confirm(same)
}

// confirm marks the suspects, and reports whether all of them are repeats.
func (f *marker) confirm(same func(a, b item) bool) bool {
	for _, pair := range f.suspects {
		if !same(pair[0], pair[1]) {
			return false
		}
		f.repeated[pair[1].edge-1] = true
	}
	f.suspects = f.suspects[:0]
	return true
}
