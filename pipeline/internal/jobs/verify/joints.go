package verify

import (
	"github.com/cgmjob/cgmjob/algorithms/biconnectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Joints are the places at which a graph comes apart.
type Joints struct {
	// Counts lacks the self-loops.
	Counts biconnectivity.Counts
	// Bridges are (edge, src, dst), and Sides (edge, vertices left with src, vertices left with dst).
	Bridges, Sides partition.Table[Fact]
	Cuts           partition.Table[int64]
}

// FindJoints finds a graph's bridges and cut vertices, and counts its blocks. Parallel makes a
// repeated row a second edge. The number of vertices is a guess, which affects only the cost.
//
// It certifies a spanning forest in preorder, and then applies two facts about a vertex's edge to its
// parent. It is a bridge if no other edge leaves the vertex's subtree. It shares a block with the parent's
// own if an edge leaves the parent's subtree too, and with the edges above the ends of any cross
// edge. See Tarjan and Vishkin, "An efficient parallel biconnectivity algorithm" (1985), §2.
//
// It takes O(log p) rounds of O(N/p) rows per task, and sorts no edges. That costs much less than
// ProveBlocks, which names each edge's block.
func (c *Checker) FindJoints(edges partition.Table[graph.InputEdge], parallel bool, vertices int64) Joints {
	scope := c.M.Scope()
	return partition.Return(scope, c.jointsOf(c.proveForest(edges, parallel, vertices)))
}

func (c *Checker) jointsOf(f forest) (j Joints) {
	scope := c.M.Scope()
	j.Counts.Vertices, j.Counts.Components = f.Layout.Rows+f.Isolated, f.Trees+f.Isolated
	if f.Layout.Rows == 0 {
		return j
	}
	judged := judgeBranches.Run(c.M, f.Layout.Parts, judgeArgs{reachOfSubtrees.Run(c.M, f.Branches, f.Reaches), f.Nodes, f.LastRoots, f.Layout})
	c.Certify(forestCertificate, func() { c.Require("no edge joins two trees", judged.Leaks == 0, "%d tree(s) have one", judged.Leaks) })
	bridges := Settle(c, judged.Bridges)
	scope.Keep(bridges, judged.Links)
	c.M.Release(f.Branches, f.Reaches, f.LastRoots)

	blocks, tops := c.search(Union(judged.Links, f.Crossings), outlook{f.Layout.Rows, 0, f.Layout.Rows - 1, false}, true)
	scope.Keep(bridges, tops)
	c.M.Release(f.Crossings)
	j.Counts.Blocks, j.Counts.Bridges = blocks.Components, bridges.Rows()
	j.Bridges, j.Sides, j.Cuts = bridgeEnds.Of(bridges), bridgeSides.Of(bridges), DistinctVertices.Of(c, parentsOfTops.Run(c.M, tops, f.Nodes))
	return j
}

// subtreeReach is a branch, with the reach of the subtree below it.
type subtreeReach struct {
	branch
	reach
}

type judgeArgs struct {
	Subtrees  partition.Table[subtreeReach]
	Nodes     partition.Table[node]
	LastRoots partition.Table[branch]
	Layout    primitive.Even
}

type judgedBranches struct {
	Bridges partition.Table[biconnectivity.Bridge]
	// Links join the vertices whose branches share a block. A root goes with its first child.
	Links partition.Table[graph.Edge]
	// Leaks counts the trees that an edge leaves.
	Leaks partition.Sum
}

var (
	reachOfSubtrees = primitive.DefineRangeMin("verify.joints.reach", primitive.Ranges[branch, reach, subtreeReach]{
		Range: func(b *branch) (from, to int64) { return b.Vertex, b.End },
		Min:   reach.with,
		Emit:  func(b *branch, r reach) subtreeReach { return subtreeReach{*b, r} },
	})
	// A block hangs from the parent of its first vertex. That is a cut vertex, unless the block is a root's first.
	parentsOfTops = primitive.DefineGather("verify.joints.cuts",
		func(wanted []int64, top *int64) []int64 { return append(wanted, *top) },
		func(out []int64, _ *int64, tops []node) []int64 {
			if tops[0].isRoot() {
				return out
			}
			return append(out, tops[0].Parent)
		})
	bridgeEnds  = partition.DefineEach("verify.joints.ends", func(b *biconnectivity.Bridge) Fact { return Fact{A: b.Row, B: b.U, C: b.V} })
	bridgeSides = partition.DefineEach("verify.joints.sides", func(b *biconnectivity.Bridge) Fact { return Fact{A: b.Row, B: b.USide, C: b.VSide} })
)

var judgeBranches = partition.Define("verify.joints.judge", func(t *partition.Task, in judgeArgs, out *judgedBranches) {
	from, _ := in.Layout.Span(t.Index)
	var root branch
	for _, last := range in.LastRoots.LoadAll(t) {
		if last.Vertex < from {
			root = last
		}
	}
	nodes := primitive.LoadBlock(t, in.Nodes, in.Layout, t.Index)
	bridges, links := out.Bridges.Keep(t), out.Links.Keep(t)
	for subtrees := range in.Subtrees.ScanPart(t, t.Index) {
		for i := range subtrees {
			s := &subtrees[i]
			closed := s.within(s.Vertex, s.End)
			if s.Parent == noParent {
				if root = s.branch; !closed {
					out.Leaks++
				}
				continue
			}
			if closed && s.Row != repeated {
				bridges.Add(s.bridge(nodes[s.Vertex-from], root.End-root.Vertex))
			}
			if s.Vertex == root.Vertex+1 || !s.within(s.Parent, s.ParentEnd) {
				links.Add(graph.Edge{U: s.Vertex, V: s.Parent})
			} else {
				links.Add(graph.Edge{U: s.Vertex, V: s.Vertex})
			}
		}
	}
})

// bridge is the branch as its row has it, in a tree of so many vertices.
func (b *branch) bridge(n node, vertices int64) biconnectivity.Bridge {
	if b.Row%2 == 1 {
		return biconnectivity.Bridge{InputEdge: graph.InputEdge{U: n.ID, V: n.Parent, Row: b.Row / 2}, USide: n.Size, VSide: vertices - n.Size}
	}
	return biconnectivity.Bridge{InputEdge: graph.InputEdge{U: n.Parent, V: n.ID, Row: b.Row / 2}, USide: vertices - n.Size, VSide: n.Size}
}
