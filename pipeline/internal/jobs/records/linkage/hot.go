package linkage

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/graph"
	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/primitive"
)

const (
	// A hash is hot if it has a quarter of an owner's share of the weight, in enough samples to rule out chance.
	hotPerOwner     = 4
	leastHotSamples = 3
	samplesPerOwner = 64
)

// sample is a hash, and the weight that it stands for.
type sample struct {
	Hash   uint64
	Weight int64
}

// sampler takes a sample for each stride of weight. It doubles the stride whenever it has twice what
// the owners need, but keeps it short enough to see any value that might overfill one.
type sampler struct {
	taken                 []sample
	gap, stride, longest  int64
	enough, draws, sender int
}

func newSampler(t *partition.Task, owners int, room int64) *sampler {
	// A few senders each take enough for all, since one may have the only file.
	all := samplesPerOwner * owners
	return &sampler{stride: 1, longest: room / (2 * samplesPerOwner), enough: max(all/t.Count, min(all, 1<<14/t.Count), 16), sender: t.Index}
}

func (s *sampler) take(hash uint64, weight int64) {
	s.taken = append(s.taken, sample{hash, max(weight, s.stride)})
	s.draws++
	if len(s.taken) >= 2*s.enough && s.stride < s.longest {
		var total int64
		for i := range s.enough {
			pair := s.taken[2*i:][:2]
			s.taken[i] = sample{pair[s.draw(i)%2].Hash, pair[0].Weight + pair[1].Weight}
			total += s.taken[i].Weight
		}
		s.taken, s.stride = s.taken[:s.enough], min(total/int64(s.enough), s.longest)
	}
	s.gap = s.stride/2 + int64(s.draw(-1)%uint64(s.stride))
}

// draw keeps the samples out of step with the columns of a row.
func (s *sampler) draw(i int) uint64 {
	return keyindex.Mix(int64(s.draws)<<32+int64(i), uint64(s.sender))
}

// hotHashes are the same in every sender, since all read the same samples.
type hotHashes struct {
	// filter settles most hashes without the map.
	filter [1 << 10]uint64
	byHash map[uint64]*hotHash
	recent []sighting
	room   int64 // for more values
}

// hotHash has the first value that a sender met under it.
type hotHash struct{ value keyed.Value }

type sighting struct {
	of     *hotHash
	record int64
}

func findHot(samples []sample, owners int, room int64) *hotHashes {
	hot := &hotHashes{byHash: map[uint64]*hotHash{}, room: room / 4}
	var total int64
	for _, s := range samples {
		total += s.Weight
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.Hash, b.Hash) })
	for len(samples) > 0 {
		hash, count, weight := samples[0].Hash, 0, int64(0)
		for ; len(samples) > 0 && samples[0].Hash == hash; samples = samples[1:] {
			count, weight = count+1, weight+samples[0].Weight
		}
		if count >= leastHotSamples && weight >= total/int64(hotPerOwner*owners) {
			hot.byHash[hash] = new(hotHash)
			hot.filter[hash>>6%uint64(len(hot.filter))] |= 1 << (hash % 64)
		}
	}
	if len(hot.byHash) > 0 {
		hot.recent = make([]sighting, min(int64(samplesPerOwner*owners), room/128)+1<<12)
	}
	return hot
}

func (hot *hotHashes) find(hash uint64) *hotHash {
	if hot.filter[hash>>6%uint64(len(hot.filter))]>>(hash%64)&1 == 0 {
		return nil
	}
	return hot.byHash[hash]
}

// repeats reports whether a letter was sent a short while ago. One record on very many rows would otherwise swamp its owner.
func (hot *hotHashes) repeats(h *hotHash, v keyed.Value, record int64, place uint64) bool {
	if h.value == nil && int64(len(v)) <= hot.room {
		h.value, hot.room = slices.Clone(v), hot.room-int64(len(v))
	}
	if !bytes.Equal(h.value, v) {
		return false
	}
	last := &hot.recent[place%uint64(len(hot.recent))]
	seen := *last == sighting{h, record}
	*last = sighting{h, record}
	return seen
}

// share is what one owner has of a hot value. Owners number their shares from 0.
type share struct {
	value                     keyed.Value
	number, records, smallest int64
}

func (s share) append(dst []byte) []byte {
	return binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(append(dst, s.value...), s.number), s.records), s.smallest)
}

func cutShare(content []byte) (s share, rest []byte) {
	s.value, rest = keyed.Cut(content)
	for _, field := range []*int64{&s.number, &s.records, &s.smallest} {
		var n int
		*field, n = binary.Varint(rest)
		rest = rest[n:]
	}
	return s, rest
}

// holder is a record in a share.
type holder struct{ Share, Record int64 }

// verdict gives a share the smallest record of its whole value. A share of an ignored value gets none.
type verdict struct{ Share, Smallest int64 }

type mergeArgs struct {
	Shares partition.Table[byte]
	Owners int
	Most   int64
}

type merged struct {
	Verdicts partition.Table[verdict]
	Found    findings
}

var merge = partition.Define("link.merge", func(t *partition.Task, in mergeArgs, out *merged) {
	each := func(use func(owner int, s share)) {
		for owner, content := range in.Shares.Inbox(t) {
			for len(content) > 0 {
				var s share
				s, content = cutShare(content)
				use(owner, s)
			}
		}
	}
	var inOrder []*share
	wholes := map[string]*share{}
	each(func(_ int, s share) {
		if whole := wholes[string(s.value)]; whole != nil {
			whole.records, whole.smallest = whole.records+s.records, min(whole.smallest, s.smallest)
			return
		}
		s.value = slices.Clone(s.value)
		wholes[string(s.value)], inOrder = &s, append(inOrder, &s)
	})
	judge := out.Found.open(t, in.Most)
	for _, whole := range inOrder {
		judge.note(whole.value, whole.records)
	}
	judge.close()
	box := out.Verdicts.Send(t, in.Owners)
	each(func(owner int, s share) {
		if whole := wholes[string(s.value)]; judge.allows(whole.records) {
			box.Add(owner, verdict{s.number, whole.smallest})
		}
	})
})

type hotArgs struct {
	Held     partition.Table[holder]
	Verdicts partition.Table[verdict]
	Layout   primitive.Even
}

var hotEdges = partition.DefineView("link.hot-edges", func(t *partition.Task, in hotArgs, part int, emit func([]graph.Edge)) {
	var edges []graph.Edge
	var verdicts []verdict
	byShare := func(v verdict, share int64) int { return cmp.Compare(v.Share, share) }
	from, to := in.Layout.Span(part)
	loaded := -1
	for owner, holders := range in.Held.Slice(t, from, to) {
		if owner != loaded {
			verdicts, loaded = in.Verdicts.LoadPart(t, owner), owner
			slices.SortFunc(verdicts, func(a, b verdict) int { return byShare(a, b.Share) })
		}
		edges = edges[:0]
		for _, h := range holders {
			if at, found := slices.BinarySearchFunc(verdicts, h.Share, byShare); found {
				edges = append(edges, graph.Edge{U: verdicts[at].Smallest, V: h.Record})
			}
		}
		emit(edges)
	}
})
