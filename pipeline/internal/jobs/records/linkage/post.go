package linkage

import (
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/cgmjob/cgmjob/internal/keyed"
	"github.com/cgmjob/cgmjob/internal/keyindex"
	"github.com/cgmjob/cgmjob/internal/radix"
	"github.com/cgmjob/cgmjob/internal/raw"
	"github.com/cgmjob/cgmjob/partition"
)

// A letter is a value and then its record, as a varint. Its weight is the memory that its owner needs for it.
const (
	// hotFlag is set in the first byte of a hot value.
	hotFlag = 0x80
	// letterOverhead is a letter's weight beside its value.
	letterOverhead = radix.BytesPerRow + 8 + 5
	// usualWeight stands in until some have been seen.
	usualWeight = 64
	// maxOwnerWeight keeps an owner's offsets within 32 bits.
	maxOwnerWeight = 1 << 30
	// Owners whose letters fit the cache are faster, which pays for up to so many.
	cachedOwnerWeight = 12 << 20
	maxCachedOwners   = 128
)

// hashMask is narrowed by a test, so that different values share a hash.
var hashMask = ^uint64(0)

func hashOf(v keyed.Value) uint64 { return xxh3.Hash(v) & hashMask }

// cutLetter leaves the flag in the value.
func cutLetter(letters []byte) (v keyed.Value, record int64, rest []byte) {
	v, rest = keyed.Cut(letters)
	record, n := binary.Varint(rest)
	return v, record, rest[n:]
}

// ownersOf returns how many tasks letters of some weight need, and among how many they are best divided.
// Half is added for the error of sampling, and for the values that are not quite hot.
func ownersOf(m *partition.Machine, weight int64) (needed, owners int) {
	needed = max(m.Tasks(weight/usualWeight, usualWeight*3/2), int(min(weight/maxOwnerWeight+1, partition.MaxTasks)))
	if m.Config().Partitions > 0 {
		return needed, needed
	}
	return needed, max(needed, int(min(weight/cachedOwnerWeight, maxCachedOwners)))
}

// post sends the letters. It plans by the first rows, and sends them again if that overfills an owner.
func post(m *partition.Machine, keys Keys) (letters partition.Table[byte], owners int) {
	room, tasks := min(m.Capacity(usualWeight)*usualWeight, 2*maxOwnerWeight), keys.All.Parts()
	in, seenAll := postArgs{Keys: keys.First, Room: room}, false
	if _, in.Owners = ownersOf(m, keys.Rows*int64(keys.Columns)*usualWeight); in.Owners > 1 {
		first := glimpse.Run(m, tasks, in)
		_, in.Owners = ownersOf(m, int64(float64(first.Weight)*float64(keys.Rows)/float64(max(first.Rows, 1))))
		in.Samples, seenAll = first.Samples, int64(first.Rows) == keys.Rows
	}
	in.Keys = keys.All
	sent := send.Run(m, tasks, in)
	needed, owners := ownersOf(m, int64(sent.Seen.Weight))
	if fullest := int64(sent.Fullest); fullest <= room && (seenAll || fullest <= 3*int64(sent.Seen.Weight)/int64(needed)) {
		return sent.Letters, in.Owners
	}
	m.Release(sent.Letters)
	in.Owners, in.Samples = owners, sent.Seen.Samples
	return send.Run(m, tasks, in).Letters, owners
}

type postArgs struct {
	Keys    partition.Table[byte]
	Owners  int
	Room    int64
	Samples partition.Table[byte]
}

// survey is what a pass over keys has seen.
type survey struct {
	Rows, Weight partition.Sum
	Samples      partition.Table[byte]
}

// each passes every value to use.
func (out *survey) each(t *partition.Task, in postArgs, use func(v keyed.Value, hash uint64, record int64)) {
	samples := newSampler(t, in.Owners, in.Room)
	for batch := range in.Keys.Scan(t) {
		for record, values := range keyed.Rows(batch) {
			for out.Rows++; len(values) > 0; {
				var v keyed.Value
				v, values = keyed.Cut(values)
				hash, weight := hashOf(v), int64(len(v)+letterOverhead)
				out.Weight += partition.Sum(weight)
				if samples.gap -= weight; samples.gap <= 0 {
					samples.take(hash, weight)
				}
				use(v, hash, record)
			}
		}
	}
	out.Samples.Put(t, raw.Bytes(samples.taken))
}

var glimpse = partition.Define("link.glimpse", func(t *partition.Task, in postArgs, out *survey) {
	out.each(t, in, func(keyed.Value, uint64, int64) {})
})

type posted struct {
	Letters partition.Table[byte]
	Seen    survey
	// Fullest adds up the most weight that each task sent to one owner, and so bounds what any owner gets.
	Fullest partition.Sum
}

// stagedBytes of letters, for all owners together, wait in the cache.
const stagedBytes = 256 << 10

var send = partition.Define("link.send", func(t *partition.Task, in postArgs, out *posted) {
	type mail struct {
		staged []byte
		weight int64
	}
	box, mails, full := out.Letters.Send(t, in.Owners), make([]mail, in.Owners), stagedBytes/in.Owners
	hot := findHot(raw.Cast[sample](in.Samples.LoadAll(t)), in.Owners, in.Room)
	out.Seen.each(t, in, func(v keyed.Value, hash uint64, record int64) {
		if h := hot.find(hash); h != nil {
			if hash = keyindex.Mix(record, hash); hot.repeats(h, v, record, hash) {
				return
			}
			v[0] |= hotFlag
		}
		owner := keyindex.Owner(int64(hash), in.Owners)
		to := &mails[owner]
		to.staged, to.weight = binary.AppendVarint(append(to.staged, v...), record), to.weight+int64(len(v)+letterOverhead)
		if len(to.staged) >= full {
			box.Record(owner, to.staged)
			if to.staged = to.staged[:0]; cap(to.staged) > 4*full+256 {
				to.staged = nil // A long value must not leave its memory with every owner.
			}
		}
	})
	for owner, to := range mails {
		box.Record(owner, to.staged)
		out.Fullest = max(out.Fullest, partition.Sum(to.weight))
	}
})
