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
		Name:     "ears",
		Brief:    "find an open ear decomposition and a strong orientation",
		Group:    inputs.WeakPoints,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveEars,
		Tables:   []string{"ears"},
		Cost:     profiles.Of("ears"),
		Chart:    job.Chart{Things: "ears", Unit: "edges", Table: "ears", Columns: []string{"ear"}},
		Verifier: verify.New(checkEars, earsTable.Schema),
	})
}

func driveEars(m *partition.Machine, in job.Input) job.Answer {
	found := biconnectivity.Ears(m, inputs.Multigraph(m, in))
	summary := blockSummary(found.Counts)
	summary["ears"], summary["closed_ears"] = found.Ears, found.Blocks-found.Bridges
	summary["merged_rows"], summary["self_loops"] = found.MergedRows, found.SelfLoops
	columns := inputs.EdgeColumns(job.Value("block", "Block"), job.Value("ear", "Ear"), job.Value("position", "Position"))
	return job.Answer{Tables: []job.Table{job.NewTable("ears", found.Edges, columns...)}, Summary: summary}
}

var earsTable = job.DefineStored[verify.EarRow]("ears", "ears")

func checkEars(c *verify.Checker) {
	found := c.RequireEars(earsTable.Read(c.Audit, verify.RowBytes), c.Edges())
	c.RequireSummary("ears", found.Ears)
	c.RequireSummary("closed_ears", found.Count-found.Bridges)
	requireBlockSummary(c, countsOf(c.ShapeOf(c.WithVertices(c.Rows())), found))
	requireRowSummary(c, found)
}
