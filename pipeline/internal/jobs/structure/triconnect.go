package structure

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/structure"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "triconnect",
		Brief:    "build the SPQR tree of each block",
		Group:    inputs.WeakPoints,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveTriconnect,
		Tables:   []string{"nodes", "skeletons"},
		Cost:     profiles.Of("triconnect"),
		Chart:    job.Chart{Things: "SPQR nodes", Unit: "skeleton edges", Table: "skeletons", Columns: []string{"node"}},
		Verifier: verify.New(checkTriconnect, spqrNodeTable.Schema, skeletonTable.Schema),
	})
}

func driveTriconnect(m *partition.Machine, in job.Input) job.Answer {
	found := structure.Triconnect(m, inputs.Multigraph(m, in))
	node := job.Value("node", "Node")
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("nodes", found.Nodes, node, job.Value("block", "Block"), job.Label("kind", "Kind", "S", "P", "R")),
			job.NewTable("skeletons", found.Skeletons, node, job.ID("src", "U"), job.ID("dst", "V"),
				job.Value("edge", "Edge").NullWhen("Edge", structure.None), job.Value("twin", "Twin").NullWhen("Twin", structure.None)),
		},
		Summary: map[string]any{"s_nodes": found.Counts[structure.Series], "p_nodes": found.Counts[structure.Parallel], "r_nodes": found.Counts[structure.Rigid]},
	}
}

type spqrNode struct {
	Node, Block int64
	Kind        int64 `column:"word"`
}

type skeletonRow struct {
	Node, Src, Dst int64
	Edge, Twin     job.Nullable
}

var (
	spqrNodeTable = job.DefineStored[spqrNode]("triconnect", "nodes")
	skeletonTable = job.DefineStored[skeletonRow]("triconnect", "skeletons")
	spqrKinds     = [3]int64{job.Word("S"), job.Word("P"), job.Word("R")}

	spqrNodeBlocks = partition.DefineEach("verify.triconnect.node-blocks", func(n *spqrNode) verify.Fact { return verify.Fact{A: n.Node, C: n.Block} })
	spqrNodeKinds  = partition.DefineEach("verify.triconnect.node-kinds", func(n *spqrNode) verify.Fact { return verify.Fact{A: n.Node, C: n.Kind} })
	spqrKindCensus = verify.DefineCensus("triconnect.kinds", func(t verify.Tally, n *spqrNode) {
		for k, kind := range spqrKinds {
			t.Count(k, n.Kind == kind)
		}
	})
	// The skeletons' edges as (node, 0, edge or twin), and what they must match.
	skeletonRealEdges = verify.DefineMap("triconnect.real", func(out []verify.Fact, e *skeletonRow) []verify.Fact {
		if e.Edge.Null {
			return out
		}
		return append(out, verify.Fact{A: e.Node, C: e.Edge.Value})
	})
	skeletonTwins = verify.DefineMap("triconnect.virtual", func(out []verify.Fact, e *skeletonRow) []verify.Fact {
		if e.Twin.Null {
			return out
		}
		return append(out, verify.Fact{A: e.Node, C: e.Twin.Value})
	})
	skeletonListedEdges = verify.DefineMap("triconnect.listed", func(out []graph.InputEdge, e *skeletonRow) []graph.InputEdge {
		if e.Edge.Null {
			return out
		}
		return append(out, graph.InputEdge{U: e.Src, V: e.Dst, Row: e.Edge.Value})
	})
	skeletonCensus = verify.DefineCensus("triconnect.pairs", func(t verify.Tally, e *skeletonRow) {
		if t.Count(0, e.Edge.Null == e.Twin.Null || !e.Twin.Null && e.Twin.Value == e.Node); !e.Twin.Null {
			// A virtual edge and its twin cancel.
			low, high := min(e.Src, e.Dst), max(e.Src, e.Dst)
			t.Print += partition.Sum(verify.HashOf(t.Seed, e.Node, e.Twin.Value, low, high) - verify.HashOf(t.Seed, e.Twin.Value, e.Node, low, high))
		}
	})
	askTwin    = partition.DefineEach("verify.triconnect.ask-twin", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.C, C: e.Got} })
	twinCensus = verify.DefineCensus("triconnect.twins", func(t verify.Tally, e *verify.Fact) {
		t.Count(0, e.Found && e.C == e.Got)
		t.Count(1, e.C == e.Got && e.C != spqrKinds[2])
	})
	twinLinks = partition.DefineEach("verify.triconnect.tree", func(e *verify.Fact) graph.InputEdge {
		return graph.InputEdge{U: e.A, V: e.C}
	})
	blockOnes = partition.DefineEach("verify.triconnect.ones", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, C: 1} })
	blockRows = partition.DefineEach("verify.triconnect.rows", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, C: e.D} })
	// Both add (edge, block). The first also counts the blocks of three or more edges.
	wantedEdges = verify.DefineCensus("triconnect.wanted", func(t verify.Tally, e *verify.Fact) {
		if e.Got >= 3 {
			t.Add(e.C, e.A)
			t.Count(0, e.C == e.A)
		}
	})
	placedEdges = verify.DefineCensus("triconnect.placed", func(t verify.Tally, e *verify.Fact) { t.Add(e.C, e.Got) })

	blockEnds = verify.DefineMap("triconnect.block-ends", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		return append(out, verify.Fact{A: e.A, B: e.B}, verify.Fact{A: e.A, B: e.C})
	})
	skeletonEnds = verify.DefineMap("triconnect.skeleton-ends", func(out []verify.Fact, e *skeletonRow) []verify.Fact {
		return append(out, verify.Fact{A: e.Node, B: e.Src}, verify.Fact{A: e.Node, B: e.Dst})
	})
)

