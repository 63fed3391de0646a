package clustering

import (
	"slices"
	"sort"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/alone"
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/euler"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/dendrogram"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// pieceBytes is the memory for each vertex of a piece.
	pieceBytes = keyindex.BytesPerKey + 16 + radix.BytesPerRow + dendrogram.TreeBytes + 16
	// blocksPerPiece is the most blocks that a piece has the size of.
	blocksPerPiece = 4
)

// pieces divide a forest's edges among p tasks, so that they share at most 2p vertices: the terminals.
//
// The forest's preorder is cut into p blocks. The terminals are the last vertex of each block, and the
// lowest common ancestor of each two such neighbours. What hangs from a terminal and holds none lies within a block,
// and stays with it. All else lies between a terminal and the next one above, within two blocks, and goes with the lower.
type pieces struct {
	Count     int
	Edges     partition.Table[Edge]
	Terminals partition.Table[terminal] // in preorder
}

// node is a vertex in a preorder.
type node struct{ Vertex, Depth, Size int64 }

type terminal struct {
	node
	Preorder, Piece int64
}

// home is a vertex, and its piece.
type home struct{ Vertex, Piece int64 }

// divide takes no round if the forest fits one task, and otherwise those of euler.InPreorder and five more.
func divide(m *partition.Machine, forest partition.Table[Edge], vertices int64) pieces {
	if alone.Fits(m, vertices, pieceBytes) {
		return pieces{Count: 1, Edges: forest}
	}
	scope := m.Scope()
	forest = primitive.Store(m, forest)
	forest = primitive.Evenly(forest, m.Tasks(forest.Rows(), 2*inputBytes))
	ordered, ok := euler.InPreorder(m, euler.Input{Edges: unweighted.Of(forest)}, blocksPerPiece*pieceBytes-raw.Size[euler.Visit]())
	euler.RequireForest(m, ok)
	count := ordered.Layout.Parts
	o := outlineStep.Run(m, count, ordered.Visits)
	terminals := locateStep.Run(m, count, o).Terminals
	scope.Keep(forest, o.Nodes, terminals)
	homes := homesView.Of(homeArgs{o.Nodes, terminals}, count, ordered.Layout.Rows)
	placed := findPiece.Run(m, innerEndFirst.Of(pieces{Edges: forest, Terminals: terminals}, forest.Parts(), forest.Rows()), homes)
	return partition.Return(scope, pieces{count, sendToPieces.Run(m, placed.Parts(), sendArgs{placed, count}).Edges, terminals})
}

var unweighted = partition.DefineEach("cluster.unweighted", func(e *Edge) graph.Edge { return graph.Edge{U: e.U, V: e.V} })

type outline struct {
	Nodes partition.Table[node]
	// Marks are the terminals, each with a block that chose it.
	Marks partition.Table[home]
}

var outlineStep = partition.Define("cluster.outline", func(t *partition.Task, in partition.Table[euler.Visit], out *outline) {
	nodes, marks := out.Nodes.Keep(t), out.Marks.Keep(t)
	var last, highest euler.Visit
	empty := true
	for visits := range in.Scan(t) {
		for _, v := range visits {
			if nodes.Add(node{v.Vertex, v.Depth, v.Size}); empty || v.Depth < highest.Depth {
				highest = v
			}
			last, empty = v, false
		}
	}
	if !empty {
		marks.Add(home{last.Vertex, int64(t.Index)})
	}
	// The parent of the block's highest vertex is the common ancestor of its last, and of the last before it.
	if highest.Depth > 0 {
		marks.Add(home{highest.Parent, int64(t.Index)})
	}
})

type located struct{ Terminals partition.Table[terminal] }

var locateStep = partition.Define("cluster.terminals", func(t *partition.Task, in outline, out *located) {
	marks := in.Marks.LoadAll(t)
	sort.SliceStable(marks, func(a, b int) bool { return marks[a].Vertex < marks[b].Vertex })
	marks = slices.CompactFunc(marks, func(a, b home) bool { return a.Vertex == b.Vertex })
	marked := make([]int64, len(marks))
	for i, mark := range marks {
		marked[i] = mark.Vertex
	}
	terminals, preorder := out.Terminals.Keep(t), in.Nodes.Starts(t)[t.Index]
	for nodes := range in.Nodes.Scan(t) {
		for _, n := range nodes {
			if i := radix.CountUpTo(marked, n.Vertex) - 1; i >= 0 && marked[i] == n.Vertex {
				terminals.Add(terminal{n, preorder, marks[i].Piece})
			}
			preorder++
		}
	}
})

type homeArgs struct {
	Nodes     partition.Table[node]
	Terminals partition.Table[terminal]
}

