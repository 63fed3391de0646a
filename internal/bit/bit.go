// Package bit turns conditions into numbers, for loops that must not branch on their data.
//
// A condition that holds for a random half of the rows is mispredicted for about as many. Each time,
// the processor also gives up the cache misses of later rows that it had begun.
package bit

// If is 1 if the condition holds, and otherwise 0. It compiles to no branch.
//
// To filter a list with it, store every row at the end, and move the end by If(keep).
func If(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
