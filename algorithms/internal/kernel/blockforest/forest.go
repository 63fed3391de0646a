package blockforest

import (
	"runtime"

	"github.com/cgmjob/cgmjob/internal/parallel"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// None stands for a missing vertex.
const None = ^uint32(0)

// Forest is the spanning forest that prefers earlier edges, with the block of each of its edges.
// It names vertices by their preorder numbers, and an edge by its lower vertex.
type Forest struct {
	// Number is the preorder number of each vertex, in order of first appearance.
	Number []uint32
	// Vertex is the inverse of Number.
	Vertex []uint32
	Nodes  []Node

	cores   int
	ids     []int64
	ends    []uint32
	rows    []int64
	roles   []role // of each edge
	peeling []peeled
	major   major
}

// Node is a vertex and the edge to its parent.
type Node struct {
	Parent uint32 // None for a root
	Size   uint32 // of the subtree
	// Block is the first node of the edge's block, whose parent is the vertex that the block hangs from.
	Block uint32
	// cycle is, in a block's first node, the kind of edge that last closed a cycle in it.
	cycle role
}

// role is what an edge does for the blocks.
type role uint8

const (
	spare    role = iota
	spanning      // it joins two components
	doubling      // it repeats a bridge
	merging       // it joins several blocks
)

// peeled is a vertex while leaves are peeled off the forest. Neighbours is the exclusive or of
// those that remain, so a leaf holds its parent there.
type peeled struct {
	degree, neighbours, size uint32
	offset                   uint32 // from the parent, in preorder
}

func (f *Forest) reserve(vertices, mostVertices int) {
	f.Number, f.Vertex = resize(f.Number, vertices, mostVertices), resize(f.Vertex, vertices, mostVertices)
	f.Nodes, f.peeling = resize(f.Nodes, vertices, mostVertices), resize(f.peeling, vertices, mostVertices)
}

func resize[T any](array []T, length, most int) []T {
	if cap(array) < length {
		array = raw.Make[T](most)
	}
	return array[:length]
}

// span tells the ends of the spanning edges about each other, and makes all other edges spare again.
func (f *Forest) span(ends []uint32) {
	parallel.Ranges(f.cores, len(f.peeling), func(from, to int) {
		for v := from; v < to; v++ {
			f.peeling[v] = peeled{size: 1}
		}
	})
	var pairs [2 * group]uint32
	vertices := f.peeling
	for next := 0; next < len(f.roles); {
		n := 0
		// A mispredicted branch would cost more than these moves do.
		for end := min(next+group, len(f.roles)); next < end; next++ {
			is := spare
			if f.roles[next] == spanning {
				is = spanning
			}
			f.roles[next], pairs[n], pairs[n+1] = is, ends[2*next], ends[2*next+1]
			n += 2 * int(is/spanning)
		}
		for i, v := range pairs[:n] {
			if i%prefetch.Step == 0 {
				prefetch.Rows(vertices, prefetch.Ahead(pairs[:n], i), 0)
			}
			vertices[v].degree++
			vertices[v].neighbours ^= pairs[i^1]
		}
	}
}

// root peels leaves until one vertex of each tree is left, and numbers the vertices on the way back.
// Unlike a search it needs no adjacency lists, and works on all the leaves at once.
func (f *Forest) root() {
	vertices, order := f.peeling, f.Vertex[:0]
	for v := range vertices {
		if vertices[v].degree <= 1 {
			order = append(order, uint32(v))
		}
	}
	for done := 0; done < len(order); {
		batch := order[done:min(done+group, len(order))]
		f.touchNeighbours(batch)
		for _, v := range batch {
			leaf := &vertices[v]
			if leaf.degree == 0 {
				leaf.neighbours = None
				continue
			}
			parent := &vertices[leaf.neighbours]
			leaf.offset = parent.size
			parent.size, parent.neighbours, parent.degree = parent.size+leaf.size, parent.neighbours^v, parent.degree-1
			if parent.degree == 1 {
				order = append(order, leaf.neighbours)
			}
		}
		done += len(batch)
	}
	var next uint32
	for end := len(order); end > 0; end -= group {
		batch := order[max(end-group, 0):end]
		f.touchNeighbours(batch)
		for i := len(batch) - 1; i >= 0; i-- {
			v := &vertices[batch[i]]
			if v.neighbours == None {
				v.offset, next = next, next+v.size
			} else {
				v.neighbours = vertices[v.neighbours].offset
				v.offset += v.neighbours
			}
		}
	}
	parallel.Ranges(f.cores, len(vertices), func(from, to int) {
		for v := from; v < to; v++ {
			p := vertices[v]
			f.Number[v], f.Vertex[p.offset] = p.offset, uint32(v)
			f.Nodes[p.offset] = Node{Parent: p.neighbours, Size: p.size, Block: p.offset}
		}
	})
}

// touchNeighbours pulls some leaves and their parents into the cache.
func (f *Forest) touchNeighbours(leaves []uint32) {
	var parents [group]uint32
	vertices, last := f.peeling, uint32(len(f.peeling)-1)
	for i, v := range leaves {
		parents[i] = min(vertices[v].neighbours, last)
	}
	var sum uint32
	for _, v := range parents[:len(leaves)] {
		sum += vertices[v].size
	}
	runtime.KeepAlive(sum)
}
