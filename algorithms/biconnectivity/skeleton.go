package biconnectivity

import (
	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// extent is the lowest and highest position that the chords of some vertices lead to, and the
// number of those vertices.
type extent struct{ Low, High, Vertices int64 }

func (e extent) within(s span) bool { return bit.If(e.Low >= s.From)&bit.If(e.High < s.To) == 1 }

var extents = subtreeFold[extent]{
	func(a, b extent) extent {
		return extent{min(a.Low, b.Low), max(a.High, b.High), a.Vertices + b.Vertices}
	},
	extent{Low: never},
}

type linkArgs struct {
	Graph  tourGraph
	Want   goal
	Beyond beyond[extent]
}

// chordEnds lists where the chords of the task's part lead. One that leads down to a descendant
// leaves no subtree by that end.
func (in linkArgs) chordEnds(t *partition.Task, add func(at int64, value extent)) {
	for chords := range in.Graph.Chords.ScanPart(t, t.Index) {
		for i := range chords {
			add(chords[i].Lower.At, extent{Low: chords[i].Upper.At, High: chords[i].Upper.At})
		}
	}
	for reaches := range in.Graph.Reaches.ScanPart(t, t.Index) {
		for _, r := range reaches {
			add(r.At, extent{Low: r.Other, High: r.Other})
		}
	}
}

var oneVertex = extent{Low: never, Vertices: 1}

// lowAndHigh starts to find how far the chords of each subtree reach, backward and forward.
func lowAndHigh(m *partition.Machine, g tourGraph, want goal) beyond[extent] {
	return lowHighStep.Run(m, g.Layout.Parts, linkArgs{Graph: g, Want: want})
}

var lowHighStep = partition.Define("blocks.low-high", func(t *partition.Task, in linkArgs, out *beyond[extent]) {
	extents.sendTails(t, in.Graph, func(add func(int64, extent)) {
		if in.chordEnds(t, add); in.Want != wantBridges {
			return
		}
		for nodes := range in.Graph.Nodes.ScanPart(t, t.Index) {
			for i := range nodes {
				add(nodes[i].Own.From, oneVertex)
			}
		}
	}, out)
})

// root is the root of a tree, and the tree's size if bridges are wanted.
type root struct{ Vertex, ID, Size int64 }

type linked struct {
	// Shapes and Branches are in preorder, like all else that a part has for each vertex.
	Shapes           partition.Table[shape]
	Branches         partition.Table[branch]
	Roots, LastRoots partition.Table[root] // the second has the last of each part
	Blocks, TwoEdge  pieces
	Bridges          partition.Sum
	// For ears: the array of forks by position, and how much deeper each part ends than it starts.
	Forks   partition.Table[fork]
	Descent partition.Table[int64]
}

// skeleton is a graph whose vertices are the branches. It joins a branch that escapes to the one
// above, and those at the two ends of a chord that crosses. Its components are the blocks.
type skeleton struct {
	Graph  tourGraph
	Linked linked
}

func (k skeleton) load(t *partition.Task, part int) stretch {
	from, to := k.Graph.Layout.Span(part)
	return newStretch(from, k.Linked.Shapes.LoadPart(t, part), raw.Make[uint32](int(to-from)))
}

// linkBranches finishes low and high, and joins what it can of the skeleton within each part.
func linkBranches(m *partition.Machine, g tourGraph, rest beyond[extent], want goal) skeleton {
	k := skeleton{g, linkStep.Run(m, g.Layout.Parts, linkArgs{g, want, rest})}
	k.Graph.Nodes, k.Graph.Reaches = partition.Table[node]{}, partition.Table[reach]{}
	return k
}

var linkStep = partition.Define("blocks.link", func(t *partition.Task, in linkArgs, out *linked) {
	p, branches, parentEnds := in.Graph.inPreorder(t)
	rows, ids := out.describe(t, in, &p, branches, parentEnds)
	out.Shapes.Put(t, p.shapes)
	out.Branches.Put(t, branches)

	blocks := newPieceMaker(&p, rows, in.Graph.Chords.Expected(t))
	blocks.joinParents(func(s *shape) bool { return s.Escapes })
	for chords := range in.Graph.Chords.ScanPart(t, t.Index) {
		blocks.addChords(chords)
	}
	blocks.put(t, in.Graph.Layout, out.Blocks)
	switch in.Want {
	case wantBlocks:
		twoEdge := newPieceMaker(&p, ids, 0)
		twoEdge.joinParents(func(s *shape) bool { return !s.isRoot() && !s.Bridge })
		twoEdge.put(t, in.Graph.Layout, out.TwoEdge)
	case wantEars, wantSubgraph:
		out.putForks(t, in.Graph, &p)
	case wantBridges:
	}
})

// inPreorder returns the task's part. For each vertex it also returns the branch above, and where the parent's subtree ends.
func (g tourGraph) inPreorder(t *partition.Task) (_ stretch, branches []branch, parentEnds []int64) {
	from, to := g.Layout.Span(t.Index)
	nodes, starts := g.Nodes.LoadPart(t, t.Index), raw.Make[uint32](int(to-from))
	for i := range nodes {
		starts[nodes[i].Own.From-from] = uint32(i + 1)
	}
	found := 0
	for _, i := range starts {
		starts[found] = i - 1
		found += bit.If(i > 0)
	}
	order, shapes := starts[:found], raw.Make[shape](found)
	branches, parentEnds = raw.Make[branch](found), raw.Make[int64](found)
	for v, i := range order {
		if v%prefetch.Step == 0 {
			prefetch.Rows(nodes, prefetch.Ahead(order, v), 0)
		}
		n := &nodes[i]
		shapes[v].Own, shapes[v].Parent, parentEnds[v] = n.Own, n.Parent.From, n.Parent.To
		branches[v].InputEdge, branches[v].Down = n.InputEdge, n.Down
	}
	return newStretch(from, shapes, starts), branches, parentEnds
}

// describe completes the shapes and the branches, and keeps the roots. It returns each vertex's row and id.
func (out *linked) describe(t *partition.Task, in linkArgs, p *stretch, branches []branch, parentEnds []int64) (rows, ids []int64) {
	reached := extents.subtrees(t, in.Graph, p, func(add func(int64, extent)) {
		in.chordEnds(t, add)
		for v := 0; in.Want == wantBridges && v < len(p.shapes); v++ {
			add(p.shapes[v].Own.From, oneVertex)
		}
	}, in.Beyond)
	rows, ids = raw.Make[int64](len(branches)), raw.Make[int64](len(branches))
	roots, last := out.Roots.Keep(t), []root(nil)
	for v, e := range reached {
		s, b := &p.shapes[v], &branches[v]
		s.Size, s.Bridge, s.Escapes = e.Vertices, !s.isRoot() && e.within(s.Own), !e.within(span{s.Parent, parentEnds[v]})
		rows[v], ids[v], b.Bridge = b.Row, b.id(), s.Bridge
		if out.Bridges.Add(bit.If(s.Bridge)); s.isRoot() {
			rows[v], last = noRow, append(last[:0], root{s.Own.From, ids[v], s.Size})
			roots.Add(last[0])
		}
	}
	out.LastRoots.Put(t, last)
	return rows, ids
}

// rootsOf returns the last root before a part, and then the part's own. A vertex has the latest root so far.
func (k skeleton) rootsOf(t *partition.Task, part int) []root {
	roots := make([]root, 1)
	from, _ := k.Graph.Layout.Span(part)
	for _, r := range k.Linked.LastRoots.LoadAll(t) {
		if r.Vertex < from {
			roots[0] = r
		}
	}
	return append(roots, k.Linked.Roots.LoadPart(t, part)...)
}