var homesView = partition.DefineView("cluster.homes", func(t *partition.Task, in homeArgs, part int, emit func([]home)) {
	// An ancestor is in one piece, and its children without a terminal beneath them are in another if it is a terminal.
	type ancestor struct{ depth, piece, childrensPiece int64 }
	var above []ancestor // all those in this block, and only the terminals before it
	terminals, preorder, block := in.Terminals.LoadAll(t), in.Nodes.Starts(t)[part], int64(part)
	for ; len(terminals) > 0 && terminals[0].Preorder < preorder; terminals = terminals[1:] {
		if earlier := terminals[0]; earlier.Preorder+earlier.Size >= preorder {
			above = append(above, ancestor{earlier.Depth, earlier.Piece, block})
		}
	}
	var homes [partition.BatchRows]home
	for nodes := range in.Nodes.ScanPart(t, part) {
		for i, n := range nodes {
			// A parent that is not listed lies between two terminals, as does the last vertex that was left below it.
			piece := block
			for ; len(above) > 0 && above[len(above)-1].depth >= n.Depth; above = above[:len(above)-1] {
				piece = above[len(above)-1].piece
			}
			next := terminals[0] // The block's last vertex is one.
			switch {
			case next.Preorder < preorder+n.Size:
				piece = next.Piece
			case n.Depth == 0:
				piece = block
			case len(above) > 0 && above[len(above)-1].depth == n.Depth-1:
				piece = above[len(above)-1].childrensPiece
			}
			if above = append(above, ancestor{n.Depth, piece, piece}); next.Preorder == preorder {
				above[len(above)-1].childrensPiece, terminals = block, terminals[1:]
			}
			homes[i] = home{n.Vertex, piece}
			preorder++
		}
		emit(homes[:len(nodes)])
	}
})

// numberTerminals returns the terminals, and an index that has room for more vertices after them.
func (p pieces) numberTerminals(t *partition.Task, more int64) ([]terminal, *keyindex.Index) {
	terminals := p.Terminals.LoadAll(t)
	vertices, index := make([]int64, len(terminals)), keyindex.New(int64(len(terminals))+more)
	for i := range terminals {
		vertices[i] = terminals[i].Vertex
	}
	index.Add(vertices, make([]uint32, len(vertices)))
	return terminals, index
}

// innerEndFirst turns edges so that U is a terminal only if both ends are. An edge then belongs to the piece of U.
var innerEndFirst = partition.DefineView("cluster.inner-ends", func(t *partition.Task, in pieces, part int, emit func([]Edge)) {
	_, index := in.numberTerminals(t, 0)
	var ends [partition.BatchRows]int64
	var numbers [partition.BatchRows]uint32
	for edges := range in.Edges.ScanPart(t, part) {
		for i := range edges {
			ends[i] = edges[i].U
		}
		index.Find(ends[:len(edges)], numbers[:])
		for i, e := range edges {
			if numbers[i] != keyindex.Missing {
				edges[i].U, edges[i].V = e.V, e.U
			}
		}
		emit(edges)
	}
})

var findPiece = primitive.DefineLookup("cluster.piece", primitive.Join[Edge, home, bound]{
	RowKey: firstEnd, EntryKey: func(h *home) int64 { return h.Vertex },
	Emit: func(out []bound, e *Edge, h *home) []bound { return append(out, bound{*e, h.Piece}) },
})

type sendArgs struct {
	Edges  partition.Table[bound]
	Pieces int
}

var sendToPieces = partition.Define("cluster.divide", func(t *partition.Task, in sendArgs, out *edgeTable) {
	box := out.Edges.Send(t, in.Pieces)
	for edges := range in.Edges.Scan(t) {
		for i := range edges {
			box.Add(int(edges[i].For), edges[i].Edge)
		}
	}
})

// grow returns the merges of the task's piece. Its first vertices are all the terminals, which are its anchors.
func (p pieces) grow(t *partition.Task) (tree *dendrogram.Tree, vertices []int64, terminals []terminal) {
	rows := p.Edges.Expected(t)
	terminals, index := p.numberTerminals(t, rows+rows/8)
	forest := raw.Make[dendrogram.Edge](int(rows))[:0]
	var ends [2 * partition.BatchRows]int64
	var numbers [len(ends)]uint32
	for edges := range p.Edges.Scan(t) {
		for i, e := range edges {
			ends[2*i], ends[2*i+1] = e.U, e.V
		}
		index.Add(ends[:2*len(edges)], numbers[:])
		for i, e := range edges {
			forest = append(forest, dendrogram.Edge{U: numbers[2*i], V: numbers[2*i+1], Weight: e.Weight})
		}
	}
	index.Seal()
	tree = dendrogram.New(index.Keys, len(terminals))
	tree.JoinAll(forest)
	return tree, index.Keys, terminals
}
