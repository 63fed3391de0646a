package primitive

import (
	"math/bits"
	"slices"

	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
)

const (
	// orderedRows and their keys stay in the cache between being compared and being copied.
	orderedRows = 1024
	// shortTie is the most rows with one first word that are left to an insertion sort.
	shortTie = 16
)

// orderer sorts the rows of one part without moving them.
type orderer struct {
	keysOf func(keys []Key, indices []uint32)
	// indices and keys are those of the rows at hand.
	indices [orderedRows]uint32
	keys    [orderedRows]Key
}

// inOrder hands emit the indices 0..n-1 by their rows' keys, ties by index, in batches of up to
// orderedRows. With distinct it leaves out all but the first of each key.
//
// Fetching a row out of order costs more than sorting it. So a radix sort leaves short ties as they
// are, and those are broken a batch at a time, when the rows are fetched for the reader anyway.
func inOrder(n int, keysOf func(keys []Key, indices []uint32), distinct bool, emit func(indices []uint32)) {
	o, items := &orderer{keysOf: keysOf}, raw.Make[radix.Item](n)
	for i := range items {
		items[i].Index = uint32(i)
	}
	o.sortRoughly(items, raw.Make[radix.Item](n), 0)
	var last *Key
	for held := 0; len(items) > 0; {
		more := min(len(items), orderedRows-held)
		o.fetch(held, items[:more])
		o.insert(held, held+more)
		// A row that is yet to come may belong before the last few.
		done := held + more
		if items, held = items[more:], 0; len(items) > 0 {
			done, held = done-shortTie, shortTie
		}
		final := o.indices[:done]
		if distinct {
			final, last = o.firstOfEachKey(done, last), new(o.keys[done-1])
		}
		emit(final)
		copy(o.indices[:held], o.indices[done:])
		copy(o.keys[:held], o.keys[done:])
	}
}

// fetch puts some items' rows at hand, from a place on.
func (o *orderer) fetch(at int, items []radix.Item) {
	for i := range items {
		o.indices[at+i] = items[i].Index
	}
	o.keysOf(o.keys[at:], o.indices[at:at+len(items)])
}

// sortRoughly sorts items that agree before some word, until none is shortTie away from its place.
func (o *orderer) sortRoughly(items, scratch []radix.Item, word int) {
	for batch := range slices.Chunk(items, orderedRows) {
		o.fetch(0, batch)
		for i := range batch {
			batch[i].Key = radix.Signed(o.keys[i][word])
		}
	}
	if radix.Sort(items, scratch); word+1 == len(Key{}) {
		return
	}
	for start := 0; start+shortTie < len(items); start++ {
		end := start + shortTie
		if items[end].Key != items[start].Key {
			continue
		}
		for end < len(items) && items[end].Key == items[start].Key {
			end++
		}
		o.sortRoughly(items[start:end], scratch[start:end], word+1)
		start = end - 1
	}
}

// insert moves each of the rows at hand in [from, to) back to its place among the earlier ones.
func (o *orderer) insert(from, to int) {
	for i := from; i < to; i++ {
		for at := i; at > 0 && o.keys[at].below(&o.keys[at-1]); at-- {
			o.keys[at], o.keys[at-1] = o.keys[at-1], o.keys[at]
			o.indices[at], o.indices[at-1] = o.indices[at-1], o.indices[at]
		}
	}
}

// below compares by subtracting, which takes no branch.
func (k *Key) below(other *Key) bool {
	_, borrow := bits.Sub64(radix.Signed(k[2]), radix.Signed(other[2]), 0)
	_, borrow = bits.Sub64(radix.Signed(k[1]), radix.Signed(other[1]), borrow)
	_, borrow = bits.Sub64(radix.Signed(k[0]), radix.Signed(other[0]), borrow)
	return borrow == 1
}

// firstOfEachKey drops, in place, each of the first rows at hand that has the key of the one before it.
func (o *orderer) firstOfEachKey(rows int, last *Key) []uint32 {
	kept := o.indices[:0]
	for i, index := range o.indices[:rows] {
		if k := &o.keys[i]; last == nil || (k[0]^last[0])|(k[1]^last[1])|(k[2]^last[2]) != 0 {
			kept, last = append(kept, index), k
		}
	}
	return kept
}
