package job

import (
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/opaque"
	"github.com/cgmjob/cgmjob/pipeline/internal/results"
)

// Answer is what a driver found.
type Answer struct {
	// Tables are those of Definition.Tables, in that order.
	Tables []Table
	// Summary holds the headline figures, as int64s and bools.
	Summary map[string]any
	// Remarks are warnings that a task has worded, one on each line. With --strict they fail the job.
	Remarks partition.Table[byte]
}

// Table is one table of an answer.
type Table opaque.Box[results.Table]

// NewTable describes a table. The rows may be a view, whose parts must be about even.
func NewTable[T any](name string, rows partition.Table[T], columns ...Column) Table {
	described := make([]results.Column, len(columns))
	for i, c := range columns {
		described[i] = c.column()
	}
	return Table(opaque.Wrap(results.NewTable(name, rows, described...)))
}

// Column is a column of a table: its name, and the field of the row that it comes from. With no
// field's name, it is the row itself.
type Column opaque.Box[results.Column]

func (c Column) column() results.Column { return opaque.Open(opaque.Box[results.Column](c)) }

// ID is a column of vertices. They are written as the input had them.
func ID(name, field string) Column { return Column(opaque.Wrap(results.ID(name, field))) }

// SecondID is ID for the ids of Source.SecondIDs.
func SecondID(name, field string) Column { return Column(opaque.Wrap(results.SecondID(name, field))) }

// Value is a column of the field's own type: any integer, float64 or bool.
func Value(name, field string) Column { return Column(opaque.Wrap(results.Value(name, field))) }

// Number is a column whose 8-byte field holds an int64 or a float's bits, as the type says.
func Number(name, field string, kind formats.Type) Column {
	return Column(opaque.Wrap(results.Number(name, field, kind)))
}

// Label is a column of words, which the field numbers from 0.
func Label(name, field string, labels ...string) Column {
	return Column(opaque.Wrap(results.Label(name, field, labels...)))
}

// Hex is a column of hex digits: 16 for each word of a field that is an array of 8-byte integers.
func Hex(name, field string) Column { return Column(opaque.Wrap(results.Hex(name, field))) }

// NullWhen makes the column null in rows where an integer field, or a bool as 0 or 1, has a value.
func (c Column) NullWhen(field string, value int64) Column {
	return Column(opaque.Wrap(c.column().NullWhen(field, value)))
}

// NullIf makes the column null in rows where a bool field is true.
func (c Column) NullIf(field string) Column { return c.NullWhen(field, 1) }
