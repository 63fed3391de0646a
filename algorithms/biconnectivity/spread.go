package biconnectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// spread is a graph whose vertices do not fit one task.
type spread struct {
	graph    Graph
	counted  rowTally
	vertices int64 // about the most that there can be
}

// findSkeleton is the method of Tarjan and Vishkin, up to the components of the skeleton, which
// nameBlocks finds. See Dehne et al., §4.5.
//
// It takes one spanning forest, one list ranking and eight rounds more.
func (s spread) findSkeleton(m *partition.Machine, want goal) skeleton {
	scope := m.Scope()
	g := alongTours(m, s.graph, s.vertices, want)
	extents := lowAndHigh(m, g, want)
	return partition.Return(scope, linkBranches(m, g, extents, want))
}

func (s spread) counts(b blockTree) Counts {
	return Counts{b.Graph.Vertices, b.Graph.Trees, b.Blocks.Sets - b.Graph.Trees, int64(b.Linked.Bridges), int64(s.counted.SelfLoops)}
}

func (s spread) mergedRows(g tourGraph) int64 { return int64(s.counted.Links) - g.edges() }

func (s spread) weakPoints(m *partition.Machine) WeakPoints {
	tree := nameBlocks(m, s.findSkeleton(m, wantBridges))
	found := weakPointsStep.Run(m, tree.Graph.Layout.Parts, tree)
	return WeakPoints{s.counts(tree), evenly(m, found.Bridges), evenly(m, found.Cuts)}
}

func (s spread) blocks(m *partition.Machine) Decomposition {
	k := s.findSkeleton(m, wantBlocks)
	g, parts := k.Graph, k.Graph.Layout.Parts
	var in memberArgs
	var cuts markedCuts
	m.Together(
		func() {
			in.Tree = nameBlocks(m, k)
			cuts = markCuts.Run(m, parts, in.Tree)
		},
		func() { in.TwoEdge = k.join(m, k.Linked.TwoEdge) },
	)
	in.Cuts = cuts.Marks
	return Decomposition{
		s.counts(in.Tree), edgesInBlocks.Of(in.Tree, parts, g.edges()), membersView.Of(in, parts, g.Vertices), s.mergedRows(g), int64(cuts.Count),
	}
}

// withEars names the blocks and finds the ears side by side.
func (s spread) withEars(m *partition.Machine, want goal) (in earArgs) {
	k := s.findSkeleton(m, want)
	m.Together(func() { in.Tree = nameBlocks(m, k) }, func() { in.Steps = findEars(m, k) })
	return in
}

// subgraph keeps the forest, and the chords of the ears that have more than one edge. See Fussell
// and Thurimella, §3.2.
func (s spread) subgraph(m *partition.Machine) Subgraph {
	in := s.withEars(m, wantSubgraph)
	g := in.Tree.Graph
	chords := primitive.Store(m, longEarChords.Of(in, g.Layout.Parts, g.Chords.Rows()))
	return Subgraph{s.counts(in.Tree), primitive.Union(branchRows.Of(in.Tree.Linked.Branches, g.Layout.Parts, g.branches()), chords)}
}

func (s spread) ears(m *partition.Machine) EarDecomposition {
	in := s.withEars(m, wantEars)
	g, counts := in.Tree.Graph, s.counts(in.Tree)
	return EarDecomposition{counts, edgesInEars.Of(in, g.Layout.Parts, g.edges()-counts.Bridges), g.Chords.Rows(), s.mergedRows(g)}
}

var edgesInBlocks = partition.DefineView("blocks.in-blocks", func(t *partition.Task, tree blockTree, part int, emit func([]Edge)) {
	blocks := tree.blocks(t, part)
	var batch []Edge
	for branches := range tree.Linked.Branches.ScanPart(t, part) {
		batch = batch[:0]
		for i := range branches {
			if b := &branches[i]; !b.isRoot() {
				batch = append(batch, Edge{b.InputEdge, blocks[i], b.Bridge})
			}
		}
		emit(batch)
		blocks = blocks[len(branches):]
	}
	for chords := range tree.Graph.Chords.ScanPart(t, part) {
		batch = batch[:0]
		for i := range chords {
			batch = append(batch, Edge{chords[i].InputEdge, blocks[i], false})
		}
		emit(batch)
		blocks = blocks[len(chords):]
	}
})

var branchRows = partition.DefineView("sparsify.branches", func(t *partition.Task, in partition.Table[branch], part int, emit func([]graph.InputEdge)) {
	var batch []graph.InputEdge
	for branches := range in.ScanPart(t, part) {
		batch = batch[:0]
		for i := range branches {
			if !branches[i].isRoot() {
				batch = append(batch, branches[i].InputEdge)
			}
		}
		emit(batch)
	}
})
