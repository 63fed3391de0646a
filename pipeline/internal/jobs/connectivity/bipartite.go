package connectivity

import (
	"github.com/cgmjob/cgmjob/algorithms/bipartite"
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
		Name:     "bipartite",
		Brief:    "put the vertices on two sides, or find an odd cycle",
		Group:    inputs.Pairing,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveBipartite,
		Tables:   []string{"sides", "odd_cycle"},
		Cost:     profiles.Of("bipartite"),
		Chart:    job.Chart{Things: "components", Unit: "vertices", Table: "sides", Columns: []string{"component"}},
		Verifier: verify.New(checkBipartite, sidesTable.Schema, oddCycleTable.Schema),
	})
}

func driveBipartite(m *partition.Machine, in job.Input) job.Answer {
	parts := in.Parts(m, bipartite.RowBytes)
	found := bipartite.Colour(m, bipartite.Graph{Edges: inputs.AsEdges.Of(in.Main().Records(parts)), Vertices: inputs.ListedVertices(in, parts)})
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("sides", found.Members,
				job.ID("vertex", "Vertex"), job.ID("component", "Component"), job.Value("side", "Side").NullWhen("Side", bipartite.NoSide)),
			job.NewTable("odd_cycle", found.OddCycle, job.Value("position", "Position"), job.ID("vertex", "Vertex")),
		},
		Summary: map[string]any{"bipartite": found.OddCycle.Rows() == 0, "vertices": found.Members.Rows()},
	}
}

type sideRow struct {
	Vertex, Component int64
	Side              job.Nullable
}

type oddCycleRow struct{ Position, Vertex int64 }

// oddStep is a vertex of the cycle, with the one after it.
type oddStep = verify.Joined[oddCycleRow, oddCycleRow]

// noSide stands for a null side where a member's Component holds the side.
const noSide = -1

var (
	sidesTable    = job.DefineStored[sideRow]("bipartite", "sides")
	oddCycleTable = job.DefineStored[oddCycleRow]("bipartite", "odd_cycle")

	sideMembers = partition.DefineEach("verify.bipartite.members", func(r *sideRow) verify.Member { return verify.Member{Vertex: r.Vertex, Component: r.Component} })
	sideLabels  = verify.DefineMap("bipartite.labels", func(out []verify.Member, r *sideRow) []verify.Member {
		if r.Side.Null {
			return append(out, verify.Member{Vertex: r.Vertex, Component: noSide})
		}
		return append(out, verify.Member{Vertex: r.Vertex, Component: r.Side.Value})
	})
	sideRules = verify.DefineRules("bipartite.side", verify.AVertex, func(r *sideRow) int64 { return r.Vertex },
		verify.That("a side is null, 0 or 1, and never 1 at a component's smallest vertex", func(r *sideRow) bool {
			return r.Side.Value == 0 || r.Side.Value == 1 && r.Vertex != r.Component
		}))
	crossingRules = verify.DefineRules("bipartite.edges", verify.AnEdge, func(e *verify.Labelled) int64 { return e.Row.Row.Row },
		verify.That("every edge joins side 0 to side 1, or two vertices without a side", func(e *verify.Labelled) bool {
			both := e.Row.Entry.Component + e.Entry.Component
			return both == 1 || both == 2*noSide
		}))
	countSideless = verify.DefineCensus("bipartite.sideless", func(t verify.Tally, r *sideRow) { t.Count(0, r.Side.Null && r.Vertex == r.Component) })

	oddByPosition = verify.DefineOrder("bipartite.positions", func(r *oddCycleRow) primitive.Key { return primitive.Key{r.Position} })
	oddByVertex   = verify.DefineGrouping("bipartite.distinct", func(r *oddCycleRow) int64 { return r.Vertex }, func(_, _ *oddCycleRow) {})
	oddRules      = verify.DefineRules("bipartite.position", verify.AVertex, func(s *verify.Step[oddCycleRow]) int64 { return s.Row.Vertex },
		verify.That("the cycle's positions count from 0", func(s *verify.Step[oddCycleRow]) bool { return s.Row.Position == s.Index }))
	// The last vertex asks for position 0, and each other for the next.
	oddSuccessors = verify.DefineMap("bipartite.successors", func(out []oddCycleRow, s *verify.Step[oddCycleRow]) []oddCycleRow {
		if s.Last {
			return append(out, oddCycleRow{0, s.Row.Vertex})
		}
		return append(out, oddCycleRow{s.Index + 1, s.Row.Vertex})
	})
	findOddNext = verify.DefineJoin("bipartite.next", oddPosition, oddPosition)
	oddEdges    = partition.DefineEach("verify.bipartite.cycle-edges", func(s *oddStep) graph.InputEdge {
		return graph.InputEdge{U: s.Row.Vertex, V: s.Entry.Vertex, Row: claimedRow}
	})
	oddEdgeRules = verify.DefineRules("bipartite.cycle", verify.AVertex, func(s *verify.Step[graph.InputEdge]) int64 { return s.Row.U },
		verify.That("the cycle's steps are edges of the input", func(s *verify.Step[graph.InputEdge]) bool {
			return s.Row.Row != claimedRow || s.Index > 0 && verify.SamePair(&s.Before, &s.Row)
		}))
)

