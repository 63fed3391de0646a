package biconnectivity

import "github.com/cgmjob/cgmjob/partition"

// blockTree is a forest with the block of each branch and chord.
type blockTree struct {
	skeleton
	Blocks named
	Below  partition.Table[below]
}

// below is the block of a branch whose parent is in an earlier part.
type below struct{ Parent, Block int64 }

// nameBlocks labels the components of the skeleton, each with its smallest row.
func nameBlocks(m *partition.Machine, k skeleton) blockTree {
	scope, tree := m.Scope(), blockTree{skeleton: k}
	tree.Blocks = k.join(m, k.Linked.Blocks)
	settled := settleStep.Run(m, k.Graph.Layout.Parts, tree)
	tree.Blocks.Names, tree.Below = settled.Names, settled.Below
	return partition.Return(scope, tree)
}

// blocks returns the block of each of a part's vertices, and then of its chords. A root's is noRow.
func (tree blockTree) blocks(t *partition.Task, part int) []int64 { return tree.Blocks.load(t, part) }

type settled struct {
	Names partition.Table[int64]
	Below partition.Table[below]
}

// settleStep keeps each piece's block, and tells the distant parents. The children of one
// follow each other, and two of their blocks say all, so a hub costs at most 2p messages.
var settleStep = partition.Define("blocks.settle", func(t *partition.Task, tree blockTree, out *settled) {
	names := tree.Blocks.Names.LoadPart(t, t.Index)
	out.Names.Put(t, names)
	layout, pieces := tree.Graph.Layout, tree.Blocks.Of.LoadPart(t, t.Index)
	from, _ := layout.Span(t.Index)
	box, last, told := out.Below.Send(t, layout.Parts), below{Parent: -1}, 0
	for shapes := range tree.Linked.Shapes.ScanPart(t, t.Index) {
		for v := range shapes {
			if shapes[v].Parent >= from {
				continue
			}
			next := below{shapes[v].Parent, names[pieces[v]]}
			if next.Parent != last.Parent {
				told = 0
			}
			if next != last && told < 2 {
				box.Add(int(next.Parent/layout.Size()), next)
				last, told = next, told+1
			}
		}
		pieces = pieces[len(shapes):]
	}
})

// cuts marks the task's vertices whose branches lie in several blocks.
func (tree blockTree) cuts(t *partition.Task, p *stretch) []bool {
	// A root has no block of its own, and takes the first that it hears of.
	blocks, cut := tree.blocks(t, t.Index), make([]bool, len(p.shapes))
	hear := func(parent uint32, block int64) {
		if blocks[parent] == noRow {
			blocks[parent] = block
		} else if blocks[parent] != block {
			cut[parent] = true
		}
	}
	for v := range uint32(len(p.shapes)) {
		if parent := p.parent(v); parent != foreign {
			hear(parent, blocks[v])
		}
	}
	for batch := range tree.Below.ScanPart(t, t.Index) {
		for _, b := range batch {
			hear(p.index(b.Parent), b.Block)
		}
	}
	return cut
}

type foundWeakPoints struct {
	Bridges partition.Table[Bridge]
	Cuts    partition.Table[int64]
}

var weakPointsStep = partition.Define("blocks.weak-points", func(t *partition.Task, tree blockTree, out *foundWeakPoints) {
	p := tree.load(t, t.Index)
	cut, bridges, cuts := tree.cuts(t, &p), out.Bridges.Keep(t), out.Cuts.Keep(t)
	roots, v := tree.rootsOf(t, t.Index), 0
	for branches := range tree.Linked.Branches.ScanPart(t, t.Index) {
		for i := range branches {
			b := &branches[i]
			if cut[v] {
				cuts.Add(b.id())
			}
			if b.isRoot() {
				roots = roots[1:]
			} else if b.Bridge {
				bridges.Add(bridgeOf(b.InputEdge, !b.Down, p.shapes[v].Size, roots[0].Size))
			}
			v++
		}
	}
})

type markedCuts struct {
	Marks partition.Table[bool]
	Count partition.Sum
}

var markCuts = partition.Define("blocks.cuts", func(t *partition.Task, tree blockTree, out *markedCuts) {
	p := tree.load(t, t.Index)
	cut := tree.cuts(t, &p)
	for _, is := range cut {
		if is {
			out.Count++
		}
	}
	out.Marks.Put(t, cut)
})

type memberArgs struct {
	Tree    blockTree
	Cuts    partition.Table[bool]
	TwoEdge named
}

var membersView = partition.DefineView("blocks.members", func(t *partition.Task, in memberArgs, part int, emit func([]Vertex)) {
	cut, twoEdge, roots := in.Cuts.LoadPart(t, part), in.TwoEdge.load(t, part), in.Tree.rootsOf(t, part)
	batch := make([]Vertex, partition.BatchRows)
	for branches := range in.Tree.Linked.Branches.ScanPart(t, part) {
		for i := range branches {
			if branches[i].isRoot() {
				roots = roots[1:]
			}
			batch[i] = Vertex{branches[i].id(), roots[0].ID, twoEdge[i], cut[i]}
		}
		emit(batch[:len(branches)])
		cut, twoEdge = cut[len(branches):], twoEdge[len(branches):]
	}
})
