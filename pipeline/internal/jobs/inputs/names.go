package inputs

import (
	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs/naming"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// KeepNames is the flag --keep-names.
var KeepNames = job.Flag{
	Name: "keep-names", Type: job.EarlierResult, Series: true,
	Help: "the `URL` of an earlier result, whose names the clusters keep; it may be the same as --output",
}

// EarlierSizes is the source of --keep-names: the name and the size of each cluster, and then more.
// A name that cannot be one of the input's ids is null.
func EarlierSizes(name string, more ...formats.Column) job.Source {
	columns := []formats.Column{{Role: formats.ID, Choice: name, MayBeUnknown: true}, {Role: formats.Number, Choice: "size"}}
	return job.Source{From: KeepNames, Table: "sizes", Columns: append(columns, more...)}
}

var (
	// AsEarlier reads the records of EarlierSizes as one layer.
	AsEarlier = partition.DefineMap("input.earlier-sizes", func(out []naming.Earlier, records []job.Record) []naming.Earlier {
		for i := range records {
			if r := &records[i]; !r.Null(0) {
				out = append(out, naming.Earlier{Name: r.Cells[0], Size: r.Cells[1]})
			}
		}
		return out
	})
	keeper = naming.Define("names",
		func(m *connectivity.Member) (int64, int64, *int64) { return 0, m.Vertex, &m.Component },
		func(s *connectivity.Size) (int64, *int64) { return 0, &s.Component })
)

// WithKeptNames renames components as --keep-names says, if it is given.
func WithKeptNames(m *partition.Machine, in job.Input, found connectivity.Components) connectivity.Components {
	earlier := in.From(KeepNames)
	found.Members, found.Sizes = keeper.Run(m, found.Members, found.Sizes, AsEarlier.Of(earlier.Records(m.Tasks(earlier.Count(), 1))))
	return found
}
