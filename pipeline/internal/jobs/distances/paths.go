package distances

import (
	"errors"
	"math"
	"strconv"

	"github.com/cgmjob/cgmjob/algorithms/paths"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// maxDistance is a Threshold, which keeps a whole number beyond 2^53 exact.
var maxDistance = job.Flag{
	Name: "max-distance", Type: job.Threshold, Help: "leave out the vertices that are farther than `X` from every source",
	Check: func(value string) error {
		if x, err := strconv.ParseFloat(value, 64); err != nil || x < 0 {
			return errors.New("must be a number that is at least 0")
		}
		return nil
	},
}

func init() {
	job.Register(job.Definition{
		Name:  "paths",
		Brief: "find how far each vertex is from the nearest source, and by which path",
		Group: inputs.Distances,
		Flags: inputs.GraphFlags(inputs.Weight, inputs.Directed, oneSource, sourceFile, maxDistance),
		Check: func(s job.Settings) error {
			if !hasSources(s) {
				return errors.New("paths needs a vertex to start from: --source ID, or --sources URL for a table of them")
			}
			return nil
		},
		Sources: func(s job.Settings) []job.Source { return withSources(s, inputs.EdgeOrArcSources(s), paths.Shortest) },
		Drive:   drivePaths,
		Tables:  []string{"distances"},
		Cost:    profiles.Of("paths"),
		Chart: job.Chart{
			Things: "vertices", Unit: "units of distance", Table: "distances", Columns: []string{"distance"},
			Size: func(cells []float64) int64 { return int64(min(math.Ceil(cells[0]), 1<<62)) },
		},
		Verifier: verify.New(checkPaths, distancesTable.Schema),
	})
}

// limitOf is --max-distance in the type of the weights.
func limitOf(in job.Input) int64 {
	x := in.Float(maxDistance)
	switch whole, err := strconv.ParseInt(in.Text(maxDistance), 10, 64); {
	case floatWeights(in):
		return int64(math.Float64bits(math.Abs(x)))
	case err == nil:
		return whole
	case x >= 1<<63:
		return math.MaxInt64
	}
	return int64(x)
}

func drivePaths(m *partition.Machine, in job.Input) job.Answer {
	g, sources := read(m, in, in.Parts(m, paths.InputBytes()))
	found := paths.Nearest(m, g, paths.NearestQuery{
		Sources: sources, Directed: in.Has(inputs.Directed), Weighted: in.Has(inputs.Weight), Limited: in.Has(maxDistance), Limit: limitOf(in),
	})
	return job.Answer{
		Tables: []job.Table{job.NewTable("distances", found, job.ID("vertex", "Vertex"), job.Number("distance", "Distance", numberType(g.Float)),
			job.ID("source", "Source"), job.ID("parent", "Parent").NullIf("Root"))},
		Summary: map[string]any{"reached": found.Rows()},
	}
}
