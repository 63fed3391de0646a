package verify

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/trees"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const forestCertificate = "a spanning forest"

// forest is a graph, seen from a forest of its edges. Vertices go by their numbers in preorder,
// so a subtree is a range of them. Isolated vertices have none.
type forest struct {
	// Nodes, Branches and Reaches are arrays by number. The last two have the layout's parts.
	Layout   primitive.Even
	Nodes    partition.Table[node]
	Branches partition.Table[branch]
	Reaches  partition.Table[reach]
	// LastRoots has the last root of each part, if any.
	LastRoots partition.Table[branch]
	// Crossings are the edges of which neither end is above the other.
	Crossings       partition.Table[graph.Edge]
	Trees, Isolated int64
}

// node is a vertex by its id. A root is its own parent.
type node struct{ ID, Parent, Size int64 }

func (n *node) isRoot() bool { return n.Parent == n.ID }

// branch is a vertex's edge to its parent, with the ends of both subtrees. Row is twice the edge's
// first row, and one more if that starts at the child.
type branch struct{ Vertex, End, Parent, ParentEnd, Row int64 }

const (
	noParent = -1
	// repeated is the Row of a branch that has a parallel edge.
	repeated = -1
)

// reach is the least and the greatest vertex that some vertices are, or have an edge to outside the forest.
type reach struct{ Low, High int64 }

func (r reach) with(other reach) reach { return reach{min(r.Low, other.Low), max(r.High, other.High)} }

func (r reach) within(from, to int64) bool { return from <= r.Low && r.High < to }

type (
	// end is one end of a row. A row's two come together.
	end          struct{ Vertex, Row int64 }
	numberedNode struct{ ID, Parent, Number, End int64 }
	numberedEnd  = Joined[end, numberedNode]
)

var (
	asNodes = partition.DefineEach("verify.preorder.nodes", func(v *trees.Vertex) node {
		if v.Depth == 0 {
			return node{v.ID, v.ID, v.Size}
		}
		return node{v.ID, v.Parent, v.Size}
	})
	numberNodes = partition.DefineEach("verify.preorder.numbers", func(s *Step[node]) numberedNode {
		return numberedNode{s.Row.ID, s.Row.Parent, s.Index, s.Index + s.Row.Size}
	})
	asEnds     = DefineMap("preorder.ends", func(out []end, e *graph.InputEdge) []end { return append(out, end{e.U, e.Row}, end{e.V, e.Row}) })
	numberEnds = DefineJoin("preorder.number-ends", func(e *end) int64 { return e.Vertex }, func(n *numberedNode) int64 { return n.ID })
)

// proveForest has a spanning forest made and numbered, and certifies all but that no edge joins two trees.
func (c *Checker) proveForest(edges partition.Table[graph.InputEdge], parallel bool, vertices int64) forest {
	if edges.Rows() == 0 {
		return forest{}
	}
	scope := c.M.Scope()
	var nodes partition.Table[node]
	spanning := c.spanningForest(edges, vertices)
	if scope.Keep(spanning); spanning.Rows() > 0 {
		rooted := partition.Return(scope, trees.Root(c.M, trees.Input{Edges: spanning}))
		nodes = primitive.Store(c.M, asNodes.Of(partition.Return(scope, rooted.Describe(c.M).Vertices)))
	}
	scope.Keep(nodes)
	return partition.Return(scope, c.certifyForest(nodes, edges, parallel))
}

// certifyForest requires the nodes to be a forest of the edges in preorder. It takes four rounds.
func (c *Checker) certifyForest(nodes partition.Table[node], edges partition.Table[graph.InputEdge], parallel bool) forest {
	scope, layout := c.M.Scope(), primitive.Spread(c.M, nodes.Rows(), RowBytes)
	numbered := numberNodes.Of(partition.Table[Step[node]](inSteps(c, untyped(nodes), raw.Size[node]())))
	ends := numberEnds.Of(c, asEnds.Expanding(edges, 2), numbered)
	sorted := sortOutEdges.Run(c.M, ends.Parts(), sortOutArgs{ends, layout, parallel})
	scope.Keep(sorted)
	built := buildForest.Run(c.M, layout.Parts, buildArgs{sorted.Branches, sorted.Chords, nodes, layout, parallel, c.Seed})
	c.Certify(forestCertificate, func() {
		c.Require("it has both ends of every edge", sorted.Strays == 0, "it fails %d time(s)", sorted.Strays)
		c.Require("each vertex has an edge to its parent, or is a root with a child", built.Loose == 0, "it fails %d time(s)", built.Loose)
		c.Require("the subtrees are ranges in preorder", built.Tiling == tile(c.Seed, noParent, 0, layout.Rows), "they do not nest")
	})
	return forest{
		layout, nodes, built.Branches, built.Reaches, built.LastRoots, sorted.Crossings,
		int64(built.Trees), DistinctVertices.Of(c, Settle(c, sorted.Isolated)).Rows(),
	}
}

