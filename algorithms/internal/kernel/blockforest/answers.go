package blockforest

import (
	"iter"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// ID is the vertex as the edges named it.
func (f *Forest) ID(v uint32) int64 { return f.ids[f.Vertex[v]] }

// IDs lists the vertices in preorder.
func (f *Forest) IDs() []int64 {
	ids := raw.Make[int64](len(f.Nodes))
	parallel.Ranges(f.cores, len(ids), func(from, to int) {
		for v := from; v < to; v++ {
			ids[v] = f.ID(uint32(v))
		}
	})
	return ids
}

// Bridge reports whether the edge from v to its parent is a bridge.
func (f *Forest) Bridge(v uint32) bool {
	node := &f.Nodes[v]
	return node.Block == v && node.Parent != None && node.cycle == spare
}

// Kept is an edge that changes the blocks of those before it. Its ends are preorder numbers.
type Kept struct {
	U, V uint32
	Row  int64
}

// Edges lists the edges that were kept, in their order.
func (f *Forest) Edges() iter.Seq[Kept] {
	return func(yield func(Kept) bool) {
		var ends [2 * group]uint32
		for start := 0; start < len(f.rows); start += group {
			rows := f.rows[start:min(start+group, len(f.rows))]
			for i, v := range f.ends[2*start:][:2*len(rows)] {
				ends[i] = f.Number[v]
			}
			for i, row := range rows {
				if !yield(Kept{ends[2*i], ends[2*i+1], row}) {
					return
				}
			}
		}
	}
}

// Rows lists the rows of the kept edges. Do not change it.
func (f *Forest) Rows() []int64 { return f.rows }

// Input returns a kept edge as it was added.
func (f *Forest) Input(e Kept) graph.InputEdge {
	return graph.InputEdge{U: f.ID(e.U), V: f.ID(e.V), Row: e.Row}
}

// Thinned lists the kept edges as they were added.
func (f *Forest) Thinned() iter.Seq[graph.InputEdge] {
	return func(yield func(graph.InputEdge) bool) {
		for e, row := range f.rows {
			if !yield(graph.InputEdge{U: f.ids[f.ends[2*e]], V: f.ids[f.ends[2*e+1]], Row: row}) {
				return
			}
		}
	}
}

// Names returns, for each vertex but the roots, the smallest row in the block of the edge to its
// parent. The block of any edge is that of its later end.
func (f *Forest) Names() []int64 {
	names := raw.Make[int64](len(f.Nodes))
	var space [group]uint32
	// Edges ascend by row, and each block's first was kept, so that one is written last.
	for end := len(f.rows); end > 0; end -= group {
		start := max(end-group, 0)
		nodes := space[:end-start]
		f.Locate(f.ends[2*start:2*end], nodes)
		for i, v := range nodes {
			nodes[i] = f.Nodes[v].Block
		}
		for i, block := range slices.Backward(nodes) {
			names[block] = f.rows[start+i]
		}
	}
	for v, node := range f.Nodes {
		names[v] = names[node.Block]
	}
	return names
}

// Blocks counts the blocks at each vertex, up to 2, which makes it a cut vertex. It also returns
// the number of blocks in all.
func (f *Forest) Blocks() (at []uint8, total int) {
	at = make([]uint8, len(f.Nodes))
	for v, node := range f.Nodes {
		if node.Parent == None {
			continue
		}
		if at[v] = 1; node.Block == uint32(v) {
			at[node.Parent] = min(at[node.Parent]+1, 2)
			total++
		}
	}
	return at, total
}

// Smallest cuts the forest above its roots, and above its bridges if asked. It returns the
// smallest of the ids in each vertex's piece.
func (f *Forest) Smallest(ids []int64, cutBridges bool) []int64 {
	smallest := raw.Make[int64](len(ids))
	copy(smallest, ids)
	joined := func(v int) bool { return f.Nodes[v].Parent != None && (!cutBridges || !f.Bridge(uint32(v))) }
	for v := len(ids) - 1; v >= 0; v-- {
		if parent := f.Nodes[v].Parent; joined(v) {
			smallest[parent] = min(smallest[parent], smallest[v])
		}
	}
	for v := range ids {
		if joined(v) {
			smallest[v] = smallest[f.Nodes[v].Parent]
		}
	}
	return smallest
}
