package keyindex

import (
	"bytes"

	"github.com/cgmjob/cgmjob/internal/raw"
)

// Strings numbers byte strings from 0 in the order they are first added. The caller asks Fits first.
type Strings struct {
	text   []byte
	size   int // the most that text may grow to
	starts []uint32
	slots  []uint64 // 32 bits of hash, then 1 + the number
}

// NewStrings returns an index for up to count strings of so many bytes in all, below 4 GiB.
func NewStrings(count, size int) *Strings {
	return &Strings{nil, size, make([]uint32, 1, count+1), raw.Make[uint64](count + count/2 + 1)}
}

// Len is the number of distinct strings.
func (x *Strings) Len() int { return len(x.starts) - 1 }

// At returns a string by number.
func (x *Strings) At(number uint32) []byte { return x.text[x.starts[number]:x.starts[number+1]] }

// Fits reports whether there is room for one more string.
func (x *Strings) Fits(s []byte) bool {
	return len(x.starts) < cap(x.starts) && len(x.text)+len(s) <= x.size
}

// Reset forgets every string.
func (x *Strings) Reset() {
	if x.Len() > 0 {
		x.text, x.starts = x.text[:0], x.starts[:1]
		clear(x.slots)
	}
}

// Add returns a string's number, and whether it is new. Equal strings must come with equal hashes.
func (x *Strings) Add(s []byte, hash uint64) (number uint32, added bool) {
	tag := hash << 32
	for at := scale(hash, len(x.slots)); ; at++ {
		if at == len(x.slots) {
			at = 0
		}
		switch slot := x.slots[at]; {
		case slot == 0:
			x.text = append(x.text, s...)
			x.starts = append(x.starts, uint32(len(x.text)))
			x.slots[at] = tag | uint64(x.Len())
			return uint32(x.Len() - 1), true
		case slot>>32<<32 == tag && bytes.Equal(x.At(uint32(slot)-1), s):
			return uint32(slot) - 1, false
		}
	}
}
