package job

import (
	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/pipeline/internal/ingest"
	"github.com/cgmjob/cgmjob/pipeline/internal/opaque"
)

// Source is a table that a job reads.
type Source struct {
	// From is a SideFile or an EarlierResult flag, or nothing for --input. If the flag is not
	// given, the source has no rows.
	From Flag
	// Columns are up to four. Those of an earlier result are named by their Choice.
	Columns []formats.Column
	// Shape says what the main input's rows stand for, which helps to find its columns.
	Shape formats.Shape
	// SecondIDs lists the columns, from 0, whose ids are a set of their own, as a matrix's columns are.
	SecondIDs []int
	// MinWeight is a Threshold flag, for a main input of two ids and a weight. If it is given, weaker
	// rows are no records, and their ids are records of the source from [Vertices]. That takes a round.
	MinWeight Flag

	// Table is the table to read from an earlier result. Accept, if set, may refuse that result by its summary.
	Table  string
	Accept func(summary map[string]any) error
}

// Edges is the usual main input: the two id columns that --src and --dst choose, and then more.
func Edges(more ...formats.Column) Source {
	return Source{Columns: append([]formats.Column{{Role: formats.ID, Flag: "--src"}, {Role: formats.ID, Flag: "--dst"}}, more...)}
}

// Vertices is the flag --vertices. A source from it also gets the vertices that graph files declare.
var Vertices = Flag{Name: ingest.Vertices, Type: SideFile, Columns: 1, Help: "the `URL` of more vertices, so that isolated ones appear in the result"}

// Record is one row of a source. Row counts from 0 over all its files. Cells holds its columns in
// the order asked for: an integer, a float's bits, a [Word], or the rank of a string id in byte
// order. Null(column) tells whether one is null.
type Record = ingest.Record

// Word is the cell of a column whose role is formats.Word. Words of up to 8 bytes have different cells.
func Word(text string) int64 { return ingest.Word([]byte(text)) }

// Input is what a driver starts from.
type Input struct {
	Settings
	Data
}

// Data is a job's sources, read.
type Data opaque.Box[ingest.Inputs]

func (d Data) inputs() ingest.Inputs { return opaque.Open(opaque.Box[ingest.Inputs](d)) }

// Main returns the source that --input gives.
func (d Data) Main() Rows { return Rows(opaque.Wrap(d.inputs().Source(ingest.Main))) }

// From returns the source that a flag gives.
func (d Data) From(f Flag) Rows { return Rows(opaque.Wrap(d.inputs().Source(f.Name))) }

// Parts is how many parts to ask of each source, if the first step needs so many bytes of memory
// for each row of them all.
func (d Data) Parts(m *partition.Machine, bytesPerRow int) int {
	return d.inputs().Parts(m, bytesPerRow)
}

// Ranked reports whether the ids are strings. The cells of ids then count from 0, and stay below count.
func (d Data) Ranked() (count int64, ranked bool) {
	in := d.inputs()
	return in.Dictionary.Lengths.Rows(), in.IDTypes[0] == formats.String
}

// Find returns the cells of ids that the user typed, in no useful order. It ends the job if one
// cannot be an id of the input, with a message whose one %s is that id. String ids take a round.
func (d Data) Find(m *partition.Machine, ids []string, unknown string) partition.Table[int64] {
	return d.inputs().Find(m, ids, unknown)
}

// Earlier returns a figure from the summary of an earlier result. True is 1.
func (d Data) Earlier(f Flag, key string) int64 { return d.inputs().Facts[f.Name+"."+key] }

// Rows are one source, read.
type Rows opaque.Box[ingest.Input]

func (r Rows) input() ingest.Input { return opaque.Open(opaque.Box[ingest.Input](r)) }

// Count is the number of rows, skipped ones included.
func (r Rows) Count() int64 { return r.input().Rows }

// Type says what a column's cells hold. It is empty if there is no such column.
func (r Rows) Type(column int) formats.Type {
	if column >= len(r.input().Types) {
		return ""
	}
	return r.input().Types[column]
}

// Records returns the valid rows, in order, in equal parts.
func (r Rows) Records(parts int) partition.Table[Record] { return r.input().Records(parts) }
