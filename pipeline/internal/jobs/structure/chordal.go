package structure

import (
	"github.com/cgmjob/cgmjob/algorithms/structure"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "chordal",
		Brief:    "find a perfect elimination order, or a chordless cycle",
		Group:    inputs.Shapes,
		Flags:    inputs.GraphFlags(),
		Sources:  inputs.GraphSources,
		Drive:    driveChordal,
		Tables:   []string{"order", "cycle"},
		Cost:     profiles.Of("chordal"),
		Chart:    job.Chart{Things: "chordless cycles", Unit: "vertices", Table: "cycle"},
		Verifier: verify.New(checkChordal, eliminationTable.Schema, chordlessTable.Schema),
	})
}

func driveChordal(m *partition.Machine, in job.Input) job.Answer {
	found := structure.Chordal(m, inputs.Multigraph(m, in).Edges)
	vertex, position := job.ID("vertex", "Vertex"), job.Value("position", "Position")
	return job.Answer{
		Tables:  []job.Table{job.NewTable("order", found.Order, vertex, position), job.NewTable("cycle", found.Cycle, position, vertex)},
		Summary: map[string]any{"chordal": found.Chordal},
	}
}

type sequenced struct{ Vertex, Position int64 }

var (
	eliminationTable = job.DefineStored[sequenced]("chordal", "order")
	chordlessTable   = job.DefineStored[sequenced]("chordal", "cycle")

	sequencedVertices  = partition.DefineEach("verify.chordal.vertices", func(s *sequenced) int64 { return s.Vertex })
	sequencedPositions = partition.DefineEach("verify.chordal.positions", func(s *sequenced) verify.Fact { return verify.Fact{B: s.Position} })
	positionOfVertex   = partition.DefineEach("verify.chordal.places", func(s *sequenced) verify.Fact { return verify.Fact{A: s.Vertex, C: s.Position} })
	askFirstPosition   = partition.DefineEach("verify.chordal.first-ends", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, C: e.B} })
	askSecondPosition  = verify.DefineMap("chordal.second-ends", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		if !e.Found {
			return out
		}
		return append(out, verify.Fact{A: e.C, C: e.Got})
	})
	// positionPairs are an edge's (earlier, later) positions.
	positionPairs = verify.DefineMap("chordal.pairs", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		if !e.Found {
			return out
		}
		return append(out, verify.Fact{A: min(e.C, e.Got), B: max(e.C, e.Got)})
	})
	firstLaterNeighbours = verify.DefineMap("chordal.parents", func(out []verify.Fact, s *verify.Step[verify.Fact]) []verify.Fact {
		if s.Index > 0 && s.Before.A == s.Row.A {
			return out
		}
		return append(out, verify.Fact{A: s.Row.A, C: s.Row.B})
	})
	askFirstLater = partition.DefineEach("verify.chordal.ask-parents", func(e *verify.Fact) verify.Fact { return verify.Fact{A: e.A, C: e.B} })
	demandedEdges = verify.DefineMap("chordal.demands", func(out []verify.Fact, e *verify.Fact) []verify.Fact {
		if e.Got == e.C {
			return out
		}
		return append(out, verify.Fact{A: e.Got, B: e.C})
	})
	cycleSteps = verify.DefineCensus("chordal.steps", func(t verify.Tally, e *verify.Fact) {
		t.Count(0, e.B == e.A+1)
		if e.A == 0 {
			t.Largest.Observe(e.B)
		}
	})
)

// checkChordal uses Rose, Tarjan and Lueker's test: an order is perfect exactly when each vertex's
// first later neighbour is adjacent to its other later neighbours.
func checkChordal(c *verify.Checker) {
	order, cycle := eliminationTable.Read(c.Audit, verify.RowBytes), chordlessTable.Read(c.Audit, verify.RowBytes)
	c.Require("only one table has rows", order.Rows() == 0 || cycle.Rows() == 0, "both have")
	c.RequireSummary("chordal", cycle.Rows() == 0)
	if n := cycle.Rows(); n > 0 {
		c.RequireCounting("positions count from 0", sequencedPositions.Of(cycle))
		c.Require("the cycle has four or more distinct vertices", n >= 4 && c.CountDistinct(positionOfVertex.Of(cycle)) == n, "it has %d rows", n)
		edges := edgesByPosition(c, cycle)
		found := cycleSteps.Of(c, edges)
		c.Require("each vertex of the cycle is adjacent to the next", found.Sum(0) == n-1 && int64(found.Largest) == n-1, "some are not")
		c.Require("the cycle has no chord", edges.Rows() == n, "it has %d", edges.Rows()-n)
		return
	}
	c.RequireVertices(sequencedVertices.Of(order), c.WithVertices(c.Rows()))
	c.RequireCounting("positions count from 0", sequencedPositions.Of(order))
	edges := edgesByPosition(c, order)
	parents := verify.Settle(c, firstLaterNeighbours.Of(verify.FactOrder.Of(c, edges)))
	demanded := verify.Settle(c, demandedEdges.Of(c.MatchFacts(askFirstLater.Of(edges), parents)))
	c.RequireMatched("each vertex's later neighbours form a clique", c.MatchFacts(demanded, edges))
}

// edgesByPosition returns the edges that have both ends in a sequence, as positionPairs.
func edgesByPosition(c *verify.Checker, sequence partition.Table[sequenced]) partition.Table[verify.Fact] {
	scope, positions := c.M.Scope(), positionOfVertex.Of(sequence)
	first := c.MatchFacts(askFirstPosition.Of(c.SimpleEdges()), positions)
	return partition.Return(scope, verify.Settle(c, positionPairs.Of(c.MatchFacts(verify.Settle(c, askSecondPosition.Of(first)), positions))))
}
