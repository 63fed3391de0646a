package linkage

import (
	"bytes"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

type groupArgs struct {
	Letters partition.Table[byte]
	Most    int64
}

type grouped struct {
	Edges partition.Table[graph.Edge]
	Found findings
	// Shares go to the owners of their hot values, and their records are Held until those reply.
	Shares partition.Table[byte]
	Held   partition.Table[holder]
}

var group = partition.Define("link.group", func(t *partition.Task, in groupArgs, out *grouped) {
	o := owner{
		letters: in.Letters.Load(t), tasks: t.Count, judge: out.Found.open(t, in.Most),
		edges: out.Edges.Keep(t), shares: out.Shares.Send(t, t.Count), held: out.Held.Keep(t),
	}
	if len(o.letters) >= 1<<32 {
		t.Fail(fault.Setupf("more than 4 GiB of keys went to one task: lower --memory, so that there are more"))
	}
	items := o.sorted()
	t.CountRows(len(items))
	for start, end := 0, 0; start < len(items); start = end {
		for end++; end < len(items) && items[end].Key == items[start].Key; {
			end++
		}
		if end-start > 1 || items[start].Key&1 != 0 {
			o.settle(items[start:end])
		}
	}
	o.judge.close()
})

// owner groups the letters that one task got.
type owner struct {
	letters []byte
	tasks   int
	judge   *judge
	edges   *partition.Writer[graph.Edge]
	shares  *partition.Outbox[byte]
	held    *partition.Writer[holder]
	shared  int64 // so far
	records []int64
}

// sorted returns the letters' offsets, in the order of their hashes. The last bit of a key says that the value is hot.
func (o *owner) sorted() []radix.Item {
	count := 0
	for rest := o.letters; len(rest) > 0; count++ {
		_, rest = keyed.Cut(rest)
		rest = skipVarint(rest)
	}
	space := raw.Cast[radix.Item](raw.Uncleared(2 * count * raw.Size[radix.Item]()))
	items, rest := space[:count], o.letters
	for i := range items {
		v, after := keyed.Cut(rest)
		items[i] = radix.Item{Key: hashOf(v)<<1 | uint64(v[0]/hotFlag), Index: uint32(len(o.letters) - len(rest))}
		rest = skipVarint(after)
	}
	radix.Sort(items, space[count:])
	return items
}

func skipVarint(content []byte) []byte {
	for content[0] >= 0x80 {
		content = content[1:]
	}
	return content[1:]
}

// settle takes letters that have one hash, a value at a time.
func (o *owner) settle(items []radix.Item) {
	for len(items) > 0 {
		first, _ := keyed.Cut(o.letters[items[0].Index:])
		others := items[:0]
		o.records = slices.Grow(o.records[:0], len(items))
		for _, item := range items {
			if v, record, _ := cutLetter(o.letters[item.Index:]); bytes.Equal(v, first) {
				o.records = append(o.records, record)
			} else {
				others = append(others, item)
			}
		}
		slices.Sort(o.records)
		o.join(first, slices.Compact(o.records))
		items = others
	}
}

// join takes a value's records in ascending order.
func (o *owner) join(v keyed.Value, records []int64) {
	count := int64(len(records))
	if v[0]&hotFlag == 0 {
		if o.judge.note(v, count); o.judge.allows(count) {
			for _, record := range records[1:] {
				o.edges.Add(graph.Edge{U: records[0], V: record})
			}
		}
		return
	}
	message := share{v, o.shared, count, records[0]}.append(nil)
	message[0] &^= hotFlag
	o.shares.Record(keyindex.Owner(int64(hashOf(v)), o.tasks), message)
	if o.judge.allows(count) {
		for _, record := range records {
			o.held.Add(holder{o.shared, record})
		}
	}
	o.shared++
}
