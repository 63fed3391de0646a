package structure

import (
	"slices"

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
		Name:     "planar",
		Brief:    "embed the graph in the plane, or find a Kuratowski subgraph",
		Group:    inputs.Shapes,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    drivePlanar,
		Tables:   []string{"embedding", "obstruction"},
		Cost:     profiles.Of("planar"),
		Chart:    job.Chart{Things: "vertices", Unit: "neighbours", Table: "embedding", Columns: []string{"vertex"}},
		Verifier: verify.New(checkPlanar, embeddingTable.Schema, obstructionTable.Schema),
	})
}

func drivePlanar(m *partition.Machine, in job.Input) job.Answer {
	found := structure.Planar(m, inputs.Multigraph(m, in).Edges)
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("embedding", found.Embedding, job.ID("vertex", "Vertex"), job.Value("position", "Position"), job.ID("neighbor", "Neighbor")),
			job.NewTable("obstruction", found.Obstruction, inputs.EdgeColumns()...),
		},
		Summary: map[string]any{"planar": found.Planar},
	}
}

type rotationRow struct{ Vertex, Position, Neighbor int64 }

var (
	embeddingTable   = job.DefineStored[rotationRow]("planar", "embedding")
	obstructionTable = job.DefineStored[verify.ListedEdge]("planar", "obstruction")

	rotationFacts = partition.DefineEach("verify.planar.turns", func(r *rotationRow) verify.Fact { return verify.Fact{A: r.Vertex, B: r.Position, C: r.Neighbor} })
	rotationArcs  = partition.DefineEach("verify.planar.arcs", func(r *rotationRow) verify.Fact { return verify.Fact{A: r.Vertex, B: r.Neighbor} })
	bothArcs      = verify.DefineMap("planar.both-ways", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		return append(out, verify.Fact{A: e.A, B: e.B}, verify.Fact{A: e.B, B: e.A})
	})

	// The i-th arc has the sides 2i and 2i+1. Sides that border one face are linked: round a
	// corner to the next arc of the rotation, and along the edge to the opposite arc.
	cornerLinks = verify.DefineMap("planar.corners", func(out []graph.InputEdge, s *verify.Step[verify.Fact]) []graph.InputEdge {
		if i := s.Index; s.Row.B > 0 {
			out = append(out, graph.InputEdge{U: 2*i - 1, V: 2 * i})
		} else if i > 0 {
			out = append(out, graph.InputEdge{U: 2*i - 1, V: 2 * (i - 1 - s.Before.B)})
		}
		if s.Last {
			out = append(out, graph.InputEdge{U: 2*s.Index + 1, V: 2 * (s.Index - s.Row.B)})
		}
		return out
	})
	arcsByEdge = partition.DefineEach("verify.planar.numbered-arcs", func(s *verify.Step[verify.Fact]) verify.Fact {
		return verify.Fact{A: min(s.Row.A, s.Row.C), B: max(s.Row.A, s.Row.C), C: s.Index}
	})
	sideLinks = verify.DefineMap("planar.sides", func(out []graph.InputEdge, s *verify.Step[verify.Fact]) []graph.InputEdge {
		if s.Index%2 == 0 {
			return out
		}
		return append(out, graph.InputEdge{U: 2 * s.Row.C, V: 2*s.Before.C + 1}, graph.InputEdge{U: 2*s.Row.C + 1, V: 2 * s.Before.C})
	})
	factEdges = partition.DefineEach("verify.planar.fact-edges", func(e *verify.Fact) graph.InputEdge {
		return graph.InputEdge{U: e.A, V: e.B}
	})
)

