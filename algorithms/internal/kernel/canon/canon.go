// Package canon numbers the vertices of a connected planar graph so that isomorphic graphs get
// the same edges.
//
// Users store fingerprints of those edges, so the edges that a shape gets must never change. Every
// choice here that is free in theory, such as the order of codes or of classes, is therefore fixed.
package canon

import (
	"math"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/adjacency"
)

// MaxEdges is the most edges that Solve accepts. It leaves room for derived indices in an int32.
const MaxEdges = 1 << 26

const (
	none = adjacency.None
	// parentColor marks the vertex from which a block hangs.
	parentColor = math.MaxInt32
)

// Solver numbers one graph after another in the same buffers.
// The zero value is ready to use. It is not safe for concurrent use.
type Solver struct {
	blocks  blocks
	block   block
	tree    peeling // of the vertices, then the blocks
	ranking ranking

	labels []int32 // of each node of the tree: equal if what hangs from them is isomorphic
	// The blocks that hang from each vertex, by descending label.
	firstBlock, nextBlock []int32

	colors, places, sequence []int32
}

// Solve returns each vertex's canonical number, or false if the graph is not planar. The result is
// valid until the next call. The graph must be simple and connected, and have a vertex.
//
// The tree of blocks and vertices hangs from its centre, and is labelled a level at a time from the
// leaves. So is each block's SPQR tree. A triconnected skeleton has one embedding and its mirror
// image, so a walk from a given dart spells it. No step relies on a hash.
//
// It takes O(n log² n) time at worst, and no recursion. See Miller and Reif, "Parallel tree
// contraction, part 2", SIAM J. Comput. 20 (1991), §4 and §5.
func (s *Solver) Solve(n int, edges []adjacency.Edge) (numbers []int32, planar bool) {
	if TooDense(int64(n), int64(len(edges))) {
		return nil, false
	}
	s.blocks.find(n, edges)
	s.hang(n)
	for level := range s.tree.levels {
		if level[0] < int32(n) {
			s.labelVertices(level)
		} else if !s.labelBlocks(n, level) {
			return nil, false
		}
	}
	return s.number(n), true
}

// TooDense reports whether a simple graph has more edges than Euler's formula allows in the plane.
func TooDense(n, m int64) bool { return n >= 3 && m > 3*n-6 }

// hang builds the tree in which each block is joined to its vertices. All its leaves are vertices,
// so it has one centre, and its levels hold vertices and blocks in turn.
func (s *Solver) hang(n int) {
	count := s.blocks.count()
	s.tree.reset(n + count)
	for b := range int32(count) {
		for _, v := range s.blocks.members(b) {
			s.tree.join(v, int32(n)+b)
		}
	}
	s.tree.peel()
	s.labels = adjacency.Zeroed(s.labels, n+count)
	s.firstBlock, s.nextBlock = filled(s.firstBlock, n, none), adjacency.Resize(s.nextBlock, count)
	s.colors, s.places = adjacency.Resize(s.colors, n), adjacency.Resize(s.places, n)
	s.sequence = adjacency.Resize(s.sequence, n)
	s.ranking.reset(n, blockWords(n, len(s.blocks.edges)))
}

// blockWords bounds the codes of a level of blocks: a word for each block, member and edge.
func blockWords(n, m int) int { return 3*n + m }

func (s *Solver) labelVertices(level []int32) {
	for _, v := range level {
		if s.firstBlock[v] == none {
			continue
		}
		for b := s.firstBlock[v]; b != none; b = s.nextBlock[b] {
			s.ranking.words = append(s.ranking.words, uint64(s.labels[len(s.firstBlock)+int(b)]))
		}
		s.ranking.end(v)
	}
	s.ranking.assign(s.labels)
}

// labelBlocks also puts each block's members in canonical order.
func (s *Solver) labelBlocks(n int, level []int32) (planar bool) {
	for _, node := range level {
		members, edges := s.blocks.members(node-int32(n)), s.blocks.edgesOf(node-int32(n))
		colors := s.colors[:len(members)]
		for i, v := range members {
			if colors[i] = s.labels[v]; v == s.tree.parent[node] {
				colors[i] = parentColor
			}
		}
		order, planar := s.block.order(colors, edges)
		if !planar {
			return false
		}
		words := append(s.ranking.words, uint64(len(members)))
		for place, i := range order {
			words = append(words, uint64(colors[i]))
			s.places[i], s.sequence[place] = int32(place), members[i]
		}
		copy(members, s.sequence)
		s.ranking.words = AppendForm(words, edges, s.places)
		s.ranking.end(node)
	}
	for _, c := range s.ranking.assign(s.labels) {
		if v, b := s.tree.parent[c.owner], c.owner-int32(n); v != none {
			s.firstBlock[v], s.nextBlock[b] = b, s.firstBlock[v]
		}
	}
	return true
}

// number goes breadth first from the centre.
func (s *Solver) number(n int) []int32 {
	sequence := s.sequence[:0]
	if centre := s.tree.centres()[0]; centre < int32(n) {
		sequence = append(sequence, centre)
	} else {
		sequence = append(sequence, s.blocks.members(centre-int32(n))...)
	}
	for i := 0; i < len(sequence); i++ {
		v := sequence[i]
		s.places[v] = int32(i)
		for b := s.firstBlock[v]; b != none; b = s.nextBlock[b] {
			for _, w := range s.blocks.members(b) {
				if w != v {
					sequence = append(sequence, w)
				}
			}
		}
	}
	return s.places
}

// AppendForm appends the edges under the given numbers, in ascending order. Each is one word, with
// the smaller number in the high half.
func AppendForm(words []uint64, edges []adjacency.Edge, numbers []int32) []uint64 {
	from := len(words)
	for _, e := range edges {
		u, v := numbers[e.U], numbers[e.V]
		words = append(words, pair(min(u, v), max(u, v)))
	}
	slices.Sort(words[from:])
	return words
}

// Bytes bounds the memory of a Solver whose graphs have at most n vertices and at most m edges.
// It counts the result but not the input.
func Bytes(n, m int64) int64 {
	return blocksBytes(n, m) + blockBytes(n, m) + peelingBytes(2*n) + rankingBytes(n, int64(blockWords(int(n), int(m)))) +
		indexBytes(2*n) + 5*indexBytes(n)
}

func pair(high, low int32) uint64 { return uint64(high)<<32 | uint64(low) }

func indexBytes(n int64) int64 { return adjacency.SliceBytes[int32](n) }

func filled(buffer []int32, n int, value int32) []int32 {
	buffer = adjacency.Resize(buffer, n)
	for i := range buffer {
		buffer[i] = value
	}
	return buffer
}