// claimedRow sorts an edge of the cycle behind the input's rows with the same ends.
const claimedRow = 1<<63 - 1

func oddPosition(r *oddCycleRow) int64 { return r.Position }

func checkBipartite(c *verify.Checker) {
	sides, cycle := sidesTable.Read(c.Audit, verify.RowBytes), oddCycleTable.Read(c.Audit, verify.RowBytes)
	scope := c.M.Scope()
	c.RequireSummary("vertices", c.RequireComponents(sideMembers.Of(sides), verify.WithoutRows.Of(c.WithVertices(c.Rows()))).Vertices)
	sideRules.Require(c, sides)
	crossingRules.Require(c, c.Label(c.Rows(), sideLabels.Of(sides)))
	scope.Keep()
	sideless := countSideless.Of(c, sides).Sum(0)
	if sideless > 0 || cycle.Rows() > 0 {
		requireOddCycle(c, cycle)
	}
	c.RequireSummary("bipartite", sideless == 0)
	if sideless > 1 {
		scope.Keep()
		requireOddCycles(c, sides, sideless)
	}
}

func requireOddCycle(c *verify.Checker, cycle partition.Table[oddCycleRow]) {
	c.Require("the cycle's length is odd", cycle.Rows()%2 == 1, "it has %d vertices", cycle.Rows())
	c.RequireCount("the cycle's vertices are distinct", cycle.Rows(), oddByVertex.Of(c, cycle).Rows())
	steps := oddByPosition.Of(c, cycle)
	oddRules.Require(c, steps)
	oddEdgeRules.Require(c, verify.ByPair.Of(c, verify.Union(c.Rows(), oddEdges.Of(findOddNext.Of(c, oddSuccessors.Of(steps), cycle)))))
}

var (
	sidelessVertices = verify.DefineMap("bipartite.sideless-vertices", func(out []verify.Fact, r *sideRow) []verify.Fact {
		if !r.Side.Null {
			return out
		}
		return append(out, verify.Fact{A: r.Vertex})
	})
	// Numbers count from 1, so that 0 is a vertex that has a side.
	numberSideless = partition.DefineEach("verify.bipartite.numbers", func(s *verify.Step[verify.Fact]) verify.Member {
		return verify.Member{Vertex: s.Row.A, Component: s.Index + 1}
	})
	doubleCover = verify.DefineMap("bipartite.cover", func(out []graph.InputEdge, e *verify.Labelled) []graph.InputEdge {
		if u, v := e.Row.Entry.Component, e.Entry.Component; u != 0 {
			return append(out, graph.InputEdge{U: u, V: -v}, graph.InputEdge{U: -u, V: v})
		}
		return out
	})
)

// requireOddCycles gives each vertex without a side two copies, and lets every edge cross from one
// to the other. A component with an odd cycle stays in one piece, and any other falls into two.
func requireOddCycles(c *verify.Checker, sides partition.Table[sideRow], sideless int64) {
	numbers := numberSideless.Of(verify.FactOrder.Of(c, verify.Settle(c, sidelessVertices.Of(sides))))
	cover := c.ShapeOf(verify.Settle(c, doubleCover.Expanding(c.Label(c.Rows(), numbers), 2)))
	// Each copy of a vertex without edges is a piece too.
	pieces := cover.Components + 2*numbers.Rows() - cover.Vertices
	c.Require("every component without sides has an odd cycle", pieces == sideless, "%d of them have none", pieces-sideless)
}
