// Package keyindex numbers 64-bit keys densely, so that algorithms can work on arrays.
package keyindex

import (
	"math"

	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
)

// BytesPerKey is an Index's peak memory for each key it was told to expect.
const BytesPerKey = 30

// Missing is what Find gives for a key that was never added.
const Missing = ^uint32(0)

// group is how many keys are looked up together, so that their cache misses overlap.
const group = 512

// probeReach is how far past its first slot most probes end, in bytes.
const probeReach = 32

// slot is 12 bytes. Its number counts from 1, so that fresh memory is an empty table.
type slot struct{ low, high, number uint32 }

func (s *slot) key() int64 { return int64(s.high)<<32 | int64(s.low) }

// Index numbers keys from 0 in the order they are first added. It holds up to 2^32 - 2.
type Index struct {
	// Keys lists the keys by number.
	Keys  []int64
	slots []slot
	most  int
}

// New returns an index for at most about most keys. It starts small and grows, so a loose
// bound costs nothing; a bound that is too low costs only memory.
func New(most int64) *Index { return &Index{most: int(most)} }

// Allocate takes the memory for all the keys at once. It spares growing when the bound is close.
func (x *Index) Allocate() { x.resize(x.most + group) }

// Len is the number of distinct keys.
func (x *Index) Len() int { return len(x.Keys) }

// Seal frees all but Keys. Nothing can be added or found afterwards.
func (x *Index) Seal() { raw.Drop(&x.slots) }

// Add stores each key's number in numbers, which must be as long as keys.
func (x *Index) Add(keys []int64, numbers []uint32) {
	var homes [group]uint32
	for len(keys) > 0 {
		n := min(len(keys), group)
		if len(x.Keys)+n > cap(x.Keys) {
			x.grow()
		}
		x.locate(keys[:n], &homes)
		slots, known := x.slots, x.Keys
		for i, key := range keys[:n] {
			if i%prefetch.Step == 0 {
				prefetch.Rows(slots, prefetch.Ahead(homes[:n], i), probeReach)
			}
			s := probe(slots, int(homes[i]), key)
			if s.number == 0 {
				known = append(known, key)
				*s = slot{uint32(key), uint32(key >> 32), uint32(len(known))}
			}
			numbers[i] = s.number - 1
		}
		x.Keys, keys, numbers = known, keys[n:], numbers[n:]
	}
}

// Find stores each key's number, or Missing, in numbers.
func (x *Index) Find(keys []int64, numbers []uint32) {
	if x.slots == nil {
		x.grow()
	}
	var homes [group]uint32
	for len(keys) > 0 {
		n := min(len(keys), group)
		x.locate(keys[:n], &homes)
		for i, key := range keys[:n] {
			if i%prefetch.Step == 0 {
				prefetch.Rows(x.slots, prefetch.Ahead(homes[:n], i), probeReach)
			}
			numbers[i] = probe(x.slots, int(homes[i]), key).number - 1
		}
		keys, numbers = keys[n:], numbers[n:]
	}
}

// Redirect makes each key that gives the number n give to[n] from now on. Keys stays as it is, and
// a new key still gets the next number. It takes one pass over the table.
func (x *Index) Redirect(to []uint32) {
	for i := range x.slots {
		if s := &x.slots[i]; s.number != 0 {
			s.number = to[s.number-1] + 1
		}
	}
}

// locate finds each key's first slot.
func (x *Index) locate(keys []int64, homes *[group]uint32) {
	slots := len(x.slots)
	for i, key := range keys {
		homes[i] = uint32(scale(Mix(key, slotSeed), slots))
	}
}

func probe(slots []slot, at int, key int64) *slot {
	for {
		if s := &slots[at]; s.key() == key || s.number == 0 {
			return s
		}
		if at++; at == len(slots) {
			at = 0
		}
	}
}

// grow makes room for about four times the keys, in steps that end exactly at the bound.
func (x *Index) grow() {
	room := x.most + group
	if room <= cap(x.Keys) {
		room = cap(x.Keys) * 3 / 2
	}
	for room/4 > max(2*cap(x.Keys), 4*group) {
		room /= 4
	}
	x.resize(max(room, len(x.Keys)+group))
}

func (x *Index) resize(room int) {
	x.Keys = append(raw.Make[int64](room)[:0], x.Keys...)
	old := x.slots
	x.slots = raw.Make[slot](int(min(int64(room+room/3+1), math.MaxUint32)))
	// Slots are in hash order, so this walks both tables from start to end.
	for i := range old {
		if s := &old[i]; s.number != 0 {
			*probe(x.slots, scale(Mix(s.key(), slotSeed), len(x.slots)), s.key()) = *s
		}
	}
}

// Reserve gives an array that is indexed by key number room for all of x's keys. It grows when
// the index does, which is far less often, and with less garbage, than append would.
func Reserve[T any](x *Index, array []T) []T {
	if cap(array) >= x.Len() {
		return array
	}
	return append(raw.Make[T](cap(x.Keys))[:0], array...)
}
