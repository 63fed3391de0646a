// Package distances has the jobs that measure paths: paths and closure.
package distances

import (
	"math"

	"github.com/cgmjob/cgmjob/algorithms/paths"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var (
	oneSource  = job.Flag{Name: "source", Type: job.Text, Repeats: true, Help: "the `ID` of a vertex to start from; it may repeat"}
	sourceFile = job.Flag{Name: "sources", Type: job.SideFile, Columns: 1, Help: "the `URL` of vertices to start from"}
)

func hasSources(s job.Settings) bool { return s.Has(oneSource) || s.Has(sourceFile) }

const infinite = "is infinite"

const noProbability = "is no probability, as --semiring reliable needs"

// weightsOf are the weights that each semiring takes.
var weightsOf = map[paths.Semiring]formats.Range{
	paths.Shortest: {Below: "is negative, and cannot be a length", Most: math.MaxFloat64, Above: infinite},
	paths.Widest:   {Least: -9.2e18, Below: "is too far below 0"},
	paths.Reliable: {Below: "is negative, and so " + noProbability, Most: 1, Above: "is above 1, and so " + noProbability},
	paths.Total:    {Least: -math.MaxFloat64, Below: infinite, Most: math.MaxFloat64, Above: infinite},
}

// withSources adds --sources to a graph's sources, and confines its weights to those of a semiring.
func withSources(s job.Settings, sources []job.Source, semiring paths.Semiring) []job.Source {
	weights := weightsOf[semiring]
	if s.Has(inputs.MinWeight) && s.Float(inputs.MinWeight) >= weights.Least {
		weights.Below = "" // Such rows link nothing.
	}
	if s.Has(inputs.Weight) {
		column := &sources[0].Columns[2]
		column.Range, column.Detail.Added = weights, semiring != paths.Hops && semiring != paths.Widest
	}
	return append(sources, job.Source{From: sourceFile, Columns: []formats.Column{{Role: formats.ID}}})
}

var (
	// Without --weight the third cell is 0.
	asArcs = partition.DefineMap("distances.arcs", func(out []paths.Arc, records []job.Record) []paths.Arc {
		for i := range records {
			out = append(out, paths.Arc{U: records[i].Cells[0], V: records[i].Cells[1], Weight: records[i].Cells[2]})
		}
		return out
	})
	asSources = partition.DefineEach("distances.sources", func(r *job.Record) int64 { return r.Cells[0] })
)

func floatWeights(in job.Input) bool { return in.Main().Type(2) == formats.Float }

// read returns the graph, and the vertices of --source and --sources.
func read(m *partition.Machine, in job.Input, parts int) (paths.Graph, partition.Table[int64]) {
	g := paths.Graph{Arcs: asArcs.Of(in.Main().Records(parts)), Vertices: inputs.ListedVertices(in, parts), Float: floatWeights(in)}
	typed := in.Find(m, in.Texts(oneSource), "the source %s is not a vertex of the input")
	return g, primitive.Union(typed, asSources.Of(in.From(sourceFile).Records(parts)))
}

func numberType(float bool) formats.Type {
	if float {
		return formats.Float
	}
	return formats.Int
}
