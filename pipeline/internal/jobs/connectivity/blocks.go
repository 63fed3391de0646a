package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/biconnectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "blocks",
		Brief:    "label each edge with its biconnected component",
		Group:    inputs.WeakPoints,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveBlocks,
		Tables:   []string{"edges", "vertices"},
		Cost:     profiles.Of("blocks"),
		Chart:    job.Chart{Things: "blocks", Unit: "edges", Table: "edges", Columns: []string{"block"}},
		Verifier: verify.New(checkBlocks, blockEdgesTable.Schema, blockVerticesTable.Schema),
	})
}

func driveBlocks(m *partition.Machine, in job.Input) job.Answer {
	found := biconnectivity.Blocks(m, inputs.Multigraph(m, in))
	summary := blockSummary(found.Counts)
	summary["cut_vertices"], summary["two_edge_components"] = found.CutVertices, found.TwoEdgeComponents()
	summary["edges"], summary["merged_rows"], summary["self_loops"] = found.Edges.Rows(), found.MergedRows, found.SelfLoops
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("edges", found.Edges, inputs.EdgeColumns(job.Value("block", "Block"), job.Value("bridge", "Bridge"))...),
			job.NewTable("vertices", found.Members, job.ID("vertex", "Vertex"), job.ID("component", "Component"),
				job.ID("two_edge_component", "TwoEdgeComponent"), job.Value("cut", "Cut")),
		},
		Summary: summary,
	}
}

type blockEdgeRow struct {
	Edge, Src, Dst, Block int64
	Bridge                bool
}

type blockVertexRow struct {
	Vertex, Component, TwoEdgeComponent int64
	Cut                                 bool
}

// blockEnd is a vertex with one of its blocks, and whether it is in others.
type blockEnd struct {
	Vertex, Block int64
	Cut           bool
}

type comparedEdge = verify.Joined[blockEdgeRow, biconnectivity.Edge]

var (
	blockEdgesTable    = job.DefineStored[blockEdgeRow]("blocks", "edges")
	blockVerticesTable = job.DefineStored[blockVertexRow]("blocks", "vertices")

	blockEdgePrint = verify.DefineCensus("blocks.edge-print", func(t verify.Tally, r *blockEdgeRow) { t.Add(r.Edge, r.Src, r.Dst) })
	findTrueEdge   = verify.DefineJoin("blocks.true", func(r *blockEdgeRow) int64 { return r.Edge }, func(e *biconnectivity.Edge) int64 { return e.Row })
	blockRules     = verify.DefineRules("blocks.rules", verify.AnEdge, func(e *comparedEdge) int64 { return e.Row.Edge },
		verify.That("each block is biconnected, is whole, and is named after its smallest edge", func(e *comparedEdge) bool { return e.Row.Block == e.Entry.Block }),
		verify.That("the bridges are the blocks of one edge", func(e *comparedEdge) bool { return e.Row.Bridge == e.Entry.Bridge }))

	asBlockEnds = verify.DefineMap("blocks.ends", func(out []blockEnd, e *biconnectivity.Edge) []blockEnd {
		return append(out, blockEnd{Vertex: e.U, Block: e.Block}, blockEnd{Vertex: e.V, Block: e.Block})
	})
	meetBlocks = verify.DefineGrouping("blocks.meet", func(e *blockEnd) int64 { return e.Vertex }, func(into, later *blockEnd) {
		into.Cut = into.Cut || later.Cut || into.Block != later.Block
	})
	trueCuts = verify.DefineCensus("blocks.true-cuts", func(t verify.Tally, e *blockEnd) {
		if t.Count(0, e.Cut); e.Cut {
			t.Add(e.Vertex)
		}
	})
	statedCuts = verify.DefineCensus("blocks.stated-cuts", func(t verify.Tally, r *blockVertexRow) {
		if r.Cut {
			t.Add(r.Vertex)
		}
	})

	blockMembers = partition.DefineEach("verify.blocks.members", func(r *blockVertexRow) verify.Member {
		return verify.Member{Vertex: r.Vertex, Component: r.Component}
	})
	pieceMembers = partition.DefineEach("verify.blocks.pieces", func(r *blockVertexRow) verify.Member {
		return verify.Member{Vertex: r.Vertex, Component: r.TwoEdgeComponent}
	})
	vertexLoops    = partition.DefineEach("verify.blocks.loops", func(r *blockVertexRow) graph.Edge { return graph.Edge{U: r.Vertex, V: r.Vertex} })
	withoutBridges = verify.DefineMap("blocks.no-bridges", func(out []graph.Edge, r *blockEdgeRow) []graph.Edge {
		if r.Bridge {
			return out
		}
		return append(out, graph.Edge{U: r.Src, V: r.Dst})
	})
	pieceLabels = verify.DefineLabelling("2-edge-connected component", "every edge that is no bridge")
)

func checkBlocks(c *verify.Checker) {
	listed, vertices := blockEdgesTable.Read(c.Audit, verify.RowBytes), blockVerticesTable.Read(c.Audit, verify.RowBytes)
	scope, edges := c.M.Scope(), c.Edges()
	c.RequireSame("table edges has each edge of the input once", blockEdgePrint.Of(c, listed), verify.EdgePrint.Of(c, edges))
	whole := c.RequireComponents(blockMembers.Of(vertices), verify.WithoutRows.Of(c.WithVertices(c.Rows())))
	found := c.ProveBlocks(edges)
	proved := partition.Return(scope, found.Edges(c))
	blockRules.Require(c, findTrueEdge.Of(c, listed, proved))
	scope.Keep(proved)
	cuts := trueCuts.Of(c, meetBlocks.Of(c, asBlockEnds.Expanding(proved, 2)))
	c.RequireSame("the cut vertices are all those in several blocks, and no others", statedCuts.Of(c, vertices), cuts)
	c.RequireSummary("cut_vertices", cuts.Sum(0))
	scope.Keep()
	pieces := pieceLabels.Require(c, pieceMembers.Of(vertices), verify.Union(withoutBridges.Of(listed), vertexLoops.Of(vertices)))
	c.RequireSummary("two_edge_components", pieces.Components)
	c.RequireSummary("edges", found.Links)
	requireBlockSummary(c, countsOf(whole, found))
	requireRowSummary(c, found)
}