func checkTriconnect(c *verify.Checker) {
	nodes, skeletons := spqrNodeTable.Read(c.Audit, verify.RowBytes), skeletonTable.Read(c.Audit, verify.RowBytes)
	kinds, blockOf, kindOf := spqrKindCensus.Of(c, nodes), spqrNodeBlocks.Of(nodes), spqrNodeKinds.Of(nodes)
	c.RequireCount("every node is listed once", nodes.Rows(), c.CountDistinct(blockOf))
	c.RequireCount("every kind is S, P or R", nodes.Rows(), kinds.Sum(0)+kinds.Sum(1)+kinds.Sum(2))
	for k, key := range []string{"s_nodes", "p_nodes", "r_nodes"} {
		c.RequireSummary(key, kinds.Sum(k))
	}
	pairs := skeletonCensus.Of(c, skeletons)
	c.Require("every skeleton edge is either real, or virtual with another node", pairs.Sum(0) == 0, "%d are not", pairs.Sum(0))
	c.RequireSame("every virtual edge is in its twin too, between the same vertices", pairs, verify.Figures{})
	c.RequireRows(verify.Settle(c, skeletonListedEdges.Of(skeletons)), c.Rows())

	edges, allBlocks := provedBlocks(c)
	wantedVertices := c.CountDistinct(blockEnds.Expanding(edges, 2))
	edges = c.MatchFacts(blockRows.Of(edges), verify.SumFacts.Of(c, blockOnes.Of(edges)))
	wanted := wantedEdges.Of(c, edges)
	// A block of fewer edges has two vertices, and no nodes.
	wantedVertices -= 2 * (allBlocks - wanted.Sum(0))
	placed := c.MatchFacts(verify.Settle(c, skeletonRealEdges.Of(skeletons)), blockOf)
	c.RequireMatched("every real edge's node is listed", placed)
	c.RequireSame("the real edges are those of the blocks with three or more, each in its block", placedEdges.Of(c, placed), wanted)

	twins := verify.Settle(c, skeletonTwins.Of(skeletons))
	blocks := twinCensus.Of(c, c.MatchFacts(askTwin.Of(c.MatchFacts(twins, blockOf)), blockOf))
	c.RequireCount("twins are in one block", twins.Rows(), blocks.Sum(0))
	alike := twinCensus.Of(c, c.MatchFacts(askTwin.Of(c.MatchFacts(twins, kindOf)), kindOf)).Sum(1)
	c.Require("no two S-nodes are adjacent, and no two P-nodes", alike == 0, "%d pair(s) are", alike/2)
	acyclic := c.ShapeOf(twinLinks.Of(twins)).ForestEdges()
	c.Require("each block's nodes form one tree", 2*acyclic == twins.Rows() && nodes.Rows()-acyclic == wanted.Sum(0),
		"%d nodes in %d blocks have %d virtual edges", nodes.Rows(), wanted.Sum(0), twins.Rows())
	longCycles := requireShapes(c, nodes, skeletons)
	// The nodes that hold a vertex, and the virtual edges at it, form a forest. It must be one tree in each block.
	held := c.CountDistinct(skeletonEnds.Expanding(skeletons, 2))
	c.RequireCount("adjacent skeletons share only their virtual edge's ends", held-twins.Rows(), wantedVertices)
	if longCycles {
		requireCycles(c, nodes, skeletons)
	}
}
