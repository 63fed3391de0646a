package ingest

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"iter"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/cgmjob/cgmjob/formats"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/partition"
)

// stringOverhead is an owner's memory for each string that it receives, beside the text.
const stringOverhead = envelopeBytes + radix.BytesPerRow

// appendTagged appends a record: a tag, a length and a string.
func appendTagged(record []byte, tag uint64, text []byte) []byte {
	return append(binary.AppendUvarint(binary.AppendUvarint(record, tag), uint64(len(text))), text...)
}

// tagged lists the records in a batch.
func tagged(batch []byte) iter.Seq2[uint64, []byte] {
	return func(yield func(uint64, []byte) bool) {
		for len(batch) > 0 {
			tag, n := binary.Uvarint(batch)
			length, k := binary.Uvarint(batch[n:])
			end := n + k + int(length)
			if !yield(tag, batch[n+k:end]) {
				return
			}
			batch = batch[end:]
		}
	}
}

// leastSamples for each owner keep the fullest of thousands within about a quarter of the mean.
const leastSamples = 256

// sampler keeps about one string for each stride of the memory that their owners will need.
// It doubles the stride whenever it holds too many: more than it has memory for, or more than most
// while each owner would still get leastSamples.
type sampler struct {
	samples            [][]byte
	stride, left, size int64
	most, mostSize     int64
	longestStride      int64
	draws              int64
}

func newSampler(t *partition.Task) *sampler {
	// One task merges every source's samples.
	return &sampler{
		stride: stringOverhead, longestStride: min(t.Room(), maxOwnerBytes) / leastSamples,
		most: int64(max(256, 1<<16/t.Count)), mostSize: t.Room() / 4 / int64(t.Count),
	}
}

func (s *sampler) offer(ids *formats.Vector, rows int) {
	for i := range rows {
		if s.left -= int64(ids.Starts[i+1]-ids.Starts[i]) + stringOverhead; s.left > 0 {
			continue
		}
		s.samples, s.size = append(s.samples, bytes.Clone(ids.At(i))), s.size+int64(len(ids.At(i)))+stringOverhead
		if int64(len(s.samples)) > s.most && 2*s.stride <= s.longestStride || s.size > s.mostSize && len(s.samples) > 16 {
			s.halve()
		}
		// An uneven gap keeps periodic ids from fooling it.
		s.draws++
		s.left = max(s.left, -s.stride) + s.stride/2 + int64(keyindex.Mix(s.draws, 0)%uint64(s.stride))
	}
}

func (s *sampler) halve() {
	kept := s.samples[:0]
	s.stride, s.size = 2*s.stride, 0
	for i := 0; i < len(s.samples); i += 2 {
		kept, s.size = append(kept, s.samples[i]), s.size+int64(len(s.samples[i]))+stringOverhead
	}
	s.samples = kept
}

// put keeps the samples, each standing for factor times what it was drawn from.
func (s *sampler) put(to *partition.Writer[byte], factor int64) {
	for _, sample := range s.samples {
		to.Record(appendTagged(nil, uint64(factor*max(s.stride, int64(len(sample))+stringOverhead)), sample))
	}
}

type splitterArgs struct {
	Samples []partition.Table[byte]
	Owners  int
}

type chosenSplitters struct{ Splitters partition.Table[byte] }

// chooseSplitters cuts the order of strings into ranges that need equal memory.
var chooseSplitters = partition.Define("ids.split", func(t *partition.Task, in splitterArgs, out *chosenSplitters) {
	type sample struct {
		weight uint64
		text   []byte
	}
	var samples []sample
	var total, below uint64
	for _, table := range in.Samples {
		for weight, text := range tagged(table.LoadAll(t)) {
			samples, total = append(samples, sample{weight, text}), total+weight
		}
	}
	t.CountRows(len(samples))
	slices.SortFunc(samples, func(a, b sample) int {
		return cmp.Or(bytes.Compare(a.text, b.text), cmp.Compare(a.weight, b.weight))
	})
	kept, owner := out.Splitters.Keep(t), 1
	for _, s := range samples {
		for ; owner < in.Owners && int64(below) >= scale(int64(owner), int64(total), int64(in.Owners)); owner++ {
			kept.Record(appendTagged(nil, 0, s.text))
		}
		below += s.weight
	}
})

// splitters find a string's owner. Most comparisons are settled by the 8 bytes that follow the
// prefix that all splitters share.
type splitters struct {
	texts  [][]byte
	prefix []byte
	heads  []uint64 // padded to a power of two
}

func loadSplitters(t *partition.Task, table partition.Table[byte]) (s splitters) {
	for _, text := range tagged(table.LoadAll(t)) {
		if s.texts = append(s.texts, text); len(s.texts) == 1 {
			s.prefix = text
		}
		for !bytes.HasPrefix(text, s.prefix) {
			s.prefix = s.prefix[:len(s.prefix)-1]
		}
	}
	s.heads = slices.Repeat([]uint64{math.MaxUint64}, 1<<bits.Len(uint(len(s.texts))))
	for i, text := range s.texts {
		s.heads[i] = wordAt(text, len(s.prefix))
	}
	return s
}

// head places text among the splitters' heads.
func (s *splitters) head(text []byte) uint64 {
	switch {
	case len(s.prefix) == 0 || bytes.HasPrefix(text, s.prefix):
		return wordAt(text, len(s.prefix))
	case bytes.Compare(text, s.prefix) < 0:
		return 0
	default:
		return math.MaxUint64
	}
}

// findOwners sets each id's owner, which is the number of splitters that are not after it. The
// searches advance together and without branches, so that none waits for its own last step.
func (s *splitters) findOwners(ids []outgoingID, text func(row int) []byte) {
	heads := s.heads
	for step := len(heads) / 2; step > 0; step /= 2 {
		for i := range ids {
			id := &ids[i]
			_, less := bits.Sub64(heads[id.owner+step-1], id.head, 0)
			id.owner += step & -int(less)
		}
	}
	for i := range ids {
		if id := &ids[i]; heads[id.owner] == id.head {
			whole, later := text(id.row), s.texts[id.owner:]
			id.owner += sort.Search(len(later), func(k int) bool { return bytes.Compare(whole, later[k]) < 0 })
		}
	}
}

// wordAt is 8 bytes of text as a number in the same order, padded with zeros.
func wordAt(text []byte, offset int) uint64 {
	if offset+8 <= len(text) {
		return binary.BigEndian.Uint64(text[offset:])
	}
	var padded [8]byte
	copy(padded[:], text[min(offset, len(text)):])
	return binary.BigEndian.Uint64(padded[:])
}
