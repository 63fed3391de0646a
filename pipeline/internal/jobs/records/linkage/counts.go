package linkage

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// Commonest is how many values Review lists.
const Commonest = 20

// Count is a value, and the number of distinct records that hold it. It is stored as a letter is.
type Count struct {
	Value   keyed.Value
	Records int64
}

func (c Count) put(to *partition.Writer[byte]) {
	to.Record(binary.AppendVarint(slices.Clip(c.Value), c.Records))
}

// compare puts the commonest first.
func (c Count) compare(other Count) int {
	if c.Records != other.Records {
		return cmp.Compare(other.Records, c.Records)
	}
	return bytes.Compare(c.Value, other.Value)
}

// ranking keeps the commonest of the values that it is offered, each once and in order.
type ranking []Count

func (r *ranking) offer(c Count) {
	if len(*r) == Commonest && c.compare((*r)[Commonest-1]) >= 0 {
		return
	}
	if at, found := slices.BinarySearchFunc(*r, c, Count.compare); !found {
		*r = slices.Insert((*r)[:min(len(*r), Commonest-1)], at, Count{slices.Clone(c.Value), c.Records})
	}
}

// findings are the values that a round found worth telling.
type findings struct {
	Ignored, Notable partition.Table[byte]
	IgnoredValues    partition.Sum
	Longest          partition.Max // of the ignored
}

func (f findings) ignored() Counts { return Counts{f.Ignored, int64(f.IgnoredValues), int(f.Longest)} }

// judge is one task's part of the findings.
type judge struct {
	*findings
	most             int64
	ignored, notable *partition.Writer[byte]
	commonest        ranking
	text             []byte
}

func (f *findings) open(t *partition.Task, most int64) *judge {
	return &judge{findings: f, most: most, ignored: f.Ignored.Keep(t), notable: f.Notable.Keep(t)}
}

func (j *judge) allows(records int64) bool { return j.most == 0 || records <= j.most }

func (j *judge) note(v keyed.Value, records int64) {
	if records < 2 {
		return
	}
	c := Count{v, records}
	if j.commonest.offer(c); !j.allows(records) {
		c.put(j.ignored)
		j.text = v.AppendText(j.text[:0])
		j.Longest.Observe(int64(len(j.text)))
		j.IgnoredValues++
	} else if v.IsPlaceholder() {
		c.put(j.notable)
	}
}

func (j *judge) close() {
	for _, c := range j.commonest {
		c.put(j.notable)
	}
}

func eachCount(batch []byte, use func(Count)) {
	for len(batch) > 0 {
		var c Count
		c.Value, c.Records, batch = cutLetter(batch)
		use(c)
	}
}

// Review is for a round of one task. It returns the commonest of all the shared values, and of the
// placeholders that join records, each in order.
func Review(t *partition.Task, notable partition.Table[byte], most int64) (commonest, placeholders []Count) {
	var all, odd ranking
	rule := judge{most: most}
	for batch := range notable.Scan(t) {
		eachCount(batch, func(c Count) {
			if all.offer(c); c.Value.IsPlaceholder() && rule.allows(c.Records) {
				odd.offer(c)
			}
		})
	}
	return all, odd
}

// Row starts a row of a table of counts. The value's text follows it.
type Row struct{ Pool, Records, Length int64 }

// RowWidth leaves room for so much text.
func RowWidth(longest int) int { return raw.Size[Row]() + (longest+7)&^7 }

// AppendRow appends a count as a row of a given width. What follows its text means nothing.
func (c Count) AppendRow(rows []byte, width int) []byte {
	start := len(rows)
	rows = slices.Grow(rows, width)[:start+width]
	text := c.Value.AppendText(nil)
	header := copy(rows[start:], raw.Bytes([]Row{{int64(c.Value.Pool()), c.Records, int64(len(text))}}))
	copy(rows[start+header:], text)
	return rows
}

// Counts is a table of Count.
type Counts struct {
	Stored  partition.Table[byte]
	Values  int64
	Longest int
}

func (c Counts) and(more Counts) Counts {
	return Counts{primitive.Union(c.Stored, more.Stored), c.Values + more.Values, max(c.Longest, more.Longest)}
}

// Rows returns the counts as wide rows, each of which starts with a Row.
func (c Counts) Rows() partition.Table[byte] {
	return countRows.Of(c, c.Stored.Parts(), c.Values).Wide(RowWidth(c.Longest))
}

var countRows = partition.DefineView("link.counts", func(t *partition.Task, in Counts, part int, emit func([]byte)) {
	const batchBytes = 256 << 10
	var rows []byte
	for batch := range in.Stored.ScanPart(t, part) {
		eachCount(batch, func(c Count) {
			if rows = c.AppendRow(rows, RowWidth(in.Longest)); len(rows) >= batchBytes {
				emit(rows)
				rows = rows[:0]
			}
		})
	}
	emit(rows)
})
