// Package blockforest finds the blocks of a stream of edges, in memory that grows with the
// vertices alone.
//
// It keeps an edge only if that edge changes the blocks of the edges before it. Fewer than 2n
// do, and they include each block's first edge. An edge that one stream drops is dropped by any
// longer stream too, so pieces of a graph can be thinned apart and then together, and the result
// does not depend on where they were cut. This plays the part of the subgraph in Fussell and
// Thurimella, "Successive approximation in parallel graph algorithms" (1988), §3.2.
package blockforest

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/unionfind"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
)

const (
	// BytesPerVertex is the peak memory of a Thinner and its Forest, beside the edges.
	BytesPerVertex = keyindex.BytesPerKey + 46
	// BytesPerEdge is the memory for an edge that is held.
	BytesPerEdge = 17
	// HeldPerVertex edges are held before they are thinned. At least one of them is then new,
	// which pays for the pass.
	HeldPerVertex = 3

	// group is how many edges are looked at together, so that their cache misses overlap.
	group = 512
	// BlockEdges is how many edges to add at a time, for several cores to share them.
	BlockEdges = 1 << 16
)

// Thinner takes edges in ascending order of their rows.
type Thinner struct {
	parallel bool
	index    *keyindex.Index
	sets     *unionfind.Sets // the components
	ends     []uint32        // two vertex numbers for each edge that is held
	rows     []int64
	forest   Forest
	// known is where each vertex lay when the edges were last thinned.
	known []place

	// One batch is numbered while the one before it is taken in.
	ids              []int64
	current, waiting batch
	joined           []bool
}

// batch is some numbered edges, and the index's length and capacity after them.
type batch struct {
	ends           []uint32
	rows           []int64
	vertices, room int
}

// place names the block that joins a vertex to its parent, and the vertex that the block hangs
// from. Both are None if another edge within the block would change it.
type place struct{ block, head uint32 }

// NewThinner returns a thinner for about so many vertices and at most about so many edges. With
// parallel, a repeated edge is a second edge, and so not a bridge.
func NewThinner(vertices, edges int64, parallel bool) *Thinner {
	return NewThinnerOn(1, vertices, edges, parallel)
}

// NewThinnerOn is NewThinner for a task that has several cores. The forest does not depend on how many.
func NewThinnerOn(cores int, vertices, edges int64, parallel bool) *Thinner {
	size := group
	if cores > 1 {
		size = int(min(max(edges, group), BlockEdges))
	}
	held := int(min(edges, HeldPerVertex*vertices)) + 2*size
	return &Thinner{
		parallel: parallel, index: keyindex.New(vertices), sets: unionfind.Dense(0),
		ends: raw.Make[uint32](2 * held)[:0], rows: raw.Make[int64](held)[:0], forest: Forest{cores: cores, roles: make([]role, 0, held)},
		ids: make([]int64, 2*size), joined: make([]bool, size),
	}
}

// Allocate takes the memory for all the vertices at once. It spares growing when their number is known.
func (t *Thinner) Allocate() { t.index.AllocateOn(t.forest.cores) }

// Add takes more edges. If numbers is not nil, it gets the two ends of each, as indices into
// [Forest.Number]. A self-loop only makes its vertex exist.
//
// It takes O(log n) amortised time for each edge at worst, which is union-find without rank. An
// edge within a block that is already known costs only the lookup of its ends.
func (t *Thinner) Add(edges []graph.InputEdge, numbers []uint32) {
	for edges := range slices.Chunk(edges, len(t.joined)) {
		parallel.Do(t.forest.cores, func() { t.number(edges) }, func() {
			if t.takeIn(); len(t.rows) >= HeldPerVertex*t.waiting.vertices && len(t.rows) > 0 {
				t.thin()
			}
		})
		numbers = numbers[copy(numbers, t.current.ends):]
		t.current, t.waiting = t.waiting, t.current
	}
}

// Vertices is the number of vertices so far.
func (t *Thinner) Vertices() int { return t.index.Len() }

