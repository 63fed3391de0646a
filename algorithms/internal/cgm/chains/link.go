package chains

import (
	"math/bits"

	"github.com/cgmjob/cgmjob/internal/bit"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/prefetch"
	"github.com/cgmjob/cgmjob/internal/raw"
)

const (
	slotsPerNode = 2
	// tableBytes is a labelTable's memory for each node.
	tableBytes = 4*slotsPerNode + 4
	// slotSeed is none of the seeds that choose owners.
	slotSeed = 1 << 42
)

// labelTable finds a node by its In. It is a hash table with chaining, since that can be filled
// and searched without a branch on the data.
//
// A slot holds 1 + the index of its latest node. Each of its nodes also sets one of the bits above
// that, its tag. Most labels that a task seeks are elsewhere, and the tags tell so at once.
type labelTable struct {
	slots   []uint32
	earlier []uint32 // for each node, the one before it in its slot, or none
	index   uint32   // the mask of a slot's index
	// homes and tags are those of the group of labels at hand.
	homes, tags [group]uint32
}

func (x *labelTable) hash(i int, label int64) {
	hash, spare := keyindex.Mix(label, slotSeed), uint64(bits.LeadingZeros32(x.index))
	x.homes[i] = uint32(hash >> 32 * uint64(len(x.slots)) >> 32)
	x.tags[i] = 1 << 31 >> (uint64(uint32(hash)) * spare >> 32 & 31)
}

func (s nodes[N]) byIn() *labelTable {
	x := &labelTable{
		slots: raw.Make[uint32](slotsPerNode * len(s)), earlier: raw.Make[uint32](len(s)), index: 1<<bits.Len(uint(len(s))) - 1,
	}
	for start := 0; start < len(s); start += group {
		batch := s[start:min(start+group, len(s))]
		for i := range batch {
			x.hash(i, int64(batch[i].In))
		}
		homes := x.homes[:len(batch)]
		for i, home := range homes {
			if i%prefetch.Step == 0 {
				prefetch.Rows(x.slots, prefetch.Ahead(homes, i), 0)
			}
			if batch[i].In != None {
				slot := x.slots[home]
				x.earlier[start+i], x.slots[home] = slot&x.index-1, slot&^x.index|x.tags[i]|uint32(start+i+1)
			}
		}
	}
	return x
}

// search is the nodes of a group that have not found their next, each with the node to try.
type search struct {
	seekers, candidates [group]uint32
	open                int
}

// link sets each node's next, and returns 1 for each node that follows another.
func (s nodes[N]) link() (follows []uint8) {
	x, follows := s.byIn(), make([]uint8, len(s))
	var q search
	for start := 0; start < len(s); start += group {
		batch := s[start:min(start+group, len(s))]
		for i := range batch {
			x.hash(i, int64(batch[i].Out))
			batch[i].next = none
		}
		for x.begin(&q, start, len(batch)); q.open > 0; x.moveOn(&q) {
			s.try(&q, follows)
		}
	}
	return follows
}

// begin opens a search for each label at hand whose tag is in its slot.
func (x *labelTable) begin(q *search, firstNode, labels int) {
	homes, open := x.homes[:labels], 0
	for i, home := range homes {
		if i%prefetch.Step == 0 {
			prefetch.Rows(x.slots, prefetch.Ahead(homes, i), 0)
		}
		slot := x.slots[home]
		q.seekers[open], q.candidates[open] = uint32(firstNode+i), slot&x.index-1
		open += bit.If(slot&x.tags[i] != 0)
	}
	q.open = open
}

// try links each seeker whose candidate is the one, and leaves the others open.
func (s nodes[N]) try(q *search, follows []uint8) {
	candidates, open := q.candidates[:q.open], 0
	for i, candidate := range candidates {
		if i%prefetch.Step == 0 {
			s.fetchAhead(candidates, i)
		}
		v := q.seekers[i]
		found := bit.If(s[candidate].In == s[v].Out)
		s[v].next = candidate | uint32(found-1) // none, unless it was found
		follows[candidate] |= uint8(found)
		q.seekers[open], candidates[open] = v, candidate
		open += 1 - found
	}
	q.open = open
}

// moveOn gives each seeker the next candidate in its slot, if there is one.
func (x *labelTable) moveOn(q *search) {
	for i, candidate := range q.candidates[:q.open] {
		q.candidates[i] = x.earlier[candidate]
	}
	open := 0
	for i, candidate := range q.candidates[:q.open] {
		q.seekers[open], q.candidates[open] = q.seekers[i], candidate
		open += bit.If(candidate != none)
	}
	q.open = open
}
