package symmetry

import (
	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/mirror"
	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/greedy"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

// ban keeps an undecided vertex from the colour of a decided neighbour.
type ban = Colored

// A vertex with at most fewRivals draws among as many colours and one more. One with more rivals
// draws among half as many, which costs a dense graph a few passes, and saves a third of its colours.
const fewRivals = 4

// trial is a pass of a colouring. Every undecided vertex has been named to its owner, with its
// rivals, or has a ban there.
type trial struct {
	Entries      enrolment
	Bans         partition.Table[ban]
	Pass, Owners int
}

// run decides some vertices, and starts the next trial.
func (tr trial) run(m *partition.Machine) (fixing, trial) {
	held := tr.Entries.Held
	drawn := draw.Run(m, tr.Owners, tr)
	m.Release(tr.Entries.Named, tr.Entries.Counts, tr.Bans)
	lost := clash.Run(m, held.Pairs.Parts(), flagging{held.Pairs, drawn.Bids.Told, tr.Owners})
	nextOwners := m.Tasks(held.Pairs.Rows()+drawn.Bans.Rows(), ownerBytes)
	fixed := fix.Run(m, tr.Owners, fixArgs{drawn, lost, held.Pairs.Parts(), nextOwners})
	m.Release(drawn, lost)
	return fixed, tr.next(m, fixed, nextOwners)
}

func (tr trial) next(m *partition.Machine, fixed fixing, owners int) trial {
	if fixed.Waiting == 0 {
		return trial{}
	}
	held := tr.Entries.Held
	out := sift.Run(m, m.TasksFor(held.Pairs.Parts(), held.Pairs.Largest(), edgeBytes), sifting{decided{held, fixed.Verdicts}, owners})
	return trial{out.Entries, primitive.Union(fixed.Bans, out.Bans), tr.Pass + 1, owners}
}

// numberColours passes a task's rows to use in batches, each as its vertex's number in an index and its colour.
func numberColours(t *partition.Task, rows partition.Table[Colored], index *keyindex.Index, use func([]greedy.Pair)) {
	var vertices [partition.BatchRows]int64
	var numbers [partition.BatchRows]uint32
	var pairs [partition.BatchRows]greedy.Pair
	for batch := range rows.Scan(t) {
		for i, b := range batch {
			vertices[i] = b.Vertex
		}
		index.Add(vertices[:len(batch)], numbers[:])
		for i, b := range batch {
			pairs[i] = greedy.Pair{First: numbers[i], Second: uint32(b.Color)}
		}
		use(pairs[:len(batch)])
	}
}

type drawing struct {
	Bids bids
	Bans partition.Table[greedy.Pair] // as numberColours gives them, each once
}

var draw = partition.Define("color.draw", func(t *partition.Task, in trial, out *drawing) {
	index, distinct := keyindex.New(in.Entries.Named.Expected(t)+in.Bans.Expected(t)), newPairSet(in.Bans.Expected(t))
	seats, holders := mirror.Seat(t, in.Entries.Named, index)
	numberColours(t, in.Bans, index, distinct.add)
	index.Seal()
	bans := distinct.close()
	var colourer greedy.Colourer
	colourer.Ban(bans)
	skips := sumCounts(t, in.Entries.Counts, seats, index.Len())
	for v, rivals := range skips {
		choices := uint64(max(rivals/2, min(rivals, fewRivals))) + 1
		skips[v] = uint32(keyindex.Mix(index.Keys[v], uint64(in.Pass+1)) % choices) // Seed 0 broke the ties between degrees.
	}
	out.Bids.put(t, in.Entries.Held.Pairs.Parts(), index.Keys, seats, colourer.Colour(index.Len(), skips), holders)
	out.Bans.Put(t, bans)
})

var clash = partition.Define("color.clash", func(t *partition.Task, in flagging, out *flags) {
	flagSeconds(t, in, out, func(first, second uint32) bool { return first == second })
})

type fixArgs struct {
	Drawn               drawing
	Lost                flags
	Holders, NextOwners int
}

type fixing struct {
	Painted  painted
	Used     partition.Table[uint64]
	Verdicts partition.Table[uint32] // 1 + a colour
	// Bans are those of the vertices that are still Waiting.
	Bans    partition.Table[ban]
	Waiting partition.Sum
}

var fix = partition.Define("color.fix", func(t *partition.Task, in fixArgs, out *fixing) {
	ids, colours, seats := in.Drawn.Bids.IDs.Load(t), in.Drawn.Bids.Own.Load(t), in.Drawn.Bids.Seats.Load(t)
	lost, holders := mirror.Unite(t, in.Lost.Lost, seats, len(ids))
	box := out.Bans.Send(t, in.NextOwners)
	for bans := range in.Drawn.Bans.Scan(t) {
		for _, b := range bans {
			if lost[b.First] != 0 {
				box.Add(keyindex.Owner(ids[b.First], in.NextOwners), ban{Vertex: ids[b.First], Color: int64(b.Second)})
			}
		}
	}
	out.settle(t, ids, colours, lost)
	holders.ReplyBySeat(out.Verdicts.Send(t, in.Holders), seats, lost)
})

// settle keeps the vertices that have not lost, and turns lost into the verdicts. It overwrites the rest too.
func (out *fixing) settle(t *partition.Task, ids []int64, colours, lost []uint32) {
	won := 0
	for v := range ids {
		if lost[v] != 0 {
			lost[v] = 0
			continue
		}
		lost[v], ids[won], colours[won] = colours[v]+1, ids[v], colours[v]
		won++
	}
	out.Painted.IDs.Put(t, ids[:won])
	out.Painted.Colours.Put(t, colours[:won])
	out.Used.Put(t, paletteOf(colours[:won]))
	out.Waiting.Add(len(ids) - won)
}

type sifting struct {
	Edges  decided
	Owners int
}

type sifted struct {
	Entries enrolment
	Bans    partition.Table[ban]
}

// sift enrols the edges between undecided vertices, and makes a ban of each edge with one decided end.
var sift = partition.Define("color.sift", func(t *partition.Task, in sifting, out *sifted) {
	pairs := in.Edges.Held.Pairs
	r, box := newRoll(pairs.Expected(t)), out.Bans.Send(t, in.Owners)
	for part := range t.Mine(pairs.Parts()) {
		// A hub's owner is to hear of a colour once from each part.
		bans := newPairSet(pairs.Largest())
		ends := in.Edges.scan(t, part, r.add, bans.add)
		for _, b := range bans.close() {
			box.Add(keyindex.Owner(ends[b.First], in.Owners), ban{Vertex: ends[b.First], Color: int64(b.Second) - 1})
		}
	}
	r.close(t, &out.Entries, in.Owners)
})
