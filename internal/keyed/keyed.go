// Package keyed is the form in which the values of key columns pass from a reader to a job.
//
// A value is text, spelled so that it is the same whatever type its column has. A reader delivers
// all of a row's values in one cell. A job gets each as a [Value], behind the record that holds it.
package keyed

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/cgmjob/cgmjob/internal/packed"
	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/internal/where"
)

// Role is the formats.Role of a key column. Its cells are strings, and may be null. A list gives one cell.
const Role = "key"

// No UTF-8 text has these bytes.
const (
	// Break parts the values in a cell.
	Break = 0xFF
	// Binary starts the hex digits of a value that is not UTF-8, so that no text equals it.
	Binary = 0xFE
)

// MaxColumns is the most key columns of a job.
const MaxColumns = 31

// Value is a byte for the pool, a length, and packed text. Equal values of one pool have equal bytes.
type Value []byte

// AppendValue appends a Value.
func AppendValue(dst []byte, pool int, text []byte) []byte {
	start := len(dst) + 2
	dst = packed.AppendForm(append(dst, byte(pool), 0), text)
	if length := len(dst) - start; length >= 0x80 {
		return slices.Replace(dst, start-1, start, binary.AppendUvarint(nil, uint64(length))...)
	}
	dst[start-1] = byte(len(dst) - start)
	return dst
}

// Cut splits off the value that some bytes start with.
func Cut(content []byte) (v Value, rest []byte) {
	end := 2 + int(content[1])
	if end >= 2+0x80 {
		end = longEnd(content)
	}
	return content[:end], content[end:]
}

func longEnd(content []byte) int {
	length, n := binary.Uvarint(content[1:])
	return 1 + n + int(length)
}

// Pool counts from 0.
func (v Value) Pool() int { return int(v[0]) }

// AppendText appends the value as a user sees it.
func (v Value) AppendText(dst []byte) []byte {
	_, n := binary.Uvarint(v[1:])
	start := len(dst)
	if dst = packed.AppendID(dst, v[1+n:]); len(dst) > start && dst[start] == Binary {
		return slices.Delete(dst, start, start+1)
	}
	return dst
}

// IsPlaceholder reports whether the value is one that often stands for null.
func (v Value) IsPlaceholder() bool {
	const longest = 12 // Nothing so short is packed.
	if len(v) > longest || len(v) > 2 && '0' <= v[2] && v[2] <= '9' {
		return false
	}
	return where.IsNullWord(v[2:]) || slices.Contains(schema.Placeholders, string(v[2:]))
}

// A row is its record, the size of its values, and those.
const rowHeader = 8 + 4

// StartRow appends a row without values. EndRow adds to it those that were appended since.
func StartRow(dst []byte, record int64) []byte {
	return append(binary.LittleEndian.AppendUint64(dst, uint64(record)), 0, 0, 0, 0)
}

// EndRow ends the row that fills the bytes.
func EndRow(row []byte) { binary.LittleEndian.PutUint32(row[8:], uint32(len(row)-rowHeader)) }

// Rows lists the rows of a batch: each one's record, and its values, which are for Cut.
func Rows(batch []byte) iter.Seq2[int64, []byte] {
	return func(yield func(int64, []byte) bool) {
		for len(batch) > 0 {
			end := rowHeader + int(binary.LittleEndian.Uint32(batch[8:]))
			if !yield(int64(binary.LittleEndian.Uint64(batch)), batch[rowHeader:end]) {
				return
			}
			batch = batch[end:]
		}
	}
}
