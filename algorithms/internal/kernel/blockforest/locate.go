package blockforest

import "slices"

// major is a block, and the vertices whose edges to their parents lie in it. If one block has most
// vertices, it is that one. A bit for each vertex stays in the cache where nodes do not, and then
// settles most edges.
type major struct {
	block uint32
	// bits go by order of first appearance. The last word is empty, and stands for all later vertices.
	bits []uint64
}

// findMajor takes Boyer and Moore's majority vote.
func (f *Forest) findMajor() {
	var block, lead uint32
	for _, node := range f.Nodes {
		switch {
		case lead == 0:
			block, lead = node.Block, 1
		case node.Block == block:
			lead++
		default:
			lead--
		}
	}
	bits := append(f.major.bits[:0], make([]uint64, len(f.Nodes)/64+2)...)
	for v, node := range f.Nodes {
		if vertex := f.Vertex[v]; node.Block == block {
			bits[vertex/64] |= 1 << (vertex % 64)
		}
	}
	f.major = major{block, bits}
}

// others lists those of a group of edges that are neither self-loops nor known to lie in the block.
func (m major) others(ends []uint32, space *[group]uint16) []uint16 {
	bits, n := m.bits, 0
	if bits == nil {
		bits = []uint64{0}
	}
	last := uint32(len(bits) - 1)
	for e := range len(ends) / 2 {
		u, v := ends[2*e], ends[2*e+1]
		inside := bits[min(u/64, last)] >> (u % 64) & (bits[min(v/64, last)] >> (v % 64)) & 1
		if space[n] = uint16(e); u != v {
			n += int(inside ^ 1)
		}
	}
	return space[:n]
}

// Locate finds, for each edge, a node whose edge to its parent is in the same block, or None for a
// self-loop. An edge is two consecutive ends, as [Thinner.Add] numbered them.
func (f *Forest) Locate(ends, nodes []uint32) {
	var space [group]uint16
	for pairs := range slices.Chunk(ends, 2*group) {
		for e := range len(pairs) / 2 {
			if nodes[e] = f.major.block; pairs[2*e] == pairs[2*e+1] {
				nodes[e] = None
			}
		}
		for _, e := range f.major.others(pairs, &space) {
			nodes[e] = f.lower(pairs, int(e))
		}
		nodes = nodes[len(pairs)/2:]
	}
}
