// Package radix sorts rows by integer keys.
package radix

import (
	"math/bits"

	"github.com/cgmjob/cgmjob/internal/raw"
)

// Item is a sort key and the index of the row that it stands for.
type Item struct {
	Key   uint64
	Index uint32
}

// BytesPerRow is the memory that sorting needs beside the rows.
const BytesPerRow = 32

// Signed maps an int64 to a key in the same order.
func Signed(value int64) uint64 { return uint64(value) ^ 1<<63 }

const (
	digitBits      = 11
	shortDigitBits = 8
	cachedItems    = 1 << 18
	shortRun       = 24
)

// Sort orders items by key, and keeps equal ones in order. Scratch must be as long as items.
//
// It splits on the highest bits in which keys differ, so the pieces soon fit the cache and
// narrow keys cost few passes. It nests at most once for each digit of a key.
func Sort(items, scratch []Item) {
	if len(items) <= shortRun {
		insertionSort(items)
		return
	}
	low, high, sorted := items[0].Key, items[0].Key, true
	for _, item := range items[1:] {
		sorted = sorted && item.Key >= high
		low, high = min(low, item.Key), max(high, item.Key)
	}
	if sorted {
		return
	}
	if len(items) <= 1<<shortDigitBits {
		var space [1 << shortDigitBits]uint32
		split(items, scratch, low, high, space[:1<<bits.Len(uint(len(items)-1))])
		return
	}
	// Items that fit the cache are split almost singly at once. More would miss it with every move.
	digits := 1 << digitBits
	if len(items) <= cachedItems {
		digits = 1 << bits.Len(uint(len(items)-1)/2)
	}
	space := raw.Borrow(4 * digits)
	clear(space)
	split(items, scratch, low, high, raw.Cast[uint32](space))
	raw.Return(space)
}

// split sorts by the first digit, which has as many values as space has zeros, and then the pieces.
func split(items, scratch []Item, low, high uint64, space []uint32) {
	shift := max(0, bits.Len64(high-low)-bits.Len(uint(len(space)-1)))
	ends := space[:(high-low)>>shift+1]
	for _, item := range items {
		ends[(item.Key-low)>>shift]++
	}
	var total uint32
	for digit, count := range ends {
		ends[digit], total = total, total+count
	}
	for _, item := range items {
		end := &ends[(item.Key-low)>>shift]
		scratch[*end] = item
		*end++
	}
	copy(items, scratch)
	if shift == 0 {
		return
	}
	// Neighbouring short pieces are finished by one pass, in which no item leaves its piece.
	var start, unsorted uint32
	for _, end := range ends {
		if end-start > shortRun {
			insertionSort(items[unsorted:start])
			Sort(items[start:end], scratch[start:end])
			unsorted = end
		}
		start = end
	}
	insertionSort(items[unsorted:])
}

func insertionSort(items []Item) {
	for i := 1; i < len(items); i++ {
		item, at := items[i], i
		for ; at > 0 && items[at-1].Key > item.Key; at-- {
			items[at] = items[at-1]
		}
		items[at] = item
	}
}

// Order returns the indices 0..n-1 in ascending order of their keys, ties by index. A key has
// the given number of words, most significant first; later words are read only to break ties.
// The items' own keys are left unspecified.
func Order(n, words int, key func(index uint32, word int) uint64) []Item {
	items := raw.Make[Item](n)
	for i := range items {
		items[i].Index = uint32(i)
	}
	refine(items, raw.Make[Item](n), 0, words, key)
	return items
}

func refine(items, scratch []Item, word, words int, key func(uint32, int) uint64) {
	for i := range items {
		items[i].Key = key(items[i].Index, word)
	}
	Sort(items, scratch)
	if word+1 == words {
		return
	}
	for start, end := 0, 0; start < len(items); start = end {
		for end < len(items) && items[end].Key == items[start].Key {
			end++
		}
		if end-start > 1 {
			refine(items[start:end], scratch[start:end], word+1, words, key)
		}
	}
}
