// Package semiring has the ways in which the weights along paths make one value.
//
// A semiring has a product, which extends a path, and a sum, which combines paths with the same
// ends. See Mohri, "Semiring frameworks and algorithms for shortest-distance problems" (2002).
//
// Values are 64-bit labels. Where the sum chooses the better path, the better label is the
// smaller, and extending a path never lowers it. So Dijkstra's algorithm serves all of those.
package semiring

import (
	"math"
	"math/bits"
)

const (
	// Overflow is the label of a value that its type cannot hold, in a semiring that Overflows.
	Overflow = 1 << 63
	// None is worse than any label that is chosen between.
	None = math.MaxUint64
)

// Kind names a semiring.
type Kind int

// The semirings.
const (
	Hops Kind = iota
	IntSum
	FloatSum
	IntWidest
	FloatWidest
	Reliable
	IntTotal
	FloatTotal
)

// Ring is a semiring on labels.
type Ring struct {
	// One is the label of a path without arcs.
	One   uint64
	Times func(a, b uint64) uint64
	// Add is the sum. It is nil if the sum is the smaller label.
	Add       func(a, b uint64) uint64
	Overflows bool
	// Label and Value convert from and to an integer, or a float's bits.
	Label func(value int64) uint64
	Value func(label uint64) int64
}

// Ring returns the semiring.
func (k Kind) Ring() *Ring { return &rings[k] }

// Takes reports whether a weight, which is an integer or a float's bits, has a label.
func (k Kind) Takes(weight int64) bool {
	x := math.Float64frombits(uint64(weight))
	switch k {
	case IntSum:
		return weight >= 0
	case FloatSum:
		return 0 <= x && x <= math.MaxFloat64
	case IntWidest, IntTotal:
		return weight != math.MinInt64
	case FloatWidest:
		return !math.IsNaN(x)
	case Reliable:
		return 0 <= x && x <= 1
	case FloatTotal:
		return math.Abs(x) <= math.MaxFloat64
	}
	return true
}

// Weights says in words which weights the semiring takes.
func (k Kind) Weights() string {
	return [...]string{
		Hops: "any", IntSum: "0 or more", FloatSum: "finite, and 0 or more", IntWidest: "above -2^63", FloatWidest: "numbers",
		Reliable: "from 0 to 1", IntTotal: "above -2^63", FloatTotal: "finite",
	}[k]
}

// Plus combines the labels of two sets of paths with the same ends.
func (r *Ring) Plus(a, b uint64) uint64 {
	if r.Add == nil {
		return min(a, b)
	}
	return r.Add(a, b)
}

// certain is the bits of 1.0.
const certain = 0x3ff << 52

var rings = [...]Ring{
	Hops:        {Times: addLengths, Label: func(int64) uint64 { return 1 }, Value: signed},
	IntSum:      {Times: addLengths, Overflows: true, Label: unsigned, Value: signed},
	FloatSum:    {Times: addFloats, Overflows: true, Label: floatLabel, Value: signed},
	IntWidest:   {Times: narrower, Label: descending, Value: ascending},
	FloatWidest: {Times: narrower, Label: func(x int64) uint64 { return descending(inOrder(x)) }, Value: func(l uint64) int64 { return inOrder(ascending(l)) }},
	Reliable: {
		Times: func(a, b uint64) uint64 { return certain - multiplyFloats(certain-a, certain-b) },
		Label: func(x int64) uint64 { return certain - floatLabel(x) }, Value: func(l uint64) int64 { return int64(certain - l) },
	},
	IntTotal:   {One: 1, Times: multiplyInts, Add: addInts, Overflows: true, Label: unsigned, Value: signed},
	FloatTotal: {One: certain, Times: multiplyFloats, Add: addFloats, Overflows: true, Label: floatLabel, Value: signed},
}

func signed(label uint64) int64   { return int64(label) }
func unsigned(value int64) uint64 { return uint64(value) }

func descending(value int64) uint64 { return math.MaxInt64 - uint64(value) }
func ascending(label uint64) int64  { return int64(math.MaxInt64 - label) }

// inOrder turns a float's bits into an integer in the same order, and back.
func inOrder(x int64) int64 {
	if x < 0 {
		return math.MinInt64 - x
	}
	return x
}

func narrower(a, b uint64) uint64 { return max(a, b) }

func addLengths(a, b uint64) uint64 {
	if a|b >= Overflow {
		return Overflow
	}
	return min(a+b, Overflow)
}

func addInts(a, b uint64) uint64 {
	if sum := a + b; a != Overflow && b != Overflow && (a^sum)&(b^sum) < Overflow {
		return sum
	}
	return Overflow
}

// Overflow, as the least int64, has a magnitude that no product but that with 0 can hold.
func multiplyInts(a, b uint64) uint64 {
	if high, low := bits.Mul64(magnitude(a), magnitude(b)); high != 0 || low >= Overflow {
		return Overflow
	}
	return a * b
}

func magnitude(a uint64) uint64 { return min(a, -a) }

func floatLabel(x int64) uint64 { return finite(math.Float64frombits(uint64(x))) }

// finite makes both zeros 0, which frees the bits of -0 for Overflow.
func finite(x float64) uint64 {
	switch {
	case x == 0:
		return 0
	case math.IsInf(x, 0):
		return Overflow
	}
	return math.Float64bits(x)
}

func addFloats(a, b uint64) uint64 {
	if a == Overflow || b == Overflow {
		return Overflow
	}
	return finite(math.Float64frombits(a) + math.Float64frombits(b))
}

func multiplyFloats(a, b uint64) uint64 {
	if a != 0 && b != 0 && (a == Overflow || b == Overflow) {
		return Overflow
	}
	return finite(math.Float64frombits(a) * math.Float64frombits(b))
}
