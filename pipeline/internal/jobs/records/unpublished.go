package records

import (
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/jobs/records/linkage"
	"github.com/cgmjob/cgmjob/pipeline/internal/opaque"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
	"github.com/cgmjob/cgmjob/pipeline/job"
)

// Package job does not offer what this file does, since that would fix the form of package keyed for good.

// keysOf returns the valid rows of a source that has at most one id and then columns of keyed.Role: all, or
// about so many from the start of each part. A batch holds whole rows, in the form of package keyed.
// A row's record is its id, or without one its number. The table's Rows counts rows, and not bytes.
func keysOf(rows job.Rows, most int64) partition.Table[byte] {
	return opaque.Open(opaque.Box[ingest.Input](rows)).Keys(most)
}

// textTable is job.NewTable for wide rows, each of which is a linkage.Row and then room for the text of a tail.
func textTable(name string, rows partition.Table[byte], columns ...job.Column) job.Table {
	table := opaque.Open(opaque.Box[results.Table](job.NewTable(name, partition.Table[linkage.Row]{}, columns...)))
	table.Rows = rows
	return job.Table(opaque.Wrap(table))
}

// tail is the column of a textTable's text. The field holds its length.
func tail(name, field string) job.Column { return job.Column(opaque.Wrap(results.Tail(name, field))) }
