package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/biconnectivity"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:    "bridges",
		Brief:   "find the edges and vertices whose loss splits a component",
		Group:   inputs.WeakPoints,
		Flags:   inputs.GraphFlags(),
		Sources: inputs.GraphSources,
		Drive:   driveBridges,
		Tables:  []string{"bridges", "cut_vertices"},
		Cost:    profiles.Of("bridges"),
		Chart: job.Chart{
			Things: "bridges", Unit: "vertices cut off", Table: "bridges", Columns: []string{"src_side", "dst_side"},
			Size: func(cells []float64) int64 { return int64(min(cells[0], cells[1])) },
		},
		Verifier: verify.New(checkBridges, bridgesTable.Schema, cutVerticesTable.Schema),
	})
}

func driveBridges(m *partition.Machine, in job.Input) job.Answer {
	found := biconnectivity.Bridges(m, inputs.Multigraph(m, in))
	summary := blockSummary(found.Counts)
	summary["cut_vertices"] = found.Cuts.Rows()
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("bridges", found.BridgeEdges, inputs.EdgeColumns(job.Value("src_side", "USide"), job.Value("dst_side", "VSide"))...),
			job.NewTable("cut_vertices", found.Cuts, job.ID("vertex", "")),
		},
		Summary: summary,
	}
}

type bridgeRow struct{ Edge, Src, Dst, SrcSide, DstSide int64 }

type cutRow struct{ Vertex int64 }

var (
	bridgesTable     = job.DefineStored[bridgeRow]("bridges", "bridges")
	cutVerticesTable = job.DefineStored[cutRow]("bridges", "cut_vertices")

	statedBridges = partition.DefineEach("verify.bridges.edges", func(r *bridgeRow) verify.Fact { return verify.Fact{A: r.Edge, B: r.Src, C: r.Dst} })
	statedSides   = partition.DefineEach("verify.bridges.sides", func(r *bridgeRow) verify.Fact { return verify.Fact{A: r.Edge, B: r.SrcSide, C: r.DstSide} })
	listedCuts    = partition.DefineEach("verify.bridges.listed-cuts", func(r *cutRow) verify.Fact { return verify.Fact{A: r.Vertex} })
	foundCuts     = partition.DefineEach("verify.bridges.found-cuts", func(v *int64) verify.Fact { return verify.Fact{A: *v} })
)

func checkBridges(c *verify.Checker) {
	rows, cuts := bridgesTable.Read(c.Audit, verify.RowBytes), cutVerticesTable.Read(c.Audit, verify.RowBytes)
	found := inputJoints(c)
	c.RequireSameFacts("each edge is a bridge, and no bridge is missing", verify.AnEdge, statedBridges.Of(rows), found.Bridges)
	c.RequireSameFacts("each side counts the vertices that are left on it", verify.AnEdge, statedSides.Of(rows), found.Sides)
	c.RequireSameFacts("each vertex is a cut vertex, and none is missing", verify.AVertex, listedCuts.Of(cuts), foundCuts.Of(found.Cuts))
	c.RequireSummary("cut_vertices", cuts.Rows())
	requireBlockSummary(c, found.Counts)
}

func inputJoints(c *verify.Checker) verify.Joints {
	stated, _ := c.Summary()["vertices"].(int64)
	return c.FindJoints(c.WithVertices(c.Rows()), inputs.Parallel(c.Settings), stated)
}
