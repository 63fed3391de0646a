package output

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/cgmjob/cgmjob/formats/internal/table"
)

// boundBytes is where a string's bound is cut, so that long ids do not swell the footer.
const boundBytes = 64

// bounds are the least and greatest value of a chunk. Engines skip row groups by them.
type bounds struct {
	kind                table.Type
	found               bool
	low, high           int64
	lowFloat, highFloat float64
	lowText, highText   []byte
}

// add takes values in the plain encoding, with a byte for each boolean.
func (b *bounds) add(plain []byte) {
	if len(plain) == 0 {
		return
	}
	if !b.found {
		b.low, b.high, b.lowFloat, b.highFloat = math.MaxInt64, math.MinInt64, math.Inf(1), math.Inf(-1)
	}
	switch b.kind {
	case table.Bool:
		b.low, b.high = min(b.low, int64(slices.Min(plain))), max(b.high, int64(slices.Max(plain)))
	case table.Int:
		low, high := b.low, b.high
		for ; len(plain) >= 8; plain = plain[8:] {
			x := int64(binary.LittleEndian.Uint64(plain))
			low, high = min(low, x), max(high, x)
		}
		b.low, b.high = low, high
	case table.Float:
		for ; len(plain) >= 8; plain = plain[8:] {
			x := math.Float64frombits(binary.LittleEndian.Uint64(plain))
			b.lowFloat, b.highFloat = min(b.lowFloat, x), max(b.highFloat, x) // NaN stays.
		}
	default:
		b.addStrings(plain)
	}
	b.found = true
}

func (b *bounds) addStrings(plain []byte) {
	low, high := b.lowText, b.highText
	for first := !b.found; len(plain) > 0; first = false {
		value := plain[4:][:binary.LittleEndian.Uint32(plain)]
		switch plain = plain[4+len(value):]; {
		case first:
			low, high = value, value
		case before(high, value):
			high = value
		case before(value, low):
			low = value
		}
	}
	b.lowText, b.highText = append([]byte{}, low...), append([]byte{}, high...)
}

// before compares two strings. Their first 8 bytes mostly settle that.
func before(a, b []byte) bool {
	if len(a) >= 8 && len(b) >= 8 {
		if x, y := binary.BigEndian.Uint64(a), binary.BigEndian.Uint64(b); x != y {
			return x < y
		}
	}
	return bytes.Compare(a, b) < 0
}

// encode returns the bounds as the footer holds them, or nil. Engines disagree on where NaN sorts, so a
// chunk with one has no bounds.
func (b *bounds) encode() (low, high []byte) {
	word := func(x uint64) []byte { return binary.LittleEndian.AppendUint64(nil, x) }
	switch {
	case !b.found || math.IsNaN(b.lowFloat):
		return nil, nil
	case b.kind == table.Bool:
		return []byte{byte(b.low)}, []byte{byte(b.high)}
	case b.kind == table.Int:
		return word(uint64(b.low)), word(uint64(b.high))
	case b.kind == table.Float:
		// Parquet asks that a bound of zero cover both signs.
		if b.lowFloat == 0 {
			b.lowFloat = math.Copysign(0, -1)
		}
		if b.highFloat == 0 {
			b.highFloat = 0
		}
		return word(math.Float64bits(b.lowFloat)), word(math.Float64bits(b.highFloat))
	}
	if high = roundUp(b.highText); high == nil {
		return nil, nil
	}
	return cutText(b.lowText), high
}

// cutText ends at the start of a character, so that a bound on text is text.
func cutText(text []byte) []byte {
	end := min(len(text), boundBytes)
	for end > 0 && end < len(text) && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end]
}

// roundUp returns a short string that is not below text, or nil if there is none.
func roundUp(text []byte) []byte {
	if len(text) <= boundBytes {
		return text
	}
	for text = cutText(text); len(text) > 0; {
		last, size := utf8.DecodeLastRune(text)
		if text = text[:len(text)-size]; last != utf8.RuneError && utf8.ValidRune(last+1) {
			return utf8.AppendRune(text, last+1)
		}
	}
	return nil
}
