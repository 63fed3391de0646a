package ingest

import (
	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
	"github.com/cgmjob/cgmjob/pipeline/internal/packed"
)

type sendArgs struct {
	Reading    reading
	Tallies    partition.Table[tally]
	Splitters  partition.Table[byte]
	Owners     int
	Chunks     primitive.Even
	FirstChunk int // chunks are numbered across the sources
}

type sentStrings struct{ Words, Strings partition.Table[byte] }

var sendStrings = partition.Define("ids.send", func(t *partition.Task, in sendArgs, out *sentStrings) {
	query, tallies := in.Reading.Query, in.Tallies.LoadAll(t)
	s := sender{
		form: formOf(query), columns: stringIDs(query), splitters: loadSplitters(t, in.Splitters),
		box: out.Strings.Send(t, in.Owners), staged: make([][]byte, in.Owners),
	}
	s.recent = newRepeats(tallies[t.Index].Rows*int64(len(s.columns)), t.Room()/4)
	width, chunkRows := s.form.words(), in.Chunks.Size()
	kept := out.Words.Wide(8 * width).Keep(t)
	var row int64
	for _, earlier := range tallies[:t.Index] {
		row += earlier.Rows
	}
	var words []int64
	for _, p := range in.Reading.mine(t) {
		t.Check(p.read(t, p.split, query, func(batch *formats.Batch) {
			words = s.form.encode(words, batch, query)
			for from := 0; from < batch.Rows; {
				place := row % chunkRows
				rows := int(min(int64(batch.Rows-from), chunkRows-place, sendGroup))
				if place == 0 {
					s.recent.strings.Reset()
				}
				for k, c := range s.columns {
					s.prepare(&batch.Columns[c], c, from, words[from*width:][:rows*width])
					s.send(int64(in.FirstChunk)+row/chunkRows, place, k, words[from*width:])
				}
				from, row = from+rows, row+int64(rows)
			}
			kept.Append(raw.Bytes(words))
		}))
	}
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
	form      rowForm
	columns   []int
	splitters splitters
	recent    *repeats
	box       *partition.Outbox[byte]
	staged    [][]byte

	// One column of a group of rows.
	ids   []outgoingID
	forms []byte
}

type outgoingID struct {
	row, owner int
	from, to   int // in forms
	head, hash uint64
}

// prepare packs column c of some rows, whose first is the batch's row first, and finds their owners.
func (s *sender) prepare(texts *formats.Vector, c, first int, words []int64) {
	ids, forms, width := s.ids[:0], s.forms[:0], s.form.words()
	for row := range len(words) / width {
		if s.form.Flagged && words[row*width+s.form.Columns]&(invalidFlag|1<<c) != 0 {
			continue
		}
		text, from := texts.At(first+row), len(forms)
		forms = packed.AppendForm(forms, text)
		ids = append(ids, outgoingID{row: row, from: from, to: len(forms), head: s.splitters.head(text)})
	}
	s.splitters.findOwners(ids, func(row int) []byte { return texts.At(first + row) })
	for i := range ids {
		ids[i].hash = xxh3.Hash(forms[ids[i].from:ids[i].to])
	}
	s.ids, s.forms = ids, forms
}

// send puts a cell in the words for each prepared id of the k-th id column, and sends the new ones.
// The first of the rows is at a place in a chunk.
func (s *sender) send(chunk, place int64, k int, words []int64) {
	width, full := s.form.words(), stagedBytes/len(s.staged)
	for i := range s.ids {
		id := &s.ids[i]
		form, cell := s.forms[id.from:id.to], (place+int64(id.row))*int64(len(s.columns))+int64(k)
		earliest := s.recent.cellOf(form, id.hash, cell)
		if words[id.row*width+s.columns[k]] = earliest; earliest != cell {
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
