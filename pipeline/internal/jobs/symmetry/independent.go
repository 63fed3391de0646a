package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/symmetry"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "independent-set",
		Brief:    "pick vertices so that none are neighbours, and every other is beside one",
		Group:    inputs.Pairing,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveIndependentSet,
		Tables:   []string{"members"},
		Cost:     profiles.Of("independent-set"),
		Chart:    job.Chart{Things: "independent sets", Unit: "members", Table: "members"},
		Verifier: verify.New(checkIndependentSet, membersTable.Schema),
	})
}

func driveIndependentSet(m *partition.Machine, in job.Input) job.Answer {
	members := symmetry.IndependentSet(m, edgesOf(m, in, inputs.AsEdges))
	return job.Answer{
		Tables:  []job.Table{job.NewTable("members", members, job.ID("vertex", ""))},
		Summary: map[string]any{"members": members.Rows()},
	}
}

type memberRow struct{ Vertex int64 }

// standing is a vertex, how often it is listed, and whether a neighbour is.
type standing struct {
	Vertex           int64
	Listed           int32
	InInput, Covered bool
}

var (
	membersTable = job.DefineStored[memberRow]("independent-set", "members")

	memberLabels    = partition.DefineEach("verify.independent.labels", func(r *memberRow) verify.Member { return verify.Member{Vertex: r.Vertex} })
	listedStandings = partition.DefineEach("verify.independent.listed", func(r *memberRow) standing { return standing{Vertex: r.Vertex, Listed: 1} })
	endStandings    = verify.DefineMap("independent.ends", func(out []standing, e *verify.Labelled) []standing {
		u, v := e.Row.Row.U, e.Row.Row.V
		return append(out, standing{u, 0, true, u != v && e.Found}, standing{v, 0, true, u != v && e.Row.Found})
	})
	uniteStandings = verify.DefineGrouping("independent.standings", standingOf, func(into, later *standing) {
		into.Listed, into.InInput, into.Covered = min(into.Listed+later.Listed, 2), into.InInput || later.InInput, into.Covered || later.Covered
	})
	standingRules = verify.DefineRules("independent.rules", verify.AVertex, standingOf,
		verify.That("every member is a vertex of the input, and is listed once", func(s *standing) bool { return s.InInput && s.Listed <= 1 }),
		verify.That("no two members are neighbours", func(s *standing) bool { return s.Listed == 0 || !s.Covered }),
		verify.That("every other vertex is beside a member", func(s *standing) bool { return s.Listed > 0 || s.Covered }))
)

func standingOf(s *standing) int64 { return s.Vertex }

func checkIndependentSet(c *verify.Checker) {
	members := membersTable.Read(c.Audit, verify.RowBytes)
	edges := c.Label(c.WithVertices(c.Rows()), memberLabels.Of(members))
	standingRules.Require(c, uniteStandings.Of(c, verify.Union(endStandings.Expanding(edges, 2), listedStandings.Of(members))))
	c.RequireSummary("members", members.Rows())
}
