package naming

import (
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
)

// pair is an id within a layer.
type pair struct{ Layer, ID int64 }

const pairBytes = 2 * keyindex.BytesPerKey

// pairIndex numbers pairs, a batch at a time. It numbers their ids first, which leaves room in a word for the layer.
type pairIndex struct {
	ids, pairs *keyindex.Index
	keys       [partition.BatchRows]int64
	numbers    [partition.BatchRows]uint32
}

func newPairIndex(most int64) *pairIndex {
	return &pairIndex{ids: keyindex.New(most), pairs: keyindex.New(most)}
}

// add and find return the numbers of n pairs, which last until the next call.
func (x *pairIndex) add(n int, at func(i int) pair) []uint32 {
	return x.look(n, at, (*keyindex.Index).Add)
}

func (x *pairIndex) find(n int, at func(i int) pair) []uint32 {
	return x.look(n, at, (*keyindex.Index).Find)
}

func (x *pairIndex) look(n int, at func(i int) pair, in func(*keyindex.Index, []int64, []uint32)) []uint32 {
	keys, numbers := x.keys[:n], x.numbers[:n]
	for i := range keys {
		keys[i] = at(i).ID
	}
	in(x.ids, keys, numbers)
	for i, number := range numbers {
		keys[i] = at(i).Layer<<32 | int64(number)
	}
	in(x.pairs, keys, numbers)
	return numbers
}

// earlierSizes finds the size of the earlier cluster that a vertex named.
type earlierSizes struct {
	names *pairIndex
	sizes []int64
}

func loadSizes(t *partition.Task, earlier partition.Table[Earlier]) earlierSizes {
	s := earlierSizes{names: newPairIndex(earlier.Expected(t))}
	for rows := range earlier.Scan(t) {
		numbers := s.names.add(len(rows), func(i int) pair { return pair{rows[i].Layer, rows[i].Name} })
		s.sizes = keyindex.Reserve(s.names.pairs, s.sizes)[:s.names.pairs.Len()]
		for i, number := range numbers {
			s.sizes[number] = max(s.sizes[number], rows[i].Size)
		}
	}
	return s
}

func (s earlierSizes) fill(batch []candidate) {
	for i, number := range s.names.find(len(batch), func(i int) pair { return pair{batch[i].Cluster.Layer, batch[i].Name} }) {
		if number != keyindex.Missing {
			batch[i].Size = s.sizes[number]
		}
	}
}

// election holds the best candidate of each cluster so far.
type election struct {
	clusters *pairIndex
	winners  []candidate
}

func newElection(most int64) *election { return &election{clusters: newPairIndex(most)} }

func elect(t *partition.Task, candidates partition.Table[candidate], part int) *election {
	e := newElection(candidates.Largest())
	for batch := range candidates.ScanPart(t, part) {
		e.add(batch)
	}
	return e
}

func (e *election) add(batch []candidate) {
	numbers := e.clusters.add(len(batch), func(i int) pair { return batch[i].Cluster })
	e.winners = keyindex.Reserve(e.clusters.pairs, e.winners)
	for i, number := range numbers {
		if int(number) == len(e.winners) {
			e.winners = append(e.winners, batch[i])
		} else if batch[i].beats(&e.winners[number]) {
			e.winners[number] = batch[i]
		}
	}
}

// announce tells each candidate's sender of the winner, unless the cluster has that name already.
func (e *election) announce(t *partition.Task, candidates, to partition.Table[candidate]) {
	box := to.Send(t, t.Count)
	for sender, batch := range candidates.Inbox(t) {
		for _, number := range e.clusters.find(len(batch), func(i int) pair { return batch[i].Cluster }) {
			if winner := e.winners[number]; winner.Name != winner.Cluster.ID {
				box.Add(sender, winner)
			}
		}
	}
}
