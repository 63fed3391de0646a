package ingest

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// maxColumns is the most columns of a Record, and the most ids in any row.
	maxColumns = 4
	// maxWideColumns is the most columns of a source that is read with Input.Wide.
	maxWideColumns = 32
)

// Record is one valid row of a source.
type Record struct {
	Row int64 // counted from 0 over all the source's files
	// Cells are the requested columns: an integer, a string id's rank, a float's bits, or a Word.
	Cells [maxColumns]int64
	Nulls uint8 // a bit for each column
}

// Null reports whether a column is null.
func (r *Record) Null(column int) bool { return r.Nulls&(1<<column) != 0 }

// Word packs a short word into a cell. One of more than 8 bytes gets 56 bits of a hash, after a
// zero byte that no short word starts with.
func Word(text []byte) int64 {
	var packed [8]byte
	if copy(packed[:], text); len(text) > len(packed) || bytes.IndexByte(text, 0) >= 0 {
		return int64(max(xxh3.Hash(text)<<8, 1<<8))
	}
	return int64(binary.LittleEndian.Uint64(packed[:]))
}

// invalidFlag marks a stored row that was skipped. The bits below it mark nulls.
const invalidFlag = 1 << maxWideColumns

// rowForm is how a source's rows are stored: a word for each column but the keys, then one of flags if any
// row can need it. Skipped rows stay, so that a row's place is its number.
type rowForm struct {
	Columns int
	Flagged bool
	// Required is requiredIDs.
	Required int64 `json:",omitempty"`
}

func formOf(query formats.Query) rowForm {
	columns := len(query.Types) - bits.OnesCount32(keyColumns(query.Request))
	form := rowForm{columns, query.SkipInvalid || query.Request.AllowNulls || columns == 0, requiredIDs(query.Request)}
	for _, column := range query.Request.Columns[:columns] {
		form.Flagged = form.Flagged || column.Nullable || column.MayBeUnknown
	}
	return form
}

func (f rowForm) words() int {
	if f.Flagged {
		return f.Columns + 1
	}
	return f.Columns
}

// plainPair reports whether a row is two cells and no flags, as most edges are. Those get loops of their own.
func (f rowForm) plainPair() bool { return f.Columns == 2 && !f.Flagged }

// encode lays a batch out in words. It leaves the cells of string ids for the caller.
func (f rowForm) encode(words []int64, batch *formats.Batch, query formats.Query) []int64 {
	width := f.words()
	if f.plainPair() && query.Types[0] == formats.Int && query.Types[1] == formats.Int {
		words = slices.Grow(words[:0], 2*batch.Rows)[:2*batch.Rows]
		pairs, first, second := raw.Cast[[2]int64](words)[:batch.Rows], batch.Columns[0].Ints[:batch.Rows], batch.Columns[1].Ints[:batch.Rows]
		for i := range pairs {
			pairs[i] = [2]int64{first[i], second[i]}
		}
		return words
	}
	words = append(words[:0], make([]int64, batch.Rows*width)...)
	for c := range f.Columns {
		vector, cells := &batch.Columns[c], words[min(c, len(words)):]
		switch {
		case query.Types[c] == formats.Int:
			for i, value := range vector.Ints[:batch.Rows] {
				cells[i*width] = value
			}
		case query.Types[c] == formats.Float:
			for i, value := range vector.Floats[:batch.Rows] {
				cells[i*width] = int64(math.Float64bits(value))
			}
		case query.Request.Columns[c].Role == formats.Word:
			for i := range batch.Rows {
				cells[i*width] = Word(vector.At(i))
			}
		}
		if f.Flagged {
			setFlag(words, width, vector.Null, 1<<c)
		}
	}
	if f.Flagged {
		setFlag(words, width, batch.Invalid, invalidFlag)
	}
	return words
}

func setFlag(words []int64, width int, marked []bool, flag int64) {
	for i, mark := range marked {
		if mark {
			words[(i+1)*width-1] |= flag
		}
	}
}

// recordsAtOnce stay in the cache.
const recordsAtOnce = 512

// recorder turns words into records.
type recorder struct {
	form  rowForm
	row   int64
	batch [recordsAtOnce]Record
	emit  func([]Record)
}

func (r *recorder) decode(words []int64) {
	if r.form.plainPair() {
		r.decodePairs(raw.Cast[[2]int64](words))
		return
	}
	width, columns := r.form.words(), r.form.Columns
	for len(words) > 0 {
		n := 0
		for ; len(words) > 0 && n < len(r.batch); words, r.row = words[width:], r.row+1 {
			record := &r.batch[n]
			record.Row = r.row
			for c, cell := range words[:columns] { //nolint:staticcheck // For so few words, a call to copy is slower.
				record.Cells[c] = cell
			}
			if r.form.Flagged {
				if record.Nulls = uint8(words[columns]); words[columns]&(invalidFlag|r.form.Required) != 0 {
					continue
				}
			}
			n++
		}
		r.emit(r.batch[:n])
	}
}

func (r *recorder) decodePairs(all [][2]int64) {
	for pairs := range slices.Chunk(all, len(r.batch)) {
		records, row := r.batch[:len(pairs)], r.row
		for i := range pairs {
			records[i].Row, records[i].Cells[0], records[i].Cells[1] = row+int64(i), pairs[i][0], pairs[i][1]
		}
		r.row += int64(len(pairs))
		r.emit(records)
	}
}

type recordArgs struct {
	Layout primitive.Even
	Form   rowForm
	Words  partition.Table[byte] // if the rows are stored
	Files  fileList              // if they are not
	Query  formats.Query         `json:",omitzero"`
}

var recordView = partition.DefineView("input.records", func(t *partition.Task, in recordArgs, part int, emit func([]Record)) {
	from, _ := in.Layout.Span(part)
	in.scan(t, part, (&recorder{form: in.Form, row: from, emit: emit}).decode)
})

var wideView = partition.DefineView("input.wide", func(t *partition.Task, in recordArgs, part int, emit func([]byte)) {
	in.scan(t, part, func(words []int64) { emit(raw.Bytes(words)) })
})

// scan passes a part's rows to use, in their stored form.
func (in recordArgs) scan(t *partition.Task, part int, use func(words []int64)) {
	if in.Files == "" {
		from, to := in.Layout.Span(part)
		for _, words := range in.Words.Slice(t, from, to) {
			use(raw.Cast[int64](words))
		}
		return
	}
	var words []int64
	for p := range fetchingAhead(t, in.pieces(t, part)) {
		t.Check(p.read(t, p.split, in.Query, func(batch *formats.Batch) {
			words = in.Form.encode(words, batch, in.Query)
			use(words)
		}))
	}
}

// pieces finds a part's rows in files that know theirs.
func (in recordArgs) pieces(t *partition.Task, part int) (pieces []piece) {
	from, to := in.Layout.Span(part)
	files, start := in.Files.load(t), int64(0)
	for i := 0; i < len(files) && start < to; i++ {
		f := &files[i]
		if f.Layout.Empty {
			continue
		}
		if split := (formats.Split{From: max(from-start, 0), To: min(to-start, f.Layout.Extent)}); split.From < split.To {
			pieces = append(pieces, piece{f, i, split})
		}
		start += f.Layout.Extent
	}
	return pieces
}
