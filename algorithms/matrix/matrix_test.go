package matrix

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cgmjob/cgmjob/partition"
	"github.com/cgmjob/cgmjob/partition/partitiontest"
)

// prime is the oracle's arithmetic.
type prime int64

func (p prime) of(x int64) int64 { return int64((uint64(x%int64(p)) + uint64(p)) % uint64(p)) }

// addProduct is sum + a × b.
func (p prime) addProduct(sum, a, b int64) int64 {
	high, low := bits.Mul64(uint64(p.of(a)), uint64(p.of(b)))
	return int64((bits.Rem64(high, low, uint64(p)) + uint64(p.of(sum))) % uint64(p))
}

func square(n int, at func(i, j int) int64) [][]int64 {
	a := make([][]int64, n)
	for i := range a {
		for j := range n {
			a[i] = append(a[i], at(i, j))
		}
	}
	return a
}

func (p prime) product(a, b [][]int64) [][]int64 {
	return square(len(a), func(i, j int) (sum int64) {
		for k, x := range a[i] {
			if x != 0 {
				sum = p.addProduct(sum, x, b[k][j])
			}
		}
		return sum
	})
}

func (p prime) eliminate(matrix [][]int64) (rank, determinant int64) {
	a := square(len(matrix), func(i, j int) int64 { return p.of(matrix[i][j]) })
	determinant = 1
	for column := range len(a) {
		at := slices.IndexFunc(a, func(row []int64) bool { return row[column] != 0 })
		if at < 0 {
			determinant = 0
			continue
		}
		pivot := a[at]
		rank, determinant, a = rank+1, p.addProduct(0, determinant, pivot[column]*int64(1-at%2*2)), slices.Delete(a, at, at+1)
		inverse := new(big.Int).ModInverse(big.NewInt(pivot[column]), big.NewInt(int64(p))).Int64()
		for _, row := range a {
			for j, times := column, p.addProduct(0, -row[column], inverse); j < len(row) && times != 0; j++ {
				row[j] = p.addProduct(row[j], times, pivot[j])
			}
		}
	}
	return rank, determinant
}

func identity(i, j int) int64 {
	if i == j {
		return 1
	}
	return 0
}

// Ids descend, and are not their places.
func id(i int) int64     { return 1000 - 7*int64(i) }
func place(id int64) int { return int(1000-id) / 7 }

func entriesOf(a [][]int64) (entries []Entry) {
	for i, row := range a {
		for j, x := range row {
			if x != 0 || i == j {
				entries = append(entries, Entry{id(i), id(j), x / 2}, Entry{id(i), id(j), x - x/2})
			}
		}
	}
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
	return entries
}

type example struct {
	name  string
	a     [][]int64
	prime prime
}

func examples() (all []example) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(int, int) int64 { return int64(rng.Uint64()) }
	for _, p := range []prime{2, 3, 10007, 1<<61 - 1, math.MaxInt64 - 24} {
		order := rng.Perm(30)
		thin := square(23, func(_, j int) int64 { return int64(j%3/2) * random(0, 0) })
		for name, a := range map[string][][]int64{
			"empty": nil, "zero": {{0}}, "extreme": {{math.MinInt64}},
			"dense":       square(25, random),
			"all large":   square(19, func(i, j int) int64 { return -1 - identity(i, j) }),
			"low rank":    p.product(thin, square(23, random)),
			"zeros first": square(20, func(i, j int) int64 { return int64(i/11) * random(i, j) }),
			"sparse":      square(30, func(i, j int) int64 { return int64(rng.IntN(12) / 11) }),
			"permutation": square(30, func(i, j int) int64 { return -identity(order[i], j) }),
		} {
			all = append(all, example{fmt.Sprint(name, " modulo ", p), a, p})
		}
	}
	return all
}

func (x example) solve(t *testing.T, m *partition.Machine, inverse bool) {
	t.Helper()
	n, p := len(x.a), x.prime
	found := Solve(m, partitiontest.Table(t, m, entriesOf(x.a)), Options{Prime: int64(p), Inverse: inverse})
	if rank, determinant := p.eliminate(x.a); found.Size != int64(n) || found.Rank != rank || found.Determinant != determinant {
		t.Fatalf("%s: rank %d and determinant %d, not %d and %d", x.name, found.Rank, found.Determinant, rank, determinant)
	}
	entries, b := partitiontest.Rows(m, found.Inverse), square(n, func(int, int) int64 { return 0 })
	for _, e := range entries {
		if b[place(e.Row)][place(e.Column)] = e.Value; e.Value <= 0 || e.Value >= int64(p) || found.Determinant == 0 || !inverse {
			t.Fatalf("%s: the inverse has %v", x.name, e)
		}
	}
	if inverse && found.Determinant != 0 && !slices.EqualFunc(p.product(x.a, b), square(n, identity), slices.Equal) {
		t.Fatalf("%s: the inverse is wrong", x.name)
	}
}

