package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/algorithms/symmetry"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

func init() {
	job.Register(job.Definition{
		Name:     "color",
		Aliases:  []string{"colour"},
		Brief:    "give neighbours different colours",
		Group:    inputs.Pairing,
		Flags:    inputs.GraphFlags(inputs.Rooted),
		Sources:  colorSources,
		Drive:    driveColor,
		Tables:   []string{"colors"},
		Cost:     profiles.Of("color"),
		Chart:    job.Chart{Things: "colours", Unit: "vertices", Table: "colors", Columns: []string{"color"}},
		Verifier: verify.New(checkColor, colorsTable.Schema),
	})
}

func colorSources(s job.Settings) []job.Source {
	if s.Has(inputs.Rooted) {
		return inputs.PointerSources(s)
	}
	return inputs.GraphSources(s)
}

func driveColor(m *partition.Machine, in job.Input) job.Answer {
	colour, asEdges := symmetry.Color, inputs.AsEdges
	if in.Has(inputs.Rooted) {
		colour, asEdges = symmetry.ColorRooted, inputs.AsPointers
	}
	found := colour(m, edgesOf(m, in, asEdges))
	return job.Answer{
		Tables:  []job.Table{job.NewTable("colors", found.Vertices, job.ID("vertex", "Vertex"), job.Value("color", "Color"))},
		Summary: map[string]any{"colors": found.Colors, "vertices": found.Vertices.Rows()},
	}
}

type colorRow struct{ Vertex, Color int64 }

// headroom adds up to a vertex's degree less its colour.
type headroom struct{ Vertex, Amount int64 }

var (
	colorsTable = job.DefineStored[colorRow]("color", "colors")

	colouredVertices = partition.DefineEach("verify.color.vertices", func(r *colorRow) int64 { return r.Vertex })
	usedColours      = partition.DefineEach("verify.color.used", func(r *colorRow) int64 { return r.Color })
	colourLabels     = partition.DefineEach("verify.color.labels", func(r *colorRow) verify.Member { return verify.Member{Vertex: r.Vertex, Component: r.Color} })
	colourRules      = verify.DefineRules("color.values", verify.AVertex, func(r *colorRow) int64 { return r.Vertex },
		verify.That("no colour is negative", func(r *colorRow) bool { return r.Color >= 0 }))
	properRules = verify.DefineRules("color.edges", verify.AnEdge, func(e *verify.Labelled) int64 { return e.Row.Row.Row },
		verify.That("neighbours have different colours", func(e *verify.Labelled) bool {
			return e.Row.Row.U == e.Row.Row.V || e.Row.Entry.Component != e.Entry.Component
		}))

	degreeHeadroom = verify.DefineMap("color.degrees", func(out []headroom, e *graph.InputEdge) []headroom {
		if e.U == e.V {
			return out
		}
		return append(out, headroom{e.U, 1}, headroom{e.V, 1})
	})
	colourHeadroom = partition.DefineEach("verify.color.debts", func(r *colorRow) headroom { return headroom{r.Vertex, -r.Color} })
	addHeadroom    = verify.DefineGrouping("color.headroom", headroomOf, func(into, later *headroom) { into.Amount += later.Amount })
	headroomRules  = verify.DefineRules("color.bound", verify.AVertex, headroomOf,
		verify.That("no colour exceeds its vertex's number of neighbours", func(h *headroom) bool { return h.Amount >= 0 }))
	colourSpan = verify.DefineCensus("color.span", func(t verify.Tally, colour *int64) { t.Largest.Observe(*colour + 1) })
)

func headroomOf(h *headroom) int64 { return h.Vertex }

func checkColor(c *verify.Checker) {
	colors, edges := colorsTable.Read(c.Audit, verify.RowBytes), c.Rows()
	if c.Has(inputs.Rooted) {
		edges = inputs.AsInputPointers.Of(c.Records(c.Main()))
	}
	scope := c.M.Scope()
	c.RequireVertices(colouredVertices.Of(colors), c.WithVertices(edges))
	colourRules.Require(c, colors)
	edges = verify.Settle(c, verify.FirstOfAll.Of(verify.ByPair.Of(c, edges)))
	scope.Keep(edges)
	properRules.Require(c, c.Label(edges, colourLabels.Of(colors)))
	scope.Keep(edges)
	headroomRules.Require(c, addHeadroom.Of(c, verify.Union(degreeHeadroom.Expanding(edges, 2), colourHeadroom.Of(colors))))
	used := verify.DistinctVertices.Of(c, usedColours.Of(colors))
	span := int64(colourSpan.Of(c, used).Largest)
	c.Require("the colours count from 0 without a gap", span == used.Rows(), "there are %d, and the greatest is %d", used.Rows(), span-1)
	if c.Has(inputs.Rooted) {
		c.Require("there are at most three colours", span <= 3, "there are %d", span)
	}
	c.RequireSummary("colors", span)
	c.RequireSummary("vertices", colors.Rows())
}
