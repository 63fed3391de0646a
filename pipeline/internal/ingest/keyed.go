package ingest

import (
	"bytes"
	"errors"
	"iter"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// A source's last columns may have the role Key. Their values need to be told apart but not put in
// order, so they are neither ranked nor stored: a job reads them from the files, beside their records.

// keyColumns has a bit for each column whose role is Key.
func keyColumns(request formats.Request) (mask uint32) {
	for c, column := range request.Columns {
		if column.Role == keyed.Role {
			mask |= 1 << c
		}
	}
	return mask
}

// readPointedKeysAlike reads as integers the keys that a file spells like 7.0, if their pool has integers anywhere.
func readPointedKeysAlike(request formats.Request, files []file) {
	var whole, amongWhole uint32
	for _, f := range files {
		whole |= f.Layout.Chosen.Choice.WholeKeys
	}
	for c, column := range request.Columns {
		for other := range request.Columns {
			if whole>>other&1 != 0 && request.Columns[other].Detail.Pool == column.Detail.Pool {
				amongWhole |= 1 << c
			}
		}
	}
	for _, f := range files {
		choice := &f.Layout.Chosen.Choice
		choice.WholeKeys |= choice.PointedKeys & amongWhole
	}
}

// Keys returns the source's valid rows in the form of package keyed: all, or about so many of each part.
// A row's record is its first column if that is no key, and otherwise its number.
func (s Input) Keys(most int64) partition.Table[byte] {
	if s.Rows == 0 {
		return partition.Table[byte]{}
	}
	args := keyArgs{s.recordArgs(s.tasks), s.reading, s.parsed.Tallies, most}
	args.Records.Query, args.Reading.Query.Detail.Unneeded = formats.Query{}, 0
	if !s.direct {
		args.Reading.Query.Detail.Unneeded = ^keyColumns(s.reading.Query.Request)
	}
	return keyView.Of(args, s.tasks, s.Rows)
}

type keyArgs struct {
	Records recordArgs
	Reading reading
	Tallies partition.Table[tally]
	Most    int64
}

var keyView = partition.DefineView("input.keys", func(t *partition.Task, in keyArgs, part int, emit func([]byte)) {
	query, form := in.Reading.Query, in.Records.Form
	pieces, row, wordsOf, done := in.open(t, part)
	defer done()
	var rows []byte
	left := in.Most
	for p := range fetchingAhead(t, pieces) {
		_, err := p.readWhile(t, p.split, query, func(batch *formats.Batch) bool {
			words := wordsOf(batch)
			for i := 0; i < batch.Rows; i, row, words = i+1, row+1, words[form.words():] {
				if form.Flagged && words[form.Columns]&(invalidFlag|form.Required) != 0 {
					continue
				}
				record := row
				if form.Columns > 0 {
					record = words[0]
				}
				if rows = appendKeys(rows, record, batch, i, query.Request.Columns); len(rows) >= keyBatchBytes || i == batch.Rows-1 {
					emit(rows)
					rows = rows[:0]
				}
			}
			left -= int64(batch.Rows)
			return left > 0
		})
		if errors.Is(err, ErrEnough) {
			break
		}
		t.Check(err)
	}
	emit(rows)
})

// keyBatchBytes stay in the cache.
const keyBatchBytes = 32 << 10

func appendKeys(rows []byte, record int64, batch *formats.Batch, row int, columns []formats.Column) []byte {
	start := len(rows)
	rows = keyed.StartRow(rows, record)
	for c := range columns {
		v := &batch.Columns[c]
		if columns[c].Role != keyed.Role || v.Null != nil && v.Null[row] {
			continue
		}
		cell := v.At(row)
		for end := bytes.IndexByte(cell, keyed.Break); end >= 0; end = bytes.IndexByte(cell, keyed.Break) {
			rows, cell = keyed.AppendValue(rows, columns[c].Detail.Pool, cell[:end]), cell[end+1:]
		}
		rows = keyed.AppendValue(rows, columns[c].Detail.Pool, cell)
	}
	keyed.EndRow(rows[start:])
	return rows
}

// open returns a part's pieces, the number of its first row, and a function that gives each batch in
// turn its stored form. If an earlier round stored the rows, the pieces are those that its tasks read.
func (in keyArgs) open(t *partition.Task, part int) (_ []piece, first int64, wordsOf func(*formats.Batch) []int64, done func()) {
	var words, ahead []int64
	form := in.Records.Form
	if in.Records.Files != "" {
		first, _ = in.Records.Layout.Span(part)
		return in.Records.pieces(t, part), first, func(batch *formats.Batch) []int64 {
			words = form.encode(words, batch, in.Reading.Query)
			return words
		}, func() {}
	}
	tallies := in.Tallies.LoadAll(t)
	for _, earlier := range tallies[:part] {
		first += earlier.Rows
	}
	next, stop := iter.Pull2(in.Records.Words.Slice(t, first, first+tallies[part].Rows))
	return in.Reading.of(t, part, len(tallies)), first, func(batch *formats.Batch) []int64 {
		for words = words[:0]; len(words) < batch.Rows*form.words(); {
			if len(ahead) == 0 {
				_, stored, ok := next()
				if ahead = raw.Cast[int64](stored); !ok {
					t.Fail(fault.Permanentf("the input has more rows than when it was first read"))
				}
			}
			n := min(len(ahead), batch.Rows*form.words()-len(words))
			words, ahead = append(words, ahead[:n]...), ahead[n:]
		}
		return words
	}, stop
}