func (x example) factor(t *testing.T, m *partition.Machine) {
	t.Helper()
	n, zero := len(x.a), func(int, int) int64 { return 0 }
	found, lower, upper := Factor(m, partitiontest.Table(t, m, entriesOf(x.a)), int64(x.prime)), square(n, zero), square(n, zero)
	for _, p := range partitiontest.Rows(m, found.Pivots) {
		lower[place(p.Row)][p.Step], upper[p.Step][place(p.Column)] = p.Value, 1
	}
	for _, e := range partitiontest.Rows(m, found.Lower) {
		lower[place(e.Row)][e.Column] = e.Value
	}
	for _, e := range partitiontest.Rows(m, found.Upper) {
		upper[e.Row][place(e.Column)] = e.Value
	}
	if !slices.EqualFunc(x.prime.product(lower, upper), x.prime.product(square(n, identity), x.a), slices.Equal) {
		t.Fatalf("%s: the factors' product is another matrix", x.name)
	}
}

func TestEliminationAgreesWithAPlainOne(t *testing.T) {
	partitiontest.Sweep(t, func(t *testing.T, p int) {
		for _, x := range examples() {
			if p > 3 && x.prime != 3 && x.prime != math.MaxInt64-24 {
				continue
			}
			partitiontest.Run(t, p, len(entriesOf(x.a)), func(m *partition.Machine) {
				x.solve(t, m, false)
				x.solve(t, m, true)
				x.factor(t, m)
			})
		}
	})
}

func TestMoreRowsThanAPanelAndThanATaskHolds(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	x := example{"large", square(270, func(int, int) int64 { return int64(rng.IntN(10)/9) * rng.Int64() }), math.MaxInt64 - 24}
	for _, memory := range []int64{256 << 20, 1 << 20} {
		config := partitiontest.Config(0)
		config.Memory = memory
		costs, err := partitiontest.Try(t, config, len(entriesOf(x.a)), func(m *partition.Machine) { x.solve(t, m, memory == 256<<20) })
		spreads := slices.ContainsFunc(costs, func(c partition.Cost) bool { return c.Step == "matrix.spread" })
		if err != nil || spreads != (memory == 1<<20) {
			t.Errorf("in %d bytes: spread is %v, and the error %v", memory, spreads, err)
		}
	}
}

// The polynomial must be right at more points than its degree, or at all that the field has, and have the matrix for a root.
func TestThePolynomialIsTheCharacteristicOne(t *testing.T) {
	for _, x := range examples() {
		n, p := len(x.a), x.prime
		var terms []Term
		partitiontest.Run(t, 2, len(entriesOf(x.a)), func(m *partition.Machine) {
			terms = partitiontest.Rows(m, Solve(m, partitiontest.Table(t, m, entriesOf(x.a)), Options{Prime: int64(p), Polynomial: true}).Polynomial)
		})
		if len(terms) != n+1 || terms[n] != (Term{int64(n), 1}) {
			t.Fatalf("%s: %v", x.name, terms)
		}
		for at := range min(int64(n+1), int64(p)) {
			var value int64
			for _, term := range slices.Backward(terms) {
				value = p.addProduct(term.Coefficient, value, at)
			}
			if _, want := p.eliminate(square(n, func(i, j int) int64 { return p.addProduct(at*identity(i, j), -1, x.a[i][j]) })); value != want {
				t.Fatalf("%s: %d at %d, not %d", x.name, value, at, want)
			}
		}
		sum := square(n, func(int, int) int64 { return 0 })
		for _, term := range slices.Backward(terms) {
			sum = p.product(x.a, sum)
			for i := range sum {
				sum[i][i] = p.addProduct(sum[i][i], 1, term.Coefficient)
			}
		}
		if rank, _ := p.eliminate(sum); rank != 0 {
			t.Fatalf("%s: the matrix is no root", x.name)
		}
	}
}

func TestTooLargeAMatrixIsRefusedAtOnce(t *testing.T) {
	for _, c := range []struct {
		size       int64
		polynomial bool
		want       string
	}{
		{maxSize + 1, false, "more than 200000 rows"},
		{3 * maxSize, false, "more than 200000 rows"},
		{100_000, false, "it needs --memory 374MiB"},
		{5000, true, "for --polynomial one task must hold it: it needs --memory 477MiB"},
	} {
		var diagonal []Entry
		for i := range c.size {
			diagonal = append(diagonal, Entry{i, i, 1})
		}
		_, err := partitiontest.Try(t, partitiontest.Config(0), len(diagonal), func(m *partition.Machine) {
			err := m.Try(func() { Solve(m, partitiontest.Table(t, m, diagonal), Options{Prime: 2, Polynomial: c.polynomial}) })
			if err == nil || !strings.Contains(err.Error(), c.want) || m.Rounds() > 2 {
				t.Errorf("%v: after %d rounds, %v", c, m.Rounds(), err)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestAModulusThatIsNoPrimeIsRefused(t *testing.T) {
	for _, modulus := range []int64{-7, 0, 1, 4, 3215031751} {
		_, err := partitiontest.Try(t, partitiontest.Config(0), 1, func(m *partition.Machine) {
			Solve(m, partitiontest.Table(t, m, []Entry{{1, 1, 2}}), Options{Prime: modulus})
		})
		if !strings.Contains(fmt.Sprint(err), "must be a prime") {
			t.Errorf("modulo %d: %v", modulus, err)
		}
	}
}
