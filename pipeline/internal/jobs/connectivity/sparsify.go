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
		Name:     "sparsify",
		Brief:    "keep at most 2n edges with the same blocks",
		Group:    inputs.WeakPoints,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveSparsify,
		Tables:   []string{"edges"},
		Cost:     profiles.Of("sparsify"),
		Chart:    job.Chart{Things: "vertices", Unit: "edges kept", Table: "edges", Columns: []string{"src", "dst"}},
		Verifier: verify.New(checkSparsify, sparseTable.Schema),
	})
}

func driveSparsify(m *partition.Machine, in job.Input) job.Answer {
	found := biconnectivity.Sparsify(m, inputs.Multigraph(m, in))
	summary := blockSummary(found.Counts)
	summary["edges"] = found.Edges.Rows()
	return job.Answer{Tables: []job.Table{job.NewTable("edges", found.Edges, inputs.EdgeColumns()...)}, Summary: summary}
}

var sparseTable = job.DefineStored[verify.ListedEdge]("sparsify", "edges")

// checkSparsify relies on counts. If the kept edges span every component, those of each block
// of the input span it, and make one or more blocks. If there are no more in all, each makes one.
func checkSparsify(c *verify.Checker) {
	kept := verify.AsListedEdges.Of(sparseTable.Read(c.Audit, verify.RowBytes))
	scope := c.M.Scope()
	c.RequireRows(kept, c.Edges())
	scope.Keep()
	all := inputJoints(c).Counts
	sparse := c.FindJoints(kept, true, all.Vertices).Counts
	c.Require("there are at most 2n edges", kept.Rows() <= 2*all.Vertices, "there are %d, for %d vertices", kept.Rows(), all.Vertices)
	c.RequireCount("the edges span every component", sparse.Vertices-sparse.Components, all.Vertices-all.Components)
	c.RequireCount("the bridges are those of the input", sparse.Bridges, all.Bridges)
	c.RequireCount("the blocks and cut vertices are those of the input", sparse.Blocks, all.Blocks)
	c.RequireSummary("edges", kept.Rows())
	requireBlockSummary(c, all)
}
