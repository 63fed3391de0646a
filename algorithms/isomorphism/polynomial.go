package isomorphism

import (
	"math/bits"

	"github.com/cgmjob/cgmjob/algorithms/internal/cgm/contraction"
	"github.com/cgmjob/cgmjob/internal/keyindex"
)

// Fingerprint is 128 bits that stand for a shape, high word first. A tree's is a number below the prime 2^128 − 159.
type Fingerprint [2]uint64

const belowPower = 159

var one = Fingerprint{0, 1}

// reduce returns over·2^128 + high·2^64 + low modulo the prime. Over must be small.
func reduce(over, high, low uint64) Fingerprint {
	low, carry := bits.Add64(low, over*belowPower, 0)
	high, wrapped := bits.Add64(high, 0, carry)
	if _, carry = bits.Add64(low, belowPower, 0); wrapped != 0 || carry != 0 && high == ^uint64(0) {
		low, carry = bits.Add64(low, belowPower, 0)
		high += carry
	}
	return Fingerprint{high, low}
}

func (a Fingerprint) plus(b Fingerprint) Fingerprint {
	low, carry := bits.Add64(a[1], b[1], 0)
	high, over := bits.Add64(a[0], b[0], carry)
	return reduce(over, high, low)
}

func (a Fingerprint) times(b Fingerprint) Fingerprint {
	// The product's four words are w3 to w0.
	w1, w0 := bits.Mul64(a[1], b[1])
	w3, w2 := bits.Mul64(a[0], b[0])
	for word := range a {
		high, low := bits.Mul64(a[word], b[1-word])
		var carry uint64
		w1, carry = bits.Add64(w1, low, 0)
		w2, carry = bits.Add64(w2, high, carry)
		w3 += carry
	}
	// 2^128 is belowPower.
	spill, low := bits.Mul64(w2, belowPower)
	over, high := bits.Mul64(w3, belowPower)
	low, carry := bits.Add64(low, w0, 0)
	high, carry = bits.Add64(high, w1, carry)
	over += carry
	high, carry = bits.Add64(high, spill, 0)
	return reduce(over+carry, high, low)
}

// point is the value of the variable for subtrees of a size. Fingerprints are promised to stay
// the same, so it must never change. Tests replace it to force collisions.
var point = func(size int64, rooted bool) Fingerprint {
	seed := uint64(0)
	if rooted {
		seed = 2
	}
	return Fingerprint{keyindex.Mix(size, seed) >> 1, keyindex.Mix(size, seed+1)}
}

// node holds its vertex.
type node = contraction.Node[int64]

// polynomial gives a vertex with a subtree of s vertices the value x_s + the product of its
// children's values.
//
// No descendant has the variable x_s, so this polynomial is irreducible, and by unique
// factorisation it decides the subtree up to isomorphism. That is Miller and Reif's Lemma 2.1 with
// two changes: sizes serve for heights, which would take a contraction of their own; and a child's
// factor does not mention its parent's variable, so that siblings combine wherever they are.
type polynomial struct{ Rooted bool }

// affine is x → Slope·x + Offset.
type affine struct{ Slope, Offset Fingerprint }

type evaluation = contraction.Evaluation[polynomial, int64, Fingerprint, Fingerprint, affine]

var fingerprints = contraction.Define[polynomial, int64, Fingerprint, Fingerprint, affine]("isomorphism")

func (polynomial) Empty() Fingerprint { return one }

func (polynomial) Add(product *Fingerprint, child Fingerprint) { *product = product.times(child) }

func (p polynomial) Merge(product, other *Fingerprint) { p.Add(product, *other) }

func (p polynomial) Value(n *node, children *Fingerprint) Fingerprint {
	return children.plus(point(n.Size, p.Rooted))
}

func (polynomial) Identity() affine { return affine{Slope: one} }

func (p polynomial) Extend(chain *affine, n *node, others *Fingerprint) {
	*chain = affine{chain.Slope.times(*others), chain.Offset.times(*others).plus(point(n.Size, p.Rooted))}
}

func (polynomial) Apply(chain *affine, foot Fingerprint) Fingerprint {
	return chain.Slope.times(foot).plus(chain.Offset)
}