func checkPlanar(c *verify.Checker) {
	embedding, obstruction := embeddingTable.Read(c.Audit, verify.RowBytes), obstructionTable.Read(c.Audit, verify.RowBytes)
	c.Require("only one table has rows", embedding.Rows() == 0 || obstruction.Rows() == 0, "both have")
	if c.RequireSummary("planar", obstruction.Rows() == 0); obstruction.Rows() > 0 {
		requireKuratowski(c, verify.AsListedEdges.Of(obstruction))
		return
	}
	edges := c.SimpleEdges()
	c.RequireSame("the rotations list every edge once at each end", verify.FactCensus.Of(c, rotationArcs.Of(embedding)), verify.FactCensus.Of(c, bothArcs.Expanding(edges, 2)))
	arcs := c.RequireCounting("positions count from 0 at each vertex", rotationFacts.Of(embedding))
	links := verify.Settle(c, verify.Union(cornerLinks.Expanding(arcs, 2), sideLinks.Expanding(verify.FactOrder.Of(c, arcsByEdge.Of(arcs)), 2)))
	faces, whole := c.ShapeOf(links).Components, c.ShapeOf(factEdges.Of(edges))
	c.RequireCount("the faces satisfy Euler's formula for the plane", faces, edges.Rows()-whole.Vertices+2*whole.Components)
}

var (
	// obstructionEnds are (vertex, 0, row).
	obstructionEnds = verify.DefineMap("planar.ends", func(out []verify.Fact, e *graph.InputEdge) []verify.Fact {
		return append(out, verify.Fact{A: e.U, C: e.Row}, verify.Fact{A: e.V, C: e.Row})
	})
	endsCounted = partition.DefineEach("verify.planar.ones", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, C: 1} })
	// pathLinks join the two edges at each vertex of degree 2.
	pathLinks = verify.DefineMap("planar.paths", func(out []graph.Edge, s *verify.Step[verify.Fact]) []graph.Edge {
		if s.Row.Got == 2 && s.Index > 0 && s.Before.A == s.Row.A {
			return append(out, graph.Edge{U: s.Row.C, V: s.Before.C})
		}
		return append(out, graph.Edge{U: s.Row.C, V: s.Row.C})
	})
	// branchEnds are (row, 0, vertex) at the other vertices.
	branchEnds = verify.DefineMap("planar.branches", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		if e.Got == 2 {
			return out
		}
		return append(out, verify.Fact{A: e.C, C: e.A})
	})
	pathOfEdge = partition.DefineEach("verify.planar.path-names", func(m *verify.Member) verify.Fact { return verify.Fact{A: m.Vertex, C: m.Component} })
)

// requireKuratowski shrinks each path of degree-2 vertices to an edge, and looks at what is left.
func requireKuratowski(c *verify.Checker, edges partition.Table[graph.InputEdge]) {
	const claim = "the obstruction is a subdivision of K5 or K3,3"
	c.RequireRows(edges, c.MergedRows())
	ends := obstructionEnds.Expanding(edges, 2)
	ends = c.MatchFacts(ends, verify.SumFacts.Of(c, endsCounted.Of(ends)))
	paths, found := c.Components(pathLinks.Of(verify.FactOrder.Of(c, ends)))
	branches, n := verify.Settle(c, branchEnds.Of(ends)), found.Components
	holds := (n == 9 || n == 10) && branches.Rows() == 2*n &&
		matchKuratowski.Run(c.M, 1, c.MatchFacts(branches, pathOfEdge.Of(paths))).Sums[0] == 1
	c.Require(claim, holds, "it has %d paths, with %d ends at vertices whose degree is not 2", n, branches.Rows())
}

var matchKuratowski = partition.Define("verify.planar.kuratowski", func(t *partition.Task, ends partition.Table[verify.Fact], out *verify.Figures) {
	firstEnd, neighbours := map[int64]int64{}, map[int64][]int64{}
	for _, end := range ends.LoadAll(t) {
		if other, seen := firstEnd[end.Got]; !seen {
			firstEnd[end.Got] = end.C
		} else if other != end.C && !slices.Contains(neighbours[other], end.C) {
			neighbours[other], neighbours[end.C] = append(neighbours[other], end.C), append(neighbours[end.C], other)
		} else {
			return
		}
	}
	// The only simple graph with 5 vertices of degree 4 is K5, and with 6 of degree 3 and no triangle K3,3.
	n := len(neighbours)
	holds := n == 5 || n == 6
	for _, around := range neighbours {
		holds = holds && len(around) == 9-n
		for _, w := range around {
			holds = holds && (n == 5 || !slices.ContainsFunc(neighbours[w], func(x int64) bool { return slices.Contains(around, x) }))
		}
	}
	if holds {
		out.Sums[0] = 1
	}
})
