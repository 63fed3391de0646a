// Package matrix is exact linear algebra on a square matrix, modulo a prime below 2^63.
//
// Rows and columns are indexed by one set of ids: all that the entries mention. Repeated entries
// add up. The matrix is held densely, however many entries are zero, and has at most 200,000 rows.
package matrix

import (
	"slices"

	"github.com/cgmjob/cgmjob/algorithms/internal/kernel/linear"
	"github.com/cgmjob/cgmjob/internal/budget"
	"github.com/cgmjob/cgmjob/internal/fault"
	"github.com/cgmjob/cgmjob/partition"
)

// entryBytes is the memory to allow for each row in a part of the input, or of a result.
const entryBytes = 100

// InputBytes is the memory for each entry in a part of the input. Pass it to [partition.Machine.Tasks]
// for the number of parts.
func InputBytes() int { return entryBytes }

// Entry is a value at a row and a column.
type Entry struct{ Row, Column, Value int64 }

// Term is a coefficient of a polynomial.
type Term struct{ Power, Coefficient int64 }

// Options say what Solve is to find, beside the rank and the determinant.
type Options struct {
	// Prime is the modulus. Any other number ends the job as bad input.
	Prime int64
	// Inverse takes three times the work. For Polynomial, the matrix must fit one task.
	Inverse, Polynomial bool
}

// Solution is Solve's result. Its values lie in [0, Prime).
type Solution struct {
	Size, Rank, Determinant int64
	// Inverse has the entries that are not zero, and none if the matrix is singular. Its Rows is a bound.
	Inverse partition.Table[Entry]
	// Polynomial is det(xI - A), with every power from 0 to Size.
	Polynomial partition.Table[Term]
}

// Solve finds the rank and the determinant, and what else the options ask for. The determinant of
// no rows is 1. It refuses a matrix that is too large as soon as it has counted the ids.
//
// Each of p tasks holds a block of rows, in O(n²/p) memory. In each round one of them eliminates
// within its block, and in the next all the others apply its pivots. So it takes p + 4 rounds at
// most, each of which writes O(n²/p) entries per task, and O(n³) work. One more round finds the
// polynomial, in one task. Eppstein and Galil (1988), §4.1, reach fewer rounds with n times the work.
func Solve(m *partition.Machine, entries partition.Table[Entry], o Options) Solution {
	scope := m.Scope()
	a := number(m, entries, o.Prime)
	if needed := a.Size * a.Size * linear.PolynomialBytes; o.Polynomial && needed > m.Room() {
		m.Fail(fault.Setupf("the matrix has %d rows, and for --polynomial one task must hold it: it needs --memory %dMiB",
			a.Size, budget.For(needed)>>20+1))
	}
	goal := countPivots
	if o.Inverse {
		goal = invert
	}
	done := eliminate(m, a, goal)
	found := Solution{Size: a.Size, Rank: done.Rank}
	if done.Rank == a.Size {
		if found.Determinant = int64(done.Determinant); o.Inverse {
			found.Inverse = done.entries(m, a, inverseEntries)
		}
	}
	if o.Polynomial {
		found.Polynomial = findPolynomial.Run(m, 1, a).Terms
	}
	return partition.Return(scope, found)
}

// Pivot is the entry at which a step of an elimination divided. Steps count from 0.
type Pivot struct{ Step, Row, Column, Value int64 }

// Factors prove a rank and a determinant. The matrix is L × U, where L has a column for each step,
// and U a row. L is triangular in the order of the pivots' rows, with their values on its
// diagonal. U is so in the order of their columns, with ones.
type Factors struct {
	Pivots partition.Table[Pivot]
	// Lower and Upper have the entries beside those diagonals that are not zero. The Column of the first
	// is a step, and so is the Row of the second.
	Lower, Upper partition.Table[Entry]
}

// Factor finds the LU factors of a matrix, singular or not, with the cost and the limits of [Solve].
// There are as many pivots as the rank. The Rows of Lower and Upper are bounds.
func Factor(m *partition.Machine, entries partition.Table[Entry], prime int64) Factors {
	scope := m.Scope()
	a := number(m, entries, prime)
	done := eliminate(m, a, factor)
	return partition.Return(scope, Factors{done.Last.Pivots, done.entries(m, a, lowerEntries), done.entries(m, a, upperEntries)})
}

type polynomial struct{ Terms partition.Table[Term] }

var findPolynomial = partition.Define("matrix.polynomial", func(t *partition.Task, a numbered, out *polynomial) {
	terms := out.Terms.Keep(t)
	for power, coefficient := range a.worker(t).Polynomial(a.fill(t, a.Cells, 0, a.Size)) {
		terms.Add(Term{int64(power), int64(coefficient)})
	}
})

// rowsOf cuts entries into rows of a width.
func rowsOf(entries []uint64, width int64) [][]uint64 {
	return slices.Collect(slices.Chunk(entries, max(int(width), 1)))
}
