package directed

import (
	"github.com/cgmjob/cgmjob/algorithms/directed"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "toposort",
		Brief:    "order the vertices so that every arc leads forward, or find a cycle",
		Group:    inputs.Distances,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.ArcSources,
		Drive:    driveToposort,
		Tables:   []string{"order", "cycle"},
		Cost:     profiles.Of("toposort"),
		Chart:    job.Chart{Things: "levels", Unit: "vertices", Table: "order", Columns: []string{"level"}},
		Verifier: verify.New(checkToposort, orderTable.Schema, cycleTable.Schema),
	})
}

func driveToposort(m *partition.Machine, in job.Input) job.Answer {
	parts := in.Parts(m, directed.InputBytes())
	found := directed.Order(m, inputs.AsEdges.Of(in.Main().Records(parts)), inputs.ListedVertices(in, parts))
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("order", found.Vertices, job.ID("vertex", "Vertex"), job.Value("level", "Level"), job.Value("position", "Position")),
			job.NewTable("cycle", found.Cycle, job.Value("position", "Position"), job.ID("vertex", "Vertex")),
		},
		Summary: map[string]any{"acyclic": found.Cycle.Rows() == 0, "levels": found.Levels},
	}
}

var (
	orderTable = job.DefineStored[directed.Placed]("toposort", "order")
	cycleTable = job.DefineStored[directed.Stop]("toposort", "cycle")
)

func checkToposort(c *verify.Checker) {
	order, cycle := orderTable.Read(c.Audit, verify.RowBytes), cycleTable.Read(c.Audit, verify.RowBytes)
	var levels int64
	if cycle.Rows() > 0 {
		c.RequireCount("a graph with a cycle has no order", order.Rows(), 0)
		requireCycle(c, cycle)
	} else {
		levels = requireOrder(c, order)
	}
	c.RequireSummary("acyclic", cycle.Rows() == 0)
	c.RequireSummary("levels", levels)
}

type orderStep = verify.Step[directed.Placed]

var (
	placedVertices = partition.DefineEach("verify.toposort.vertices", func(p *directed.Placed) int64 { return p.Vertex })
	byLevel        = verify.DefineOrder("toposort.levels", func(p *directed.Placed) primitive.Key { return primitive.Key{p.Level, p.Vertex} })
	positionRules  = verify.DefineRules("toposort.positions", verify.AVertex, func(s *orderStep) int64 { return s.Row.Vertex },
		verify.That("no level is negative", func(s *orderStep) bool { return s.Row.Level >= 0 }),
		verify.That("positions count from 0, by level and then by vertex", func(s *orderStep) bool { return s.Row.Position == s.Index }))
	ascentRules = verify.DefineRules("toposort.arcs", verify.AVertex, func(e *verify.Labelled) int64 { return e.Row.Row.U },
		verify.That("every arc leads to a higher level", ascends))
	tightHeads = verify.DefineMap("toposort.tight", func(out []int64, e *verify.Labelled) []int64 {
		if e.Row.Entry.Component+1 != e.Entry.Component {
			return out
		}
		return append(out, e.Row.Row.V)
	})
	raisedVertices = verify.DefineMap("toposort.raised", func(out []verify.Fact, p *directed.Placed) []verify.Fact {
		if p.Level == 0 {
			return out
		}
		return append(out, verify.Fact{A: p.Vertex})
	})
	highestLevel = verify.DefineCensus("toposort.highest", func(t verify.Tally, p *directed.Placed) { t.Largest.Observe(p.Level + 1) })
)

// requireOrder returns the number of levels. If arcs ascend, no path into a vertex is longer than its
// level. If each vertex above level 0 has an arc from the level below, one path is as long.
func requireOrder(c *verify.Checker, order partition.Table[directed.Placed]) int64 {
	scope := c.M.Scope()
	c.RequireVertices(placedVertices.Of(order), c.WithVertices(c.Rows()))
	positionRules.Require(c, byLevel.Of(c, order))
	scope.Keep()
	arcs := c.Label(c.Rows(), placedLevels.Of(order))
	ascentRules.Require(c, arcs)
	c.RequireSameFacts("every vertex above level 0 has an arc from the level below", verify.AVertex,
		raisedVertices.Of(order), headFacts.Of(verify.DistinctVertices.Of(c, tightHeads.Of(arcs))))
	return int64(highestLevel.Of(c, order).Largest)
}

var (
	stopVertices = partition.DefineEach("verify.toposort.stops", func(s *directed.Stop) int64 { return s.Vertex })
	stopFacts    = partition.DefineEach("verify.toposort.places", func(s *directed.Stop) verify.Fact { return verify.Fact{B: s.Position, C: s.Vertex} })
	// The last vertex asks for position 0, and each other for the next.
	askForNext = partition.DefineEach("verify.toposort.next", func(s *verify.Step[verify.Fact]) verify.Fact {
		if s.Last {
			return verify.Fact{C: s.Row.C}
		}
		return verify.Fact{B: s.Index + 1, C: s.Row.C}
	})
	cycleArcs = partition.DefineEach("verify.toposort.cycle-arcs", func(f *verify.Fact) verify.Fact { return verify.Fact{A: f.C, B: f.Got} })
	inputArcs = partition.DefineEach("verify.toposort.input-arcs", func(e *graph.InputEdge) verify.Fact { return verify.Fact{A: e.U, B: e.V} })
)

func requireCycle(c *verify.Checker, cycle partition.Table[directed.Stop]) {
	c.RequireCount("the cycle's vertices are distinct", cycle.Rows(), verify.DistinctVertices.Of(c, stopVertices.Of(cycle)).Rows())
	steps := c.RequireCounting("the cycle's positions count from 0", stopFacts.Of(cycle))
	arcs := cycleArcs.Of(c.MatchFacts(askForNext.Of(steps), stopFacts.Of(cycle)))
	c.RequireMatched("the cycle's steps are arcs of the input", c.MatchFacts(arcs, inputArcs.Of(c.Rows())))
}
