package structure

import (
	"github.com/cgmjob/cgmjob/algorithms/biconnectivity"
	"github.com/cgmjob/cgmjob/algorithms/structure"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "st-number",
		Brief:    "find an st-numbering of each block",
		Group:    inputs.WeakPoints,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveSTNumber,
		Tables:   []string{"numbers"},
		Cost:     profiles.Of("st-number"),
		Chart:    job.Chart{Things: "blocks", Unit: "vertices", Table: "numbers", Columns: []string{"block"}},
		Verifier: verify.New(checkSTNumbers, stTable.Schema),
	})
}

func driveSTNumber(m *partition.Machine, in job.Input) job.Answer {
	found := structure.STNumber(m, inputs.Multigraph(m, in))
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("numbers", found.Numbers, job.Value("block", "Block"), job.ID("vertex", "Vertex"), job.Value("number", "Number")),
		},
		Summary: map[string]any{"blocks": found.Blocks},
	}
}

type stRow struct{ Block, Vertex, Number int64 }

var (
	stTable = job.DefineStored[stRow]("st-number", "numbers")

	// blockEdgeFacts are (block, u, v, row).
	blockEdgeFacts = partition.DefineEach("verify.block-edges", func(e *biconnectivity.Edge) verify.Fact { return verify.Fact{A: e.Block, B: e.U, C: e.V, D: e.Row} })
	stByNumber     = partition.DefineEach("verify.st-number.by-number", func(r *stRow) verify.Fact { return verify.Fact{A: r.Block, B: r.Number} })
	stByVertex     = partition.DefineEach("verify.st-number.by-vertex", func(r *stRow) verify.Fact { return verify.Fact{A: r.Block, B: r.Vertex, C: r.Number} })
	stSecondEnds   = partition.DefineEach("verify.st-number.second-ends", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, B: e.C, C: e.Got, D: e.D} })
	stLowerEnds    = partition.DefineEach("verify.st-number.lower-ends", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, B: min(e.C, e.Got)} })
	stHigherEnds   = partition.DefineEach("verify.st-number.higher-ends", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, B: max(e.C, e.Got)} })
	stNamingEdges  = verify.DefineCensus("st-number.naming-edges", func(t verify.Tally, e *verify.Fact) {
		if e.A == e.D {
			t.Add(e.A, e.C, e.Got)
		}
	})
	stExtremes = verify.DefineCensus("st-number.extremes", func(t verify.Tally, s *verify.Step[verify.Fact]) {
		if s.Index > 0 && s.Row.B == 0 {
			t.Add(s.Before.A, 0, s.Before.B)
		}
		if s.Last {
			t.Add(s.Row.A, 0, s.Row.B)
		}
	})
)

// provedBlocks returns the input's edges as blockEdgeFacts, and the number of blocks.
func provedBlocks(c *verify.Checker) (edges partition.Table[verify.Fact], blocks int64) {
	scope := c.M.Scope()
	found := c.ProveBlocks(c.Edges())
	return partition.Return(scope, blockEdgeFacts.Of(found.Edges(c))), found.Count
}

func checkSTNumbers(c *verify.Checker) {
	rows := stTable.Read(c.Audit, verify.RowBytes)
	edges, blocks := provedBlocks(c)
	c.RequireSummary("blocks", blocks)
	extremes := stExtremes.Of(c, c.RequireCounting("numbers count from 0 in each block", stByNumber.Of(rows)))
	numbers := stByVertex.Of(rows)
	c.RequireCount("no vertex is listed twice in a block", rows.Rows(), c.CountDistinct(numbers))
	edges = c.MatchFacts(edges, numbers)
	c.RequireMatched("every edge's src has a number in its block", edges)
	edges = c.MatchFacts(stSecondEnds.Of(edges), numbers)
	c.RequireMatched("every edge's dst has a number in its block", edges)
	c.RequireSame("each block runs from the src to the dst of the edge that names it", stNamingEdges.Of(c, edges), extremes)
	c.RequireCount("every vertex but a block's last has a higher neighbour", rows.Rows()-blocks, c.CountDistinct(stLowerEnds.Of(edges)))
	c.RequireCount("every vertex but a block's first has a lower neighbour", rows.Rows()-blocks, c.CountDistinct(stHigherEnds.Of(edges)))
}