// number makes the current batch.
func (t *Thinner) number(edges []graph.InputEdge) {
	ids := t.ids[:2*len(edges)]
	ends, rows := slices.Grow(t.current.ends[:0], len(ids))[:len(ids)], slices.Grow(t.current.rows[:0], len(edges))[:len(edges)]
	for i := range edges {
		ids[2*i], ids[2*i+1], rows[i] = edges[i].U, edges[i].V, edges[i].Row
	}
	t.index.AddOn(t.forest.cores/2, ids, ends)
	t.current = batch{ends, rows, t.index.Len(), cap(t.index.Keys)}
}

// takeIn holds the waiting edges that may be needed, and finds those that span.
func (t *Thinner) takeIn() {
	b, f, before := t.waiting, &t.forest, len(t.rows)
	for start := 0; start < len(b.rows); start += group {
		end := min(start+group, len(b.rows))
		t.hold(b.ends[2*start:2*end], b.rows[start:end])
	}
	t.sets.Cover(b.vertices, b.room)
	t.sets.Join(t.ends[2*before:], t.joined)
	for _, joined := range t.joined[:len(t.rows)-before] {
		is := spare
		if joined {
			is = spanning
		}
		f.roles = append(f.roles, is)
	}
}

// hold holds those of a group of edges that are no self-loops, and are not known to lie in one block.
func (t *Thinner) hold(ends []uint32, rows []int64) {
	var space [group]uint16
	var places [group][2]place
	edges := t.forest.major.others(ends, &space)
	// These loads do not wait for each other.
	for i, e := range edges {
		places[i] = [2]place{t.placeOf(ends[2*e]), t.placeOf(ends[2*e+1])}
	}
	for i, e := range edges {
		u, v, a, b := ends[2*e], ends[2*e+1], places[i][0], places[i][1]
		if (a.block != b.block || a.block == None) && a.head != v && b.head != u {
			t.ends, t.rows = append(t.ends, u, v), append(t.rows, rows[e])
		}
	}
}

func (t *Thinner) placeOf(v uint32) place {
	if int(v) < len(t.known) {
		return t.known[v]
	}
	return place{None, None}
}

func (t *Thinner) thin() {
	f := t.solve(func() {})
	// The scratch space that rooted the forest is free until the next pass.
	t.known = raw.Cast[place](f.peeling)[:len(f.Nodes)]
	parallel.Ranges(f.cores, len(f.Nodes), func(from, to int) {
		for v := from; v < to; v++ {
			at := place{None, None}
			if node := f.Nodes[v]; node.Parent != None && (!t.parallel || !f.Bridge(uint32(v))) {
				at = place{node.Block, f.Vertex[f.Nodes[node.Block].Parent]}
			}
			t.known[f.Vertex[v]] = at
		}
	})
}

// solve builds the forest of the edges held, and drops those that it does not need.
func (t *Thinner) solve(beside func()) *Forest {
	f := &t.forest
	f.reserve(t.waiting.vertices, t.waiting.room)
	parallel.Do(f.cores, func() {
		f.span(t.ends)
		f.root()
		f.closeCycles(t.ends, t.parallel)
		f.findMajor()
	}, beside)
	kept := 0
	for e, role := range f.roles {
		if role != spare {
			t.ends[2*kept], t.ends[2*kept+1], t.rows[kept], f.roles[kept] = t.ends[2*e], t.ends[2*e+1], t.rows[e], role
			kept++
		}
	}
	t.ends, t.rows, f.roles = t.ends[:2*kept], t.rows[:kept], f.roles[:kept]
	return f
}

// Finish returns the blocks of all the edges. Nothing can be added afterwards.
// It takes O(n log n) time at worst. Each method of the Forest takes O(n) or less.
func (t *Thinner) Finish() *Forest { return t.FinishBeside(func() {}) }

// FinishBeside is Finish, and runs another job while rooting the forest leaves cores free.
func (t *Thinner) FinishBeside(job func()) *Forest {
	t.takeIn()
	t.sets = nil
	t.index.Seal()
	f := *t.solve(job)
	f.ids, f.ends, f.rows = t.index.Keys, t.ends, t.rows
	*t = Thinner{}
	raw.Drop(&f.peeling)
	return &f
}
