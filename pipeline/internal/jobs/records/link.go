// Package records defines the job that links records by their keys.
package records

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cgmjob/cgmjob/algorithms/connectivity"
	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/inputs"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/profiles"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/records/linkage"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/verify"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

var (
	id  = job.Flag{Name: "id", Type: job.InputColumn, Help: "the `COLUMN` that names each record (default: its row number)"}
	key = job.Flag{
		Name: "key", Type: job.Text, Repeats: true,
		Help: "records that share a value of this `COLUMN` are linked; A,B pools two columns' values; may repeat",
	}
	maxKeyRecords = job.Flag{Name: "max-key-records", Type: job.Int, Check: job.AtLeast(1), Help: "a value that more than `N` records hold links nothing"}
)

func init() {
	job.Register(job.Definition{
		Name:    "link",
		Brief:   "cluster the records that share the value of a key",
		Group:   inputs.Identities,
		Flags:   []job.Flag{id, key, maxKeyRecords, inputs.KeepNames},
		Check:   checkKeys,
		Sources: sources,
		Drive:   drive,
		Tables:  []string{"clusters", "sizes", "ignored", "commonest"},
		// Measured on people with three records each, and two keys.
		Cost: profiles.Of("link"),
		Chart: job.Chart{
			Things: "clusters", Unit: "records", Table: "sizes", Columns: []string{"size"},
			Size:    func(cells []float64) int64 { return int64(cells[0]) },
			Ranking: job.Ranking{Title: "The commonest keys", Table: "commonest"},
		},
		Verifier: verify.New(check, clustersTable.Schema, sizesTable.Schema, ignoredTable.Schema, commonestTable.Schema),
	})
}

// keyColumns lists the columns of every --key, and each pool's first.
func keyColumns(s job.Settings) (columns []formats.Column, pools []string) {
	for pool, text := range s.Texts(key) {
		for i, name := range strings.Split(text, ",") {
			name = strings.TrimSpace(name)
			column := formats.Column{Role: keyed.Role, Flag: "--" + key.Name, Choice: name}
			column.Detail.Pool = pool
			if columns = append(columns, column); i == 0 {
				pools = append(pools, name)
			}
		}
	}
	return columns, pools
}

func checkKeys(s job.Settings) error {
	columns, _ := keyColumns(s)
	switch {
	case len(columns) == 0:
		return errors.New("link needs a --key: the column whose values link records")
	case len(columns) > keyed.MaxColumns:
		return fmt.Errorf("--key names %d columns, and the limit is %d", len(columns), keyed.MaxColumns)
	}
	for i, c := range columns {
		if c.Choice == "" {
			return errors.New("--key has an empty name: give one column, or several with commas between them")
		} else if slices.ContainsFunc(columns[:i], func(earlier formats.Column) bool { return earlier.Choice == c.Choice }) {
			return fmt.Errorf("--key names %q twice: put all the columns that it is compared with in one pool, as in --key A,B,C", c.Choice)
		}
	}
	return nil
}

func sources(s job.Settings) []job.Source {
	columns, _ := keyColumns(s)
	if s.Has(id) {
		columns = slices.Insert(columns, 0, formats.Column{Role: formats.ID, Flag: "--" + id.Name})
	}
	return []job.Source{{Columns: columns}, inputs.EarlierSizes("cluster")}
}

var (
	namedLoops    = partition.DefineEach("link.named-records", func(r *job.Record) graph.Edge { return graph.Edge{U: r.Cells[0], V: r.Cells[0]} })
	numberedLoops = partition.DefineEach("link.numbered-records", func(r *job.Record) graph.Edge { return graph.Edge{U: r.Row, V: r.Row} })
)

// loops make every record a vertex.
func loops(s job.Settings, records partition.Table[job.Record]) partition.Table[graph.Edge] {
	if s.Has(id) {
		return namedLoops.Of(records)
	}
	return numberedLoops.Of(records)
}

func drive(m *partition.Machine, in job.Input) job.Answer {
	columns, pools := keyColumns(in.Settings)
	rows, most := in.Main(), in.Int(maxKeyRecords)
	keys := linkage.Keys{All: keysOf(rows, math.MaxInt64), First: keysOf(rows, linkage.FirstRows), Rows: rows.Count(), Columns: len(columns)}
	links := linkage.Link(m, keys, most)
	var found connectivity.Components
	var told reviewed
	m.Together(
		func() { found = inputs.WithKeptNames(m, in, cluster(m, in, links)) },
		func() {
			if links.Notable.Rows() > 0 {
				told = review.Run(m, 1, reviewArgs{links.Notable, pools, rows.Count(), most})
			}
		},
	)
	counts := []job.Column{job.Label("key", "Pool", pools...), tail("value", "Length"), job.Value("records", "Records")}
	return job.Answer{
		Tables: []job.Table{
			job.NewTable("clusters", found.Members, job.ID("record", "Vertex"), job.ID("cluster", "Component")),
			job.NewTable("sizes", found.Sizes, job.ID("cluster", "Component"), job.Value("size", "Vertices")),
			textTable("ignored", links.Ignored.Rows(), counts...),
			textTable("commonest", told.Commonest, counts...),
		},
		Summary: map[string]any{"records": found.Members.Rows(), "clusters": found.Sizes.Rows(), "largest": found.Largest, "ignored": links.Ignored.Values},
		Remarks: told.Warnings,
	}
}

func cluster(m *partition.Machine, in job.Input, links linkage.Links) connectivity.Components {
	rows := in.Main()
	parts := max(m.Tasks(rows.Count()+links.Count(), connectivity.LabelBytes), m.Config().Partitions)
	edges := primitive.Union(links.Edges(parts), loops(in.Settings, rows.Records(parts)))
	if !in.Has(id) {
		return connectivity.LabelNumbered(m, edges, rows.Count())
	} else if count, ranked := in.Ranked(); ranked {
		return connectivity.LabelNumbered(m, edges, count)
	}
	return connectivity.Label(m, edges)
}
