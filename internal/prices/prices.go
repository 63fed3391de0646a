// Package prices is the certificate that a matching is the heaviest. The matching algorithm and the
// verifier of its job share it here, so that it is no part of the public API.
package prices

import (
	"math"

	"github.com/cgmjob/cgmjob/internal/int128"
)

// List solves the dual linear program. No matching is worth more than half of its total: the sum of
// the vertices' prices, and of each set's price times the most edges that a matching can have within it.
type List struct {
	Vertices []int128.Int
	// Position is each vertex's place in an order in which every set is consecutive.
	Position []int32
	Sets     []Set
}

// Set is the vertices at the positions from First to Last.
type Set struct {
	First, Last int32
	Price       int128.Int
}

// Importing algorithms/matching sets these, since its kernel is out of the verifier's reach.
var (
	// Find prices a graph whose edges join distinct vertices among 0..n-1. It runs in the calling task.
	Find func(n int, edges [][2]int32, worth []int128.Int) List
	// FindBytes is the memory of Find.
	FindBytes func(vertices, edges int64) int64
)

// floatBits is the precision of float weights, below the largest of their component.
const floatBits = 90

// bonus is added to every weight. It is more than all the weights in a task, so the heaviest matching has the most edges.
var bonus = int128.Int{High: 1 << (120 - 64)}

// IntegerWorth is what an edge with an integer weight counts for.
func IntegerWorth(weight int64) int128.Int { return bonus.Add(int128.Of(weight)) }

// FloatWorth is the same for a float, given the largest magnitude of any in the edge's component.
func FloatWorth(weight, largest float64) int128.Int {
	_, exponent := math.Frexp(largest)
	return bonus.Add(int128.OfFloat(weight, floatBits-exponent))
}
