package ingest

import (
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/packed"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

type sendArgs struct {
	Reading    reading
	Tallies    partition.Table[tally]
	Splitters  partition.Table[byte]
	Owners     int
	Chunks     primitive.Even
	FirstChunk int // chunks are numbered across the sources
}

type sentStrings struct {
	Strings partition.Table[byte]
	// Repeats go to their chunks, and stand for the ids that were not sent again.
	Repeats partition.Table[repeat]
	// Words are the rows, if they hold more than string ids.
	Words   partition.Table[byte]
	Remarks partition.Table[byte]
}

// repeat says that a cell holds the same id as an earlier one.
type repeat struct{ Cell, Earlier uint32 }

var sendStrings = partition.Define("ids.send", func(t *partition.Task, in sendArgs, out *sentStrings) {
	query, form, tallies := in.Reading.Query, formOf(in.Reading.Query), in.Tallies.LoadAll(t)
	s := sender{
		columns: stringIDs(query), splitters: loadSplitters(t, in.Splitters),
		box: out.Strings.Send(t, in.Owners), staged: make([][]byte, in.Owners), repeated: out.Repeats.Send(t, in.FirstChunk+in.Chunks.Parts),
	}
	s.recent = newRepeats(tallies[t.Index].Rows*int64(len(s.columns)), t.Room()/4)
	width, chunkRows := form.words(), in.Chunks.Size()
	kept := out.Words.Wide(8 * width).Keep(t)
	var row int64
	for _, earlier := range tallies[:t.Index] {
		row += earlier.Rows
	}
	var words []int64
	var seen remarks
	for p := range fetchingAhead(t, in.Reading.mine(t)) {
		t.Check(p.read(t, p.split, query, func(batch *formats.Batch) {
			if seen.note(p.file, batch); len(s.columns) < width {
				words = form.encode(words, batch, query)
				kept.Append(raw.Bytes(words))
			}
			for from := 0; from < batch.Rows; {
				place := row % chunkRows
				rows := int(min(int64(batch.Rows-from), chunkRows-place, sendGroup))
				if place == 0 {
					s.recent.strings.Reset()
				}
				for k, c := range s.columns {
					s.prepare(&batch.Columns[c], batch.Invalid, from, from+rows)
					s.send(int64(in.FirstChunk)+row/chunkRows, place-int64(from), k)
				}
				from, row = from+rows, row+int64(rows)
			}
		}))
	}
	seen.put(t, out.Remarks)
	for owner, letters := range s.staged {
		s.box.Record(owner, letters)
	}
})

const (
	// sendGroup ids pass through each stage together, so that none waits for the one before it.
	sendGroup = 256
	// stagedBytes of letters, for all owners together, wait in the cache. Writing each letter straight
	// to its owner's large buffer would miss it every time.
	stagedBytes = 256 << 10
)

// sender sends a reader's ids to their owners.
type sender struct {
	columns   []int
	splitters splitters
	recent    *repeats
	box       *partition.Outbox[byte]
	staged    [][]byte
	repeated  *partition.Outbox[repeat]

	// One column of a group of rows.
	ids   []outgoingID
	forms []byte
}

type outgoingID struct {
	row, owner int
	from, to   int // in forms
	head, hash uint64
}

// prepare packs the ids in the rows [first, end) of a batch's column, and finds their owners.
func (s *sender) prepare(texts *formats.Vector, invalid []bool, first, end int) {
	ids, forms := slices.Grow(s.ids[:0], end-first), s.forms[:0]
	for row := first; row < end; row++ {
		if len(invalid) > 0 && invalid[row] || len(texts.Null) > 0 && texts.Null[row] {
			continue
		}
		text, from := texts.At(row), len(forms)
		forms = packed.AppendForm(forms, text)
		ids = ids[:len(ids)+1]
		id := &ids[len(ids)-1] // Copying a whole struct here would wait for the stores that made it.
		id.row, id.owner, id.from, id.to, id.head = row, 0, from, len(forms), s.splitters.head(text)
	}
	s.splitters.findOwners(ids, texts.At)
	for i := range ids {
		ids[i].hash = xxh3.Hash(forms[ids[i].from:ids[i].to])
	}
	s.ids, s.forms = ids, forms
}

// send sends the prepared ids of the k-th id column. The batch starts at a place in a chunk, or before it.
func (s *sender) send(chunk, place int64, k int) {
	full := stagedBytes / len(s.staged)
	for i := range s.ids {
		id := &s.ids[i]
		form, cell := s.forms[id.from:id.to], (place+int64(id.row))*int64(len(s.columns))+int64(k)
		if earlier := s.recent.cellOf(form, id.hash, cell); earlier != cell {
			s.repeated.Add(int(chunk), repeat{uint32(cell), uint32(earlier)})
			continue
		}
		letters := appendLetter(s.staged[id.owner], chunk, cell, form)
		if len(letters) >= full {
			s.box.Record(id.owner, letters)
			if letters = letters[:0]; cap(letters) > 4*full+256 {
				letters = nil // A long id must not leave its memory with every owner.
			}
		}
		s.staged[id.owner] = letters
	}
}

// recentStrings is how many strings a reader remembers.
const recentStrings = 1 << 14

// repeats keeps a chunk from sending a hub's id once for each of its edges. Most ids are not hubs,
// so a string is copied only when its hash comes a second time.
type repeats struct {
	hashes  [recentStrings]uint32
	strings *keyindex.Strings
	cells   []int64
}

// newRepeats remembers up to so many strings, and so many bytes of them.
func newRepeats(most, size int64) *repeats {
	remembered := int(min(recentStrings, most+1))
	return &repeats{strings: keyindex.NewStrings(remembered, int(min(size, maxOwnerBytes))), cells: make([]int64, remembered)}
}

// cellOf returns an earlier cell of the chunk that holds text, or else the given one.
func (r *repeats) cellOf(text []byte, hash uint64, cell int64) int64 {
	// The places change as the cells go by, so that two hubs cannot evict each other for long.
	last := &r.hashes[(hash*(uint64(cell)>>15|1)>>32)%recentStrings]
	if *last != uint32(hash) {
		*last = uint32(hash)
		return cell
	}
	if !r.strings.Fits(text) {
		r.strings.Reset()
	}
	number, added := r.strings.Add(text, hash)
	if added {
		r.cells[number] = cell
	}
	return r.cells[number]
}
