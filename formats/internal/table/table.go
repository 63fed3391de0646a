// Package table holds what all readers share: finding the requested columns, parsing
// numbers, and gathering rows into batches.
package table

import (
	"fmt"
	"slices"
)

// The limits of a batch and of one value in it.
const (
	BatchRows = 8192
	BatchText = 1 << 20
	MaxID     = 64 << 10
)

// Type mirrors formats.Type.
type Type string

// The column types.
const (
	Int    Type = "int"
	Float  Type = "float"
	String Type = "string"
	Bool   Type = "bool"
)

// Role mirrors formats.Role.
type Role string

// The roles of columns.
const (
	ID     Role = "id"
	Number Role = "number"
	Word   Role = "word"
	Key    Role = "key"
	// Cell is any value as text, for a filter. No rule for choosing columns or finding nulls heeds it.
	Cell Role = "cell"
)

// Column is a requested column. Inspecting a file fills in its second group of fields.
type Column struct {
	Role         Role
	Flag         string
	Choice       string
	Names        []string
	Nullable     bool
	MayBeUnknown bool
	Tentative    bool
	Thresholds   []string
	Range        Range
	Whole        bool
	Added        bool
	// Unneeded lets a reader deliver any value.
	Unneeded bool
	// Binary is how binary ids are delivered. See schema.AsHex.
	Binary string
	Rules

	Name  string
	Index int // from 0
	Type  Type
	// Integers says that the file's first ids are integers, whatever Type they are delivered as.
	Integers bool
	// Pointed lets an integer id be spelled like 7.0.
	Pointed bool
	// Times says that a column of numbers holds dates or timestamps, which count as microseconds since 1970.
	Times bool
	// Warnings are about the file, whichever column holds them.
	Warnings []string
	// Heading is shared by the columns. It is nil until they are chosen.
	Heading *Heading
}

// Label names the column in a message.
func (c *Column) Label() string {
	if c.Name == "" {
		return fmt.Sprintf("column %d", c.Index+1)
	}
	return "column " + Quote(c.Name)
}

// Vector has the fields of formats.Vector, so that one converts to the other.
type Vector struct {
	Ints   []int64
	Floats []float64
	Text   []byte
	Starts []int32
	Null   []bool
}

// At returns row i of a String vector.
func (v *Vector) At(i int) []byte { return v.Text[v.Starts[i]:v.Starts[i+1]] }

// IsNull reports whether row i is null.
func (v *Vector) IsNull(i int) bool { return v.Null != nil && v.Null[i] }

// ClearText empties a String vector and keeps its memory.
func (v *Vector) ClearText() { v.Text, v.Starts = v.Text[:0], append(v.Starts[:0], 0) }

// EndText ends the value that was appended to Text.
func (v *Vector) EndText() { v.Starts = append(v.Starts, int32(len(v.Text))) }

// Resize returns s with length n and unspecified contents, reusing its memory if it can.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Quote shows a value from a file in a message: short, and with control characters escaped.
func Quote[T string | []byte](value T) string {
	const longest = 60
	if len(value) > longest {
		return fmt.Sprintf("%q...", value[:longest])
	}
	return fmt.Sprintf("%q", value)
}
