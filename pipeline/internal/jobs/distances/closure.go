package distances

import (
	"errors"
	"fmt"

	"github.com/cgmjob/cgmjob/algorithms/paths"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var (
	semiringFlag = job.Flag{
		Name: "semiring", Type: job.Text, Choices: []string{"hops", "shortest", "widest", "reliable", "total"},
		Help: "how the paths between two vertices make one value: `hops|shortest|widest|reliable|total`",
	}
	maxRows = job.Flag{Name: "max-rows", Type: job.Int, Default: "10000000000", Check: job.AtLeast(1), Help: "refuse a result of more than `N` rows"}
)

func semiringOf(s job.Settings) paths.Semiring { return paths.Semiring(s.Text(semiringFlag)) }

func init() {
	job.Register(job.Definition{
		Name:  "closure",
		Brief: "list every pair of vertices that a path joins, with a value such as the distance or the quantity",
		Group: inputs.Distances,
		Flags: inputs.GraphFlags(inputs.Weight, semiringFlag, oneSource, sourceFile, maxRows),
		Check: func(s job.Settings) error {
			switch hops := semiringOf(s) == paths.Hops; {
			case hops && s.Has(inputs.Weight) && !s.Has(inputs.MinWeight):
				return errors.New("closure counts hops, and would ignore --weight: add --semiring shortest, widest, reliable or total")
			case !hops && !s.Has(inputs.Weight):
				return fmt.Errorf("--semiring %s needs --weight, the column of numbers to combine", semiringOf(s))
			}
			return nil
		},
		Sources: func(s job.Settings) []job.Source {
			return withSources(s, inputs.ArcSources(s), semiringOf(s))
		},
		Drive:  driveClosure,
		Tables: []string{"closure"},
		// On a random tree, from child to parent. The cost follows the size of the result.
		Cost:     profiles.Of("closure"),
		Chart:    job.Chart{Things: "vertices", Unit: "vertices reached", Table: "closure", Columns: []string{"src"}},
		Verifier: verify.New(checkClosure, closureTable.Schema),
	})
}

func floatValues(in job.Input) bool {
	s := semiringOf(in.Settings)
	return s == paths.Reliable || s != paths.Hops && floatWeights(in)
}

func driveClosure(m *partition.Machine, in job.Input) job.Answer {
	g, sources := read(m, in, in.Parts(m, paths.InputBytes()))
	found := paths.Closure(m, g, paths.ClosureQuery{Semiring: semiringOf(in.Settings), Sources: sources, FromAll: !hasSources(in.Settings), MaxRows: in.Int(maxRows)})
	return job.Answer{
		Tables: []job.Table{job.NewTable("closure", found,
			job.ID("src", "Src"), job.ID("dst", "Dst"), job.Number("value", "Value", numberType(floatValues(in))))},
		Summary: map[string]any{"pairs": found.Rows()},
	}
}