// chord is the reach of some of a vertex's edges.
type chord struct {
	Vertex int64
	Reach  reach
}

type sortOutArgs struct {
	Ends     partition.Table[numberedEnd]
	Layout   primitive.Even
	Parallel bool
}

type sortedOut struct {
	Branches  partition.Table[branch]
	Chords    partition.Table[chord]
	Crossings partition.Table[graph.Edge]
	Isolated  partition.Table[int64]
	Strays    partition.Sum
}

// sortOutEdges tells each vertex of its branch and its reach.
var sortOutEdges = partition.Define("verify.preorder.sort-out", func(t *partition.Task, in sortOutArgs, out *sortedOut) {
	crossings, isolated := out.Crossings.Keep(t), out.Isolated.Keep(t)
	branches := newCombiner(in.Ends.Largest()/2, func(into, later *branch) { into.absorb(later, in.Parallel) })
	chords := newCombiner(in.Ends.Largest(), func(into, later *chord) { into.Reach = into.Reach.with(later.Reach) })
	take := func(u, v *numberedEnd) {
		above, below, row := &u.Entry, &v.Entry, 2*u.Row.Row
		if above.Number > below.Number {
			above, below, row = below, above, row+1
		}
		switch span := (reach{above.Number, below.Number}); {
		case u.Row.Vertex == v.Row.Vertex:
			if !u.Found {
				isolated.Add(u.Row.Vertex)
			}
		case !u.Found || !v.Found:
			out.Strays++
		case below.Parent == above.ID:
			branches.add(below.Number, branch{below.Number, below.End, above.Number, above.End, row})
		default:
			// An edge into a vertex's own subtree adds nothing to its reach.
			if chords.add(below.Number, chord{below.Number, span}); below.Number >= above.End {
				chords.add(above.Number, chord{above.Number, span})
				crossings.Add(graph.Edge{U: above.Number, V: below.Number})
			}
		}
	}
	var first numberedEnd
	second := false
	for ends := range in.Ends.Scan(t) {
		for i := range ends {
			if second {
				take(&first, &ends[i])
			}
			first, second = ends[i], !second
		}
	}
	branches.send(out.Branches.Send(t, in.Layout.Parts), in.Layout)
	chords.send(out.Chords.Send(t, in.Layout.Parts), in.Layout)
})

// absorb adds another row between the same two vertices.
func (b *branch) absorb(other *branch, parallel bool) {
	if b.Row = min(b.Row, other.Row); parallel {
		b.Row = repeated
	}
}

type buildArgs struct {
	Branches partition.Table[branch]
	Chords   partition.Table[chord]
	Nodes    partition.Table[node]
	Layout   primitive.Even
	Parallel bool
	Seed     uint64
}

type builtForest struct {
	Branches, LastRoots  partition.Table[branch]
	Reaches              partition.Table[reach]
	Trees, Loose, Tiling partition.Sum
}

// tile is a range under a parent. The tiles of some ranges that are not empty add up to that of
// another exactly if they divide it, but for the chance of a fingerprint.
func tile(seed uint64, parent, from, to int64) partition.Sum {
	return partition.Sum(HashOf(seed, parent, to) - HashOf(seed, parent, from))
}

var buildForest = partition.Define("verify.preorder.build", func(t *partition.Task, in buildArgs, out *builtForest) {
	from, to := in.Layout.Span(t.Index)
	if from >= to {
		return
	}
	nodes := primitive.LoadBlock(t, in.Nodes, in.Layout, t.Index)
	branches, reaches := raw.Make[branch](len(nodes)), raw.Make[reach](len(nodes))
	for i := range nodes {
		v := from + int64(i)
		branches[i], reaches[i] = branch{Vertex: v, End: v + nodes[i].Size, Parent: noParent}, reach{v, v}
	}
	for batch := range in.Branches.ScanPart(t, t.Index) {
		for i := range batch {
			if b := &branches[batch[i].Vertex-from]; b.Parent == noParent {
				*b = batch[i]
			} else {
				b.absorb(&batch[i], in.Parallel)
			}
		}
	}
	for chords := range in.Chords.ScanPart(t, t.Index) {
		for _, c := range chords {
			reaches[c.Vertex-from] = reaches[c.Vertex-from].with(c.Reach)
		}
	}
	var lastRoot []branch
	for i, b := range branches {
		root := b.Parent == noParent
		if root != nodes[i].isRoot() || b.End <= b.Vertex || root && nodes[i].Size == 1 {
			out.Loose++
		}
		if root {
			out.Trees, lastRoot = out.Trees+1, branches[i:i+1]
		}
		// A subtree is a tile under its parent, and its children's tiles must cancel the rest of it.
		out.Tiling += tile(in.Seed, b.Parent, b.Vertex, b.End) - tile(in.Seed, b.Vertex, b.Vertex+1, b.End)
	}
	out.LastRoots.Put(t, lastRoot)
	out.Branches.Put(t, branches)
	out.Reaches.Put(t, reaches)
})
